"""The PLSP with a price on machine hours in place of capacity, solved by branch and bound."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.model.problem import Floats, Instance, ProblemError
from solver.published.kimms.tree import NOTHING, Shop, explore, new_tree

_WORK_BETWEEN_CHECKS = 5_000_000  # nodes times items
_MOST_ITEMS = 2_000


class Relaxed(NamedTuple):
    bound: float  # infinite if the demand cannot be met even without capacity
    lots: Floats | None  # of the optimum; None if there is none, or if the search was cut short


def solve_uncapacitated(problem: Instance, prices: Floats, over: Callable[[], bool]) -> Relaxed:
    """The least cost, with each hour used charged at `prices` (resource x period), or a bound on it once `over`.

    As in the paper it solves the first period, the first two and so on, each optimum pruning the later searches.
    """
    if len(problem.items) > _MOST_ITEMS:
        raise ProblemError("This plant is too large for a branch and bound: choose lp-bound.")
    shop, without_setups = _shop_of(problem, prices)
    if without_setups == math.inf:
        return Relaxed(math.inf, None)
    lots = np.zeros(problem.shape)
    for horizon in range(1, len(problem.periods) + 1):
        best = shop.floors[horizon - 1]
        if shop.demand[:, horizon - 1].any():
            tree, depth, best = new_tree(len(problem.items), len(problem.resources), horizon), 0, math.inf
            while depth >= 0:
                if over():
                    return Relaxed(without_setups + float(shop.floors[horizon - 1]), None)
                depth, best = explore(shop, tree, depth, best, _WORK_BETWEEN_CHECKS // len(problem.items))
            lots[problem.parents_first, :horizon] = tree.best_lots[:, :horizon]
        if best == math.inf:
            return Relaxed(math.inf, None)
        shop.floors[horizon] = best
    return Relaxed(without_setups + float(shop.floors[-1]), lots)


def _shop_of(problem: Instance, prices: Floats) -> tuple[Shop, float]:
    """The search's data, and the cost of meeting all demand in the cheapest way if setups were no matter."""
    order, horizon = problem.parents_first, len(problem.periods)
    number, machine = np.argsort(order), problem.uses.argmax(0)
    make, wait = _unit_costs(problem, problem.unit_time.sum(0)[:, None] * prices[machine])
    cheapest = np.minimum(make, wait)
    demand, without_setups = np.zeros(problem.shape), 0.0
    for item, period in np.argwhere(problem.demand):
        start = period - problem.lead_time[item]
        without_setups += problem.demand[item, period] * cheapest[item, start] if start >= 0 else math.inf
        demand[item, max(0, start)] = problem.demand[item, period]
    cheapest[np.isinf(cheapest)] = 0
    parent, component, quantity = problem.bom_arrays
    usage = np.zeros((len(order), len(order)))
    usage[number[component], number[parent]] = quantity
    initial = np.full(len(problem.resources), NOTHING, np.int64)
    initial[machine[problem.starts_set_up]] = number[problem.starts_set_up]
    first_demand = np.where(demand.any(1), (demand > 0).argmax(1), horizon)
    by_item = demand, first_demand, make - cheapest, wait - cheapest, problem.setup_cost, problem.lead_time, machine
    return Shop._make([*(values[order] for values in by_item), initial, usage, np.zeros(horizon + 1)]), without_setups


def _unit_costs(problem: Instance, charges: Floats) -> tuple[Floats, Floats]:
    """Item x start period: the least cost of a unit made then, and of one made earlier, components included."""
    horizon = len(problem.periods)
    make, wait = charges.copy(), np.full(problem.shape, np.inf)
    for item in reversed(problem.parents_first):
        for component, quantity in problem.components_of[item]:
            lead = min(horizon, int(problem.lead_time[component]))
            make[item, :lead] = np.inf
            make[item, lead:] += quantity * np.minimum(make[component], wait[component])[: horizon - lead]
        held = problem.holding_cost[item] * np.arange(horizon)
        wait[item, 1:] = np.minimum.accumulate(make[item] - held)[:-1] + held[1:]
    return make, wait
