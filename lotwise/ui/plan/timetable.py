"""The timetable, with the chain of the lot or the order that the planner has chosen."""

import numpy as np
import streamlit as st

from lotwise.charts.lots.marks import orders_in
from lotwise.charts.lots.timetable import Focus, timetable_chart
from lotwise.reports.days.chains import Node, chains_of, node_of
from lotwise.reports.shop.ways import lots_of
from lotwise.ui.common.widgets import page_of
from lotwise.ui.plan.clicks import show_lots
from lotwise.ui.plan.explain_lot import forget_lot, is_lot_chosen, selected_lot
from solver.model.problem import Bools
from solver.model.result import Result
from solver.timetable.calendar import bounds_of, has_runs, openings_of

_ROWS, _DAYS = 12, 14  # that the chart opens with
_HELP = "Drag to pan, and zoom with the tools at the top right. Click a lot to see what feeds it and what it feeds."


def show_timetable(result: Result, resources: list[int], periods: range | None, first: int, wanted: Bools) -> None:
    """With no `periods`, it opens on two weeks from the start of the period `first`."""
    problem, timetable = result.problem, result.evaluation.timetable
    assert timetable
    resources, focus = [at for at in resources if has_runs(problem)[at]], _focus(result)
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
    st.caption(
        "It is met from stock, or by what needs none of these resources." if focus.is_alone and not shown else _HELP
    )


def _first_shown(result: Result, first: int, focus: Focus) -> int:
    """A later period if the chosen lot, or else the first run, would be out of sight."""
    openings, timetable = openings_of(result.problem), result.evaluation.timetable
    assert timetable
    periods = [node.period for node in focus.chosen] or timetable.runs["period"].tolist()
    period = min((each for each in periods if each >= first), default=first)
    return period if openings[period] >= openings[first] + _DAYS else first


def _focus(result: Result) -> Focus:
    orders, chains = result.problem.customer_orders, chains_of(result)
    customers = {name: customer for name, customer in sorted(orders[["order", "customer"]].tolist()) if name}
    with st.container(horizontal=True, vertical_alignment="center"):
        order = customers and st.selectbox(
            "Show one order's chain",
            customers,
            None,
            lambda name: " · ".join(filter(None, (name, customers[name]))),
            placeholder="Show one order's chain alone",
            label_visibility="collapsed",
            width=340,
        )
        if is_lot_chosen() and not order:
            st.button("Show all lots", icon=":material/close:", type="tertiary", on_click=forget_lot)
    item, period = selected_lot(result)
    chosen = [Node("lot", way, period) for way in lots_of(result, item, period)] if is_lot_chosen() else []
    if order:
        lines = [Node("customer order", row) for row in np.flatnonzero(orders["order"] == order).tolist()]
        return Focus(chosen, {*lines, *chains.upstream(*lines)}, is_alone=True)
    return Focus(chosen, {*chosen, *chains.upstream(*chosen)}.union(*map(chains.downstream, chosen)))
