"""A large plant from the top down: the busiest resources, one period of one of them, and its lots."""

import pandas as pd
import streamlit as st

from lotwise.charts.lots.drill_down import load_cells, period_lots
from lotwise.reports.load import excess_label
from lotwise.reports.report import Report
from lotwise.reports.sequence import for_late_items
from lotwise.text.formatting import escape_markdown, number, when
from lotwise.ui.common.widgets import page_of
from lotwise.ui.plan.clicks import show_clickable, show_lots
from lotwise.ui.plan.explain_lot import selected_lot
from solver.model.problem import Bools
from solver.model.result import Result

_RESOURCES, _LOTS = 8, 15  # on a page
_OPENED = "opened_cell"  # by name, so that it outlasts a new plan


def show_bottlenecks(report: Report, resources: list[int], periods: range, wanted: Bools, extent: str) -> None:
    """`resources` come busiest first. Only the lots of `wanted` items are listed."""
    result, problem = report.result, report.result.problem
    st.caption(f"Load as a share of regular hours, the busiest resource first. Click a box for its lots. {extent}")
    place = st.container()
    shown = page_of(resources, _RESOURCES, "bottlenecks", "Resources")
    jobs = report.jobs[
        report.jobs.resource.isin(shown) & report.jobs.period.isin(periods) & wanted[report.jobs["item"]]
    ]
    jobs = jobs.assign(late=for_late_items(result, jobs))
    resource, period = _opened(result, jobs, shown, periods)

    def open_cell(resource: int, period: int) -> None:
        st.session_state[_OPENED] = problem.resources[resource], problem.periods[period]

    with place:
        show_clickable(load_cells(result, jobs, shown, periods, (resource, period)), "load_cells", open_cell)
    _show_period(result, jobs[(jobs.resource == resource) & (jobs.period == period)], resource, period)


def _opened(result: Result, jobs: pd.DataFrame, resources: list[int], periods: range) -> tuple[int, int]:
    """The cell last clicked, if it is in view. Else the fullest of the busiest resource that has any of the `jobs`."""
    problem = result.problem
    name, label = st.session_state.get(_OPENED, (None, None))
    if name in problem.resources and label in problem.periods:
        resource, period = problem.resources.index(name), problem.periods.index(label)
        if resource in resources and period in periods:
            return resource, period
    if jobs.empty:
        return resources[0], periods.start
    resource = min(jobs.resource.unique().tolist(), key=resources.index)
    excess = (result.evaluation.load[resource] - problem.capacity[resource]).round(6)
    return resource, max(jobs.period[jobs.resource == resource].tolist(), key=lambda period: excess[period])


def _show_period(result: Result, jobs: pd.DataFrame, resource: int, period: int) -> None:
    problem, cell = result.problem, (resource, period)
    title = f"{problem.resources[resource]} in {when(problem.periods[period])}"
    hours = f"{number(result.evaluation.load[cell])} h of work in {number(problem.capacity[cell])} regular hours."
    if over := result.evaluation.above_capacity[cell]:
        hours += f" {excess_label(result)}: {number(over)} h."
    st.markdown(f"**{escape_markdown(title)}** · {hours}")
    if jobs.empty:
        st.caption("No lot that matches the search runs here." if result.evaluation.load[cell] else "No lot runs here.")
        return
    place = st.container()
    rows = page_of(range(len(jobs)), _LOTS, f"period_lots_{resource}_{period}", "Lots")
    with place:
        show_lots(result, period_lots(result, jobs.iloc[rows], selected_lot(result)), "period_lots")
    st.caption("Lots stand in working order. Click one to have it explained below.")
