"""What one browser tab remembers: the scenario that it shows, and which revisions its planner has seen.

A click reruns the page on the newest data, so the revision that an edit was based on is the one of the run before.
"""

import contextlib
from dataclasses import dataclass, field

import streamlit as st

from lotwise.runs.service import database
from lotwise.store import data_sets, scenarios
from lotwise.store.database import StoreError
from lotwise.store.records import DataSet, Scenario

_PARAMETER = "scenario"
_LAST_OPENED = "last scenario"


@dataclass
class Tab:
    scenario_id: int | None
    data_set_id: int | None = None
    selections: int = 0
    seen: dict[tuple[type, int], int] = field(default_factory=dict)
    drawing: dict[tuple[type, int], int] = field(default_factory=dict)
    displaced: bool = False  # the tab's scenario is gone, and the planner has not seen the one in its place yet
    notices: list[str] = field(default_factory=list)

    def current(self, tell: bool = True) -> Scenario | None:
        """Where the tab's scenario is gone, the base of its data set, or else of the newest one."""
        db = database()
        scenario = scenarios.find(db, self.scenario_id)
        if scenario is None:
            if tell and self.scenario_id is not None:
                self.notices.append("The scenario or data set that was open here has been deleted.")
                self.displaced = True
            left = [data_set.id for data_set in data_sets.listed(db)]
            bases = scenarios.listed(db, self.data_set_id if self.data_set_id in left else left[0]) if left else []
            scenario = bases[0] if bases else None
        self.scenario_id, self.data_set_id = (scenario.id, scenario.data_set.id) if scenario else (None, None)
        return scenario

    def select(self, scenario: Scenario) -> None:
        self.scenario_id, self.data_set_id = scenario.id, scenario.data_set.id
        self.selections += 1
        with contextlib.suppress(StoreError):  # plans can still be read from a full disk
            database().remember(_LAST_OPENED, scenario.id)

    def begin_drawing(self) -> None:
        """Keeps the scenario in the address, where a refresh finds it, and tells of edits made elsewhere."""
        scenario = self.current()
        if self.displaced:
            self.displaced = False
            st.rerun()  # drops a click that was meant for what is gone
        shown: list[DataSet | Scenario] = [scenario.data_set, scenario] if scenario else []
        self.drawing = {_key(record): record.revision for record in shown}
        if any(self.seen.get(key, revision) != revision for key, revision in self.drawing.items()):
            self.notices.append(
                "This data has been edited in another tab or window, and you now see that version. "
                "If you were in the middle of an edit here, please enter it again."
            )
        if scenario is None:
            if _PARAMETER in st.query_params:
                del st.query_params[_PARAMETER]
        elif st.query_params.get(_PARAMETER) != str(scenario.id):
            st.query_params[_PARAMETER] = str(scenario.id)

    def end_drawing(self) -> None:
        self.seen = dict(self.drawing)

    def edited_revision(self, record: DataSet | Scenario) -> int:
        return 0 if self.displaced else min(record.revision, self.seen.get(_key(record), record.revision))

    def saved(self, record: DataSet | Scenario) -> None:
        """The tab's own edit of `record` is nothing to warn it of."""
        self.seen[_key(record)] = self.drawing[_key(record)] = record.revision + 1

    def forget_revisions(self) -> None:
        """After an act of its own that has changed several records."""
        self.seen, self.drawing = {}, {}


def this_tab() -> Tab:
    """A new tab shows the scenario in its address, or else the one that was opened last."""
    if "tab" not in st.session_state:
        asked = st.query_params.get(_PARAMETER, "")
        last = scenarios.find(database(), database().recall(_LAST_OPENED))
        usual = last.id if last else None
        st.session_state["tab"] = Tab(int(asked) if asked.isdecimal() and len(asked) < 19 else usual)
    return st.session_state["tab"]


def _key(record: DataSet | Scenario) -> tuple[type, int]:
    return type(record), record.id
