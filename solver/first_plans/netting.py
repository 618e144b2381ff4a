"""MRP netting: from demand, level by level, to what each item must start and when."""

from collections.abc import Callable

import numpy as np

from solver.model.flows import arrivals_of
from solver.model.problem import Floats, Problem
from solver.rules.lot_sizes import lot_size
from solver.rules.shop.shelf_life import fresh_stock

LotRule = Callable[[int, Floats], Floats]


def net_lots(problem: Problem, rule: LotRule | None = None) -> Floats:
    """Sizes each item's lots, parents first. The default rule is lot for lot.

    `rule(item, needed)` gets the cumulative quantity that must have started by each period, net of stock, receipts
    and locked lots, and returns the item's lots. Need that arises inside the lead time is due in the first period,
    so the lots may be ahead of their components: `fit` mends that.
    """
    horizon = len(problem.periods)
    gross = problem.demand.copy()
    lots = np.nan_to_num(problem.locked_lots)
    free = np.isnan(problem.locked_lots) & problem.arrives_in_time
    further = problem.supplies >= 0
    receipts = problem.receipts + arrivals_of(problem, lots * further[:, None]) if further.any() else problem.receipts
    fresh = fresh_stock(problem, receipts - problem.receipts) if np.isfinite(problem.shelf_life).any() else receipts
    for item in problem.parents_first:
        lead = int(problem.lead_time[item])
        if free[item].any():
            lack = (gross[item] - receipts[item]).cumsum() - problem.initial_stock[item]
            if np.isfinite(problem.shelf_life[item]):
                lack += np.maximum.accumulate(-lack - fresh[item]).clip(0)
            lack = lack[lead:] + problem.safety_stock[item] - lots[item, : horizon - lead].cumsum()
            lack[lack < 1e-9 + 1e-12 * gross[item].sum()] = 0
            # A lot also covers the periods up to the next one in which a lot may start.
            starts = np.flatnonzero(free[item])
            needed = np.zeros(horizon)
            needed[starts] = np.maximum.accumulate(lack)[np.append(starts[1:], horizon - lead) - 1]
            needed = np.maximum.accumulate(needed)
            lots[item] += rule(item, needed) if rule else _each_period(problem, item, needed)
        for component, quantity in problem.components_of[item]:
            gross[component] += quantity * lots[item]
    return lots


def _each_period(problem: Problem, item: int, needed: Floats) -> Floats:
    least = problem.min_after_setup[item]
    if not (problem.min_lot[item] or problem.lot_multiple[item] or least):
        return np.diff(needed, prepend=0)
    lots, made = np.zeros(len(needed)), 0.0
    for period, total in enumerate(needed):
        if total > made * (1 + 1e-12):
            lots[period] = lot_size(problem, item, max(total - made, least), up=True)
            made += lots[period]
    return lots
