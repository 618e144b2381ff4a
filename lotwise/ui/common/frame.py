"""What surrounds every page: the logo, the choice of data set and scenario, and notices."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import streamlit as st

from lotwise.reading import InputError
from lotwise.reports.customers.order_book import has_named_orders
from lotwise.runs.service import database
from lotwise.store import data_sets, scenarios
from lotwise.store.database import StoreError
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import workspace
from lotwise.ui.common.tab import this_tab
from solver.model.problem import ProblemError
from solver.run.folders import DISK_FULL, is_disk_full

_PICTURES = Path(__file__).parent / "pictures"
_LEGIBLE = '<style>[data-testid="stCaptionContainer"] {opacity: 0.76}</style>'  # the theme cannot darken captions
_ANALYST = "for analysts"
ICON = _PICTURES / "icon.svg"


@contextlib.contextmanager
def frame(title: str) -> Iterator[None]:
    st.set_page_config(f"{title} · Lotwise")
    st.logo(_PICTURES / "logo.svg", size="large", icon_image=ICON)
    st.html(_LEGIBLE)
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
    finally:
        tab.end_drawing()


def tell_error(error: Exception) -> bool:
    """Shows what a page or a button's callback has raised, and says whether that was an error for the planner."""
    if not (isinstance(error, StoreError | InputError | ProblemError) or is_disk_full(error)):
        return False
    st.error(escape_markdown(DISK_FULL if is_disk_full(error) else str(error)), icon=":material/error:")
    st.button("Go on", icon=":material/refresh:")
    return True


def is_analyst() -> bool:
    return bool(st.session_state[_ANALYST] if _ANALYST in st.session_state else workspace.recall(_ANALYST))


def shows_named_orders() -> bool:
    """For the navigation, which is drawn before the frame that reports errors."""
    with contextlib.suppress(StoreError, InputError, ProblemError):
        return (scenario := this_tab().current()) is not None and has_named_orders(workspace.variant(scenario).problem)
    return False


def _sidebar(scenario: Scenario) -> None:
    plants = {data_set.id: data_set.name for data_set in data_sets.listed(database())}
    cases = {other.id: other.name for other in workspace.scenarios(scenario.data_set)}
    cases |= {} if scenario.kept else {scenario.id: f"Draft: {scenario.name}"}
    with st.sidebar:
        plant, case = _choice("Data set", plants, scenario.data_set.id), _choice("Scenario", cases, scenario.id)
        about = "Shows other models and methods, Compare methods, and playing the weeks forward."
        st.toggle("For analysts", is_analyst(), _ANALYST, about, lambda: workspace.remember(_ANALYST, is_analyst()))
    if plant != scenario.data_set.id:
        case = next((base.id for base in scenarios.listed(database(), plant)), scenario.id)
    if case != scenario.id:
        workspace.select(scenarios.get(database(), case))
        st.rerun()


def _choice(label: str, names: dict[int, str], chosen: int) -> int:
    # A new box after every selection: the browser can still send the state of an old one, which must not count.
    key = f"{label}-{this_tab().selections}-{chosen}-{hash(tuple(names.items()))}"
    return st.selectbox(label, names, list(names).index(chosen), names.__getitem__, key)
