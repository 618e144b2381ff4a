"""Parts that several pages share: the heading, empty states and the notice on an out-of-date plan."""

from functools import partial
from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lotwise.data.findings import without_flags
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import count, escape_markdown, number
from lotwise.ui.common import released, workspace
from lotwise.ui.common.progress import ending_notice, watch
from solver.model.result import Result


def heading(title: str) -> DeltaGenerator:
    """Returns the title's row, which has room for a line on the plan and its export."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    row.title(title, anchor=False, width="content")
    return row


def empty_state(title: str, advice: str, page: str, action: str) -> NoReturn:
    """Ends the page with what is missing and a button that leads to the page where it is made."""
    with st.container(border=True):
        st.subheader(escape_markdown(title), anchor=False)
        st.write(escape_markdown(advice))
        if st.button(action, type="primary", icon=":material/arrow_forward:", icon_position="right"):
            st.switch_page(page)
    st.stop()


def require_data() -> Scenario:
    """The current scenario. Without data, the page ends with the way to get some."""
    scenario = workspace.current()
    if scenario is None:
        advice = "Upload your demand and bill of materials, or open a sample plant with one click."
        empty_state("No data yet", advice, "pages/data.py", "Go to Data")
    return scenario


def require_plan() -> tuple[Scenario, Result]:
    """The current scenario and its plan, under a notice if that is out of date or still being improved."""
    run = workspace.latest_run(require_data())
    scenario = require_data()  # read after the run, so that a run that has just ended has left its plan here
    result, searching = workspace.plan(scenario), run is not None and run.active
    with st.container():  # one element whatever it holds, so that the page's widgets keep their places
        if run and searching:
            watch([run], None if scenario.plan_id == run.id else partial(_await_first_plan, run))
            if result is None:
                st.stop()
            st.caption(f"Below is the plan after {number(result.seconds)} s. The final one shows when the search ends.")
        elif run and scenario.plan_id in (None, run.id):
            ending_notice(run)
        if result is None:
            advice = "The data is ready. Solving takes a few seconds, and you can watch the plan improve."
            empty_state("No plan yet", advice, "pages/plan.py", "Go to Plan")
        if out_of_date_notice(scenario) and not searching:
            solve_again_button(scenario)
    return scenario, result


def solve_again_button(scenario: Scenario) -> None:
    """With the last model and time budget. The Plan page shows the search."""
    if st.button("Solve again", type="primary", icon=":material/play_arrow:"):
        workspace.start_solve(scenario, workspace.time_budget(), start=workspace.plan_to_start_from(scenario))
        st.switch_page("pages/plan.py")


def draft_notice(scenario: Scenario) -> None:
    with st.container():  # one element whatever it holds, so that the page's widgets keep their places
        if draft := workspace.draft(scenario.data_set):
            fault = escape_markdown(without_flags(str(draft.errors[0])))
            st.warning(f"**A faulty edit is left out of this plan.** {fault}", icon=":material/edit_note:")
            st.page_link("pages/data.py", label="Put it right on the Data page", icon=":material/table_view:")


def show_notes(result: Result) -> None:
    """The plan's warnings, folded away."""
    if result.warnings:
        with st.expander(f"{count(len(result.warnings), 'note')} on the data and the search", icon=":material/info:"):
            st.markdown("\n".join(f"- {escape_markdown(warning)}" for warning in result.warnings))


def _await_first_plan(run: Run) -> None:
    scenario = workspace.current()
    if scenario and scenario.plan_id == run.id:
        st.rerun()


def out_of_date_notice(scenario: Scenario) -> bool:
    """Says so, and returns True, if the scenario's plan is out of date."""
    result = workspace.plan(scenario)
    if result is None or not workspace.out_of_date(scenario):
        return False
    posed = workspace.variant(scenario)
    edited = "The model was" if result.problem == posed.problem else "The data was"
    cause = f"{edited} changed after it was made."
    if release := released.overtaken_by(scenario, result):
        cause = f"Since it was made, another plan was released, in the scenario “{escape_markdown(release.scenario)}”."
    st.warning(f"**This plan is out of date.** {cause} It is shown as it was made.", icon=":material/history:")
    return True
