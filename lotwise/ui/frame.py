"""What surrounds every page: the logo, the choice of data set and scenario, and notices."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import streamlit as st

from lotwise.formatting import escape_markdown
from lotwise.reading import InputError
from lotwise.runs.service import database
from lotwise.store import data_sets, scenarios
from lotwise.store.database import StoreError
from lotwise.store.records import Scenario
from lotwise.ui import workspace
from lotwise.ui.tab import this_tab
from solver.problem import ProblemError

_PICTURES = Path(__file__).parent / "pictures"
ICON = _PICTURES / "icon.svg"


@contextlib.contextmanager
def frame(title: str) -> Iterator[None]:
    st.set_page_config(f"{title} · Lotwise")
    st.logo(_PICTURES / "logo.svg", size="large", icon_image=ICON)
    tab = this_tab()
    tab.begin_drawing()
    try:
        if scenario := tab.current():
            _sidebar(scenario)
        # Always one element, so that a notice does not shift the page's widgets and fold their expanders.
        with st.container():
            for notice in dict.fromkeys(tab.notices):
                st.warning(escape_markdown(notice), icon=":material/sync_problem:")
        tab.notices.clear()
        yield
    except (StoreError, InputError, ProblemError) as error:
        st.error(escape_markdown(str(error)), icon=":material/error:")
    finally:
        tab.end_drawing()


def _sidebar(scenario: Scenario) -> None:
    plants = {data_set.id: data_set.name for data_set in data_sets.listed(database())}
    cases = {other.id: other.name for other in workspace.scenarios(scenario.data_set)}
    with st.sidebar:
        _choice("Data set", plants, scenario.data_set.id, _open_data_set)
        _choice("Scenario", cases, scenario.id, _open_scenario)


def _choice(label: str, names: dict[int, str], chosen: int, on_choice: Callable[[int], None]) -> None:
    # The key follows what is shown, so that the box never holds on to an earlier choice or name.
    key = f"{label}-{chosen}-{hash(tuple(names.items()))}"
    position = list(names).index(chosen)
    st.selectbox(label, names, position, names.__getitem__, key, on_change=lambda: on_choice(st.session_state[key]))


def _open_data_set(data_set_id: int) -> None:
    for base in scenarios.listed(database(), data_set_id)[:1]:
        workspace.select(base)


def _open_scenario(scenario_id: int) -> None:
    if scenario := scenarios.find(database(), scenario_id):
        workspace.select(scenario)
