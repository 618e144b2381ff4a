"""The timetable, with the chain of the lot or the order that the planner has chosen."""

import numpy as np
import streamlit as st

from lotwise.charts.lots.marks import orders_in
from lotwise.charts.lots.timetable import Focus, reach_of, timetable_chart
from lotwise.reports.days.chains import Node, chains_of, node_of
from lotwise.reports.shop.ways import lots_of
from lotwise.ui.common.widgets import page_of
from lotwise.ui.plan.clicks import show_lots
from lotwise.ui.plan.explain_lot import forget_lot, selected_lot
from solver.model.problem import Bools, Problem
from solver.model.result import Result
from solver.timetable.calendar import bounds_of, has_runs, openings_of

_ROWS, _DAYS = 12, 14  # that the chart opens with
_HELP = "Drag to pan, and zoom with the tools at the top right. Click a lot to see its chain, or to change it."


def show_timetable(
    result: Result, resources: list[int], periods: range | None, first: int, wanted: Bools, order: str
) -> None:
    """With no `periods`, it opens on two weeks from the start of the period `first`."""
    problem, timetable = result.problem, result.evaluation.timetable
    assert timetable
    resources, focus = [at for at in resources if has_runs(problem)[at]], _focus(result, order)
    opens = float(openings_of(problem)[first if periods else _first_shown(result, first, focus)])
    days = opens - 0.2, float(bounds_of(problem)[periods.stop]) if periods else min(opens + _DAYS, len(problem.days))
    cells = timetable.runs[["way", "period", "order"]].tolist() if focus.chain else []
    own = timetable.runs[[at for at, cell in enumerate(cells) if node_of(*cell) in focus.chain]]
    if focus.is_alone:
        resources = [at for at in resources if at in own["resource"]]
        ends = [time for mark in orders_in(result, focus.chain) for time in mark[:2]]
        times = [*own["start"], *own["end"], *ends]
        days = float(np.floor(min(times))) - 0.2, float(np.ceil(max(times))) + 1
    elif len(resources) > _ROWS:
        resources.sort(key=lambda at: at not in own["resource"])
    place = st.container()
    shown = page_of(resources, _ROWS, f"rows_{hash(tuple(focus.chosen))}", "Resources")
    with place:
        show_lots(result, timetable_chart(result, shown, days, wanted, focus), "timetable")
    with st.container(horizontal=True, vertical_alignment="center"):
        is_unseen = focus.is_alone and not shown
        more = " Choose **From** for other weeks." * (reach_of(result, shown, days) != (0, len(problem.days)))
        st.caption("It is met from stock, or by what needs none of these resources." if is_unseen else _HELP + more)
        if focus.chosen and not order:
            st.button("Show all lots", icon=":material/close:", type="tertiary", on_click=forget_lot)


def chosen_order(problem: Problem) -> str:
    """Nothing where the planner has chosen none, or the orders have no numbers."""
    customers = {name: who for name, who in sorted(problem.customer_orders[["order", "customer"]].tolist()) if name}
    if not customers:
        return ""
    names = {name: " · ".join(filter(None, (name, who))) for name, who in customers.items()}
    label = "Show one order's chain"
    return (
        st.selectbox(label, names, None, names.__getitem__, placeholder="One order", label_visibility="collapsed") or ""
    )


def _first_shown(result: Result, first: int, focus: Focus) -> int:
    """A later period if the chosen lot, or else the first run, would be out of sight."""
    openings, timetable = openings_of(result.problem), result.evaluation.timetable
    assert timetable
    periods = [node.period for node in focus.chosen] or timetable.runs["period"].tolist()
    period = min((each for each in periods if each >= first), default=first)
    return period if openings[period] >= openings[first] + _DAYS else first


def _focus(result: Result, order: str) -> Focus:
    orders, chains = result.problem.customer_orders, chains_of(result)
    lot = selected_lot(result)
    chosen = [Node("lot", way, lot[1]) for way in lots_of(result, *lot)] if lot else []
    if order:
        lines = [Node("customer order", row) for row in np.flatnonzero(orders["order"] == order).tolist()]
        return Focus(chosen, {*lines, *chains.upstream(*lines)}, is_alone=True)
    return Focus(chosen, {*chosen, *chains.upstream(*chosen)}.union(*map(chains.downstream, chosen)))
