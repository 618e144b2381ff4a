"""The plan that the planner has today, and how another differs from it."""

import numpy as np

from solver.model.flows import per_item
from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem

_USUAL_SHARE = 0.6  # of what a lot costs; benchmarks/steady.py shows what that buys


@per_problem
def has_current(problem: Problem) -> bool:
    return not problem.is_default("current_lots")


def changes_from_current(problem: Instance, lots: Floats) -> Bools:
    """Item x period, up to the current plan's last: whether there is a lot in only one of the two plans."""
    return ~np.isnan(problem.current_lots) & ((current_totals(problem) > 0) != (per_item(problem, lots) > 0))


def current_totals(problem: Instance) -> Floats:
    """The current lots of all ways, in their item's row."""
    return per_item(problem, problem.current_lots)


def current_order(problem: Instance) -> Ints | None:
    """The current plan's running order, as a plan holds it. A list that goes item by item gives none."""
    lots = problem.current_ways
    items = problem.product[lots["item"]]
    is_by_item = np.count_nonzero(np.diff(items)) < len(np.unique(items)) and (np.diff(lots["period"]) < 0).any()
    if is_by_item or not len(lots) or not (len(problem.changeovers) or problem.days):
        return None
    lot, resource = np.nonzero(problem.uses.T[lots["item"]])
    return np.column_stack([resource, lots["period"][lot], lots["item"][lot]])


@per_problem
def frozen_ranks(problem: Instance) -> Ints:
    """Way x period: each frozen lot's place in that order, and -1 for the others."""
    ranks = np.full(problem.shape, -1)
    if (order := current_order(problem)) is not None:
        ranks[order[:, 2], order[:, 1]] = np.where(order[:, 1] < problem.frozen_periods, range(len(order)), -1)
    return ranks


def usual_change_cost(problem: Problem) -> float:
    """A share of what a lot of the current plan costs on average: its setup, and holding half of it for a period."""
    item, period = np.nonzero(problem.current_lots > 0)
    held = problem.holding_cost[item] * problem.current_lots[item, period] / 2
    per_lot = (problem.setup_cost[item] + held).mean() if len(item) else problem.setup_cost.mean()
    return float(f"{_USUAL_SHARE * per_lot:.2g}")


@per_problem
def change_cost_of(problem: Problem) -> float:
    """What the search counts for each change. With no current plan it is 0."""
    if not has_current(problem):
        return 0.0
    return usual_change_cost(problem) if problem.change_cost is None else float(problem.change_cost)


def frozen_cells(problem: Instance) -> Bools:
    """Item x period: where the freeze applies. It ends with the current plan, and gives way to a lock."""
    early = np.arange(len(problem.periods)) < problem.frozen_periods
    return early & ~np.isnan(problem.current_lots) & np.isnan(problem.locked_lots)


def as_current(problem: Instance, lots: Floats) -> Bools:
    """Item x period: whether the lot is the current plan's, to within rounding."""
    return abs(lots - problem.current_lots) <= 1e-6 + 1e-9 * lots
