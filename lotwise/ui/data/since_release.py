"""What is different in the data since the last released plan."""

import dataclasses
from collections.abc import Callable

import streamlit as st

from lotwise.data.tables import Tables
from lotwise.reports.week.differences import Difference, Earlier, difference_sentences, difference_table, differences
from lotwise.reports.week.facts import positions_in
from lotwise.store.records import DataSet
from lotwise.store.releases import Release
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import released
from lotwise.ui.common.widgets import show_grid
from lotwise.week.rolling import start_at
from solver.model.problem import Problem


def show_since_release(data_set: DataSet, problem: Problem, tables: Tables, save: Callable[[Tables], None]) -> None:
    history = released.history(data_set)
    if not history:
        return
    plan = released.plan_of(history[0])
    found = _differences(history[0], data_set.revision, problem)
    if not found and positions_in(problem, plan.problem).get(0) == 0:
        return
    with st.container(border=True):
        text, start = st.columns([3, 1], gap="large")
        lines = (f"- {escape_markdown(line)}" for line in difference_sentences(plan.problem, problem, found))
        text.markdown("\n".join(["**Since the released plan**", "", *lines]))
        with start:
            _start_control(plan.problem, problem, tables, save)
        if found:
            with st.expander("Each difference", type="compact"):
                show_grid(difference_table(found))


def _start_control(before: Problem, problem: Problem, tables: Tables, save: Callable[[Tables], None]) -> None:
    """Offers the released plan's periods too, in case the horizon has moved too far."""
    passed = min(positions_in(problem, before), default=0)
    starts = {label: start_at(before, at) for at, label in enumerate(before.periods[:passed])}
    starts |= {label: start_at(problem, at) for at, label in enumerate(problem.periods)}
    key = f"since_start_{problem.periods[0]}_{tables.horizon_start}"
    st.selectbox(
        "The plan starts in",
        starts,
        list(starts).index(problem.periods[0]),
        key=key,
        on_change=lambda: save(dataclasses.replace(tables, horizon_start=starts[st.session_state[key]])),
    )


@st.cache_resource(max_entries=4, show_spinner=False)
def _differences(release: Release, revision: int, _problem: Problem) -> list[Difference]:
    plan = released.plan_of(release)
    return differences(Earlier(plan.problem, (plan.plan.by_way or plan.plan).lots, plan.evaluation.stock), _problem)
