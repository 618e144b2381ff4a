"""How close a new plan keeps to the current one, and what that costs."""

import dataclasses
from typing import Any

import streamlit as st

from lotwise.data.findings import CONTROLS
from lotwise.data.limits import LARGEST_NUMBER
from lotwise.data.provenance import period_noun
from lotwise.reports.week.actions import steadiness_sentence
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.progress import ending_notice, watch
from solver.model.current import has_current, usual_change_cost
from solver.model.result import Result


def show_price(scenario: Scenario, result: Result) -> None:
    """Found by a second search, in which every lot may change."""
    if not has_current(result.problem) or workspace.out_of_date(scenario):
        return
    run = workspace.free_run(scenario, result)
    if run and run.active:
        watch([run])
    elif run and (free := workspace.result(run)):
        ending_notice(run)
        st.info(escape_markdown(steadiness_sentence(result, free)), icon=":material/balance:")
    elif st.button("What does steadiness cost?", icon=":material/balance:"):
        workspace.start_free(scenario, result, max(result.seconds, asking.quick_seconds(result.problem)))
        st.rerun()


def show_settings(scenario: Scenario) -> None:
    data_set = scenario.data_set
    problem, tables = workspace.base_problem(data_set), workspace.tables(data_set)
    if not has_current(problem):
        return

    def control(name: str) -> dict[str, Any]:
        key = f"steady_{data_set.id}_{name}_{getattr(tables, name)}"

        def save() -> None:
            workspace.save_tables(data_set, dataclasses.replace(tables, **{name: st.session_state[key]}))

        return {"key": key, "on_change": save, "width": 260}

    st.subheader("How steady later plans are", anchor=False)
    with st.container(horizontal=True):
        about = "Every plan keeps the released lots there, and adds none. The freeze moves on with the plan's start."
        most = max(len(problem.periods), tables.frozen or 0)
        st.number_input(f"Frozen {period_noun(problem)}s", 0, most, tables.frozen or 0, help=about, **control("frozen"))
        about = "A lot is added or cancelled only if that saves more. It is in no cost that you see. 0 plans afresh."
        st.number_input(
            CONTROLS["change_cost"], 0.0, LARGEST_NUMBER, tables.change_cost, 1.0, "%g", help=about,
            placeholder=f"{money(usual_change_cost(problem))} is usual here", **control("change_cost"),
        )  # fmt: skip
