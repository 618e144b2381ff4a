"""A problem as the arrays that the compiled rules work on."""

from typing import NamedTuple

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.first_plans.fit import fit
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.rules.evaluate import evaluate
from solver.run.search import Search


class Plant(NamedTuple):
    demand: Floats
    supply: Floats  # receipts, with the opening stock in the first period
    setup_cost: Floats
    holding_cost: Floats
    lead_time: Ints
    safety_stock: Floats
    min_lot: Floats
    lot_multiple: Floats
    locked: Floats  # 0 where free
    free: Bools  # whether a rule may start a lot
    most_started: Floats  # the cumulative quantity for which components can be had
    first_line: Ints  # an item's BOM lines run from here to the next item's first line
    component: Ints
    quantity: Floats
    parent_count: Ints


def plant_of(problem: Instance) -> Plant:
    parent, component, quantity = problem.bom_arrays
    supply = problem.receipts.copy()
    supply[:, 0] += problem.initial_stock
    free = np.isnan(problem.locked_lots) & problem.arrives_in_time
    # Copies, because numba compiles anew for read-only arrays.
    return Plant(
        problem.demand.copy(), supply, problem.setup_cost.copy(), problem.holding_cost.copy(),
        problem.lead_time.copy(), problem.safety_stock.copy(), problem.min_lot.copy(), problem.lot_multiple.copy(),
        np.nan_to_num(problem.locked_lots), free, _most_started(problem, free),
        np.searchsorted(parent, np.arange(len(problem.items) + 1)).astype(np.int64), component, quantity,
        np.array([len(parents) for parents in problem.parents_of], np.int64),
    )  # fmt: skip


def cumulated_setup_costs(problem: Instance) -> Floats:
    """What a component's setup costs each of its parents: its own and all below it, in equal shares (formula 7)."""
    shares = np.zeros(len(problem.items))
    for item in reversed(problem.parents_first):
        below = sum(shares[component] for component, _ in problem.components_of[item])
        shares[item] = (problem.setup_cost[item] + below) / max(1, len(problem.parents_of[item]))
    return shares


def _most_started(problem: Instance, free: Bools) -> Floats:
    """Lot for lot, plus what the components' spare stock allows until new components can arrive.

    Parents get equal parts of the spare stock, so that no item's batching can starve another item.
    """
    plan = lot_for_lot(problem)
    spare = (evaluate(problem, "mlls", plan).stock - problem.safety_stock[:, None]).clip(0)
    ahead = np.full(problem.shape, np.inf)
    for item in reversed(problem.parents_first):
        for component, quantity in problem.components_of[item]:
            ahead[item] = np.minimum(ahead[item], spare[component] / (quantity * len(problem.parents_of[component])))
        for period in np.flatnonzero(~free[item]):
            ahead[item, period] = ahead[item, period - 1] if period else 0
        lead = int(problem.lead_time[item])
        spare[item, lead:] += ahead[item, : max(0, len(problem.periods) - lead)]
    return np.ascontiguousarray(np.minimum.accumulate((plan.lots.cumsum(1) + ahead)[:, ::-1], 1)[:, ::-1])


def plan_without_capacity(problem: Instance, lots: Floats) -> Plan:
    """The lots as they are, or delayed where they would be ahead of their components."""
    plan = Plan.from_lots(lots)
    return plan if evaluate(problem, "mlls", plan).feasible else fit(problem, "mlls", lots)


def warn_of_backlog(search: Search) -> None:
    if np.isfinite(search.problem.backlog_cost).any():
        search.warn("This method never delivers late on purpose, even where a backlog would be cheaper.")
