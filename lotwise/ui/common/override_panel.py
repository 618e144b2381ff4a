"""Lock, change or forbid a lot, or freeze the first periods, and re-plan around that."""

import numpy as np
import streamlit as st

from lotwise.data.changes import Change, LockLot
from lotwise.store.records import Scenario
from lotwise.text.formatting import count, escape_markdown, quantity, when
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.widgets import item_names
from lotwise.whatif.overrides import freeze
from solver.model.instance import instance_of
from solver.model.result import Result
from solver.model.ways import plan_by_way, way_names


def override_panel(item: str, period: str) -> None:
    """For a lot of the current scenario's plan. The price of the override is shown on the What-if page."""
    scenario = workspace.current()
    result = workspace.plan(scenario) if scenario else None
    if scenario is None or result is None or item not in result.problem.items or period not in result.periods:
        return
    problem = result.problem
    cell = problem.items.index(item), problem.periods.index(period)
    st.markdown("**Overrule this lot**")
    row, way = _chosen_way(result, cell)
    lot, unit = float(plan_by_way(problem, result.plan).lots[row, cell[1]]), problem.units[cell[0]]
    rules = [
        f" Lots must be {rule} {quantity(size, unit)}."
        for rule, size in (("at least", problem.min_lot[cell[0]]), ("a multiple of", problem.lot_multiple[cell[0]]))
        if size and size != 1
    ]
    state = "planned" if np.isnan(instance_of(problem).locked_lots[row, cell[1]]) else "locked"
    state += "" if way is None else " this way"
    now = f"{quantity(lot, unit)} of {item} {state} in {when(period)}.{''.join(rules)}"
    st.caption(escape_markdown(f"{now} The rest is planned around your choice, and What-if shows what that costs."))
    step, key = float(problem.lot_multiple[cell[0]]) or 1.0, f"lot-{scenario.id}-{row}-{cell}-{lot}"
    usual = lot or result.plan.lots[cell]
    size = st.number_input("Quantity to start", 0.0, None, float(f"{usual:.12g}"), step, "%g", key, width=220)
    with st.container(horizontal=True):
        if st.button("Lock at this quantity", icon=":material/lock:"):
            _overrule(scenario, LockLot(item, period, size, way))
        if way is not None and st.button("Forbid it on this line", icon=":material/wrong_location:"):
            _overrule(scenario, LockLot(item, period, 0, way))
        if st.button("Forbid this lot" if way is None else "Forbid it everywhere", icon=":material/block:"):
            _overrule(scenario, LockLot(item, period, 0))


def _chosen_way(result: Result, cell: tuple[int, int]) -> tuple[int, str | None]:
    """Its row and its name, which is None where the item has no choice. At first it is that of the largest lot."""
    problem, (item, period) = result.problem, cell
    ways = {row: name for row, (own, name) in enumerate(way_names(problem)) if own == item}
    if len(ways) < 2:
        return item, None
    rows, lots = instance_of(problem), plan_by_way(problem, result.plan).lots[:, period]

    def label(row: int) -> str:
        name = ways[row] or " + ".join(problem.resources[at] for at in rows.resources_of[row]) or "Bought in"
        return f"{name} · {quantity(lots[row], problem.units[item]) if lots[row] else 'no lot'}"

    first = max(ways, key=lambda row: lots[row])
    row = st.selectbox("Line", ways, list(ways).index(first), label, f"way-{cell}-{first}", width=320)
    return row, ways[row]


def show_overrides(scenario: Scenario, result: Result) -> None:
    problem = result.problem
    one, first = st.columns([3, 2], gap="large")
    with one:
        with st.container(horizontal=True):
            item = st.selectbox("Item", problem.items, format_func=item_names(problem))
            row = problem.items.index(item)
            lots, unit = result.plan.lots[row], problem.units[row]
            labels = [
                f"{period} · {quantity(lot, unit) if lot else 'no lot'}"
                for period, lot in zip(problem.periods, lots, strict=True)
            ]
            period = st.selectbox("Start period", range(len(lots)), int((lots > 0).argmax()), labels.__getitem__)
        override_panel(item, problem.periods[period])
    with first:
        periods = st.number_input("Periods to freeze", 1, len(problem.periods), width=220)
        held = count(int((plan_by_way(problem, result.plan).lots[:, :periods] > 0).sum()), "lot")
        st.markdown("**Freeze the first periods**")
        until = f"Keeps the {held} up to {when(problem.periods[periods - 1])} as now planned and adds none there"
        st.caption(escape_markdown(f"{until}, whatever you add to the scenario afterwards."))
        if st.button("Freeze", icon=":material/ac_unit:"):
            _overrule(scenario, freeze(result, periods))


def _overrule(scenario: Scenario, change: Change) -> None:
    asking.ask(scenario, [change])
    st.switch_page("pages/what_if.py")
