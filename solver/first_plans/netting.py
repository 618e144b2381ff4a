"""MRP netting: from demand, level by level, to what each item must start and when."""

from collections.abc import Callable

import numpy as np

from solver.first_plans.expiry import expired, fixed_supply, kept_fresh
from solver.model.flows import by_products_of, needs_of
from solver.model.problem import Floats, Instance
from solver.rules.lot_sizes import lot_size

LotRule = Callable[[int, Floats], Floats]


def net_lots(problem: Instance, rule: LotRule | None = None) -> Floats:
    """Sizes each item's lots, parents first. The default rule is lot for lot. Only an item's usual way gets lots.

    `rule(item, needed)` gets the cumulative quantity that must have started by each period, net of stock, receipts
    and locked lots, and returns the item's lots. Need that arises inside the lead time is due in the first period,
    so the lots may be ahead of their components: `fit` mends that.
    """
    horizon = len(problem.periods)
    lots, supply = np.nan_to_num(problem.locked_lots), fixed_supply(problem)
    gross = problem.demand + by_products_of(problem, lots)  # those of locked lots are in the supply already
    free = np.isnan(problem.locked_lots) & problem.arrives_in_time & (problem.supplies < 0)[:, None]
    for item in problem.parents_first:
        lead, row, expires = int(problem.lead_time[item]), slice(item, item + 1), problem.perishes[item]
        if free[item].any():
            lack = gross[item].cumsum() + problem.safety_stock[item] - supply[item]
            lack = (lack + expired(problem, row, supply[row], gross[row])[0] if expires else lack)[lead:]
            lack[lack < 1e-9 + 1e-12 * gross[item].sum()] = 0
            # A lot also covers the periods up to the next one in which a lot may start.
            starts = np.flatnonzero(free[item])
            needed = np.zeros(horizon)
            needed[starts] = np.maximum.accumulate(lack)[np.append(starts[1:], horizon - lead) - 1]
            needed = np.maximum.accumulate(needed)
            sized = rule(item, needed) if rule else each_period(problem, item, needed)
            lots[item] += kept_fresh(problem, item, supply[item], gross[item], sized) if expires else sized
        for component, need in needs_of(problem, item, lots[item]):
            gross[component] += need
    return lots


def each_period(problem: Instance, item: int, needed: Floats) -> Floats:
    least = problem.min_after_setup[item]
    if not (problem.min_lot[item] or problem.lot_multiple[item] or least):
        return np.diff(needed, prepend=0)
    lots, made = np.zeros(len(needed)), 0.0
    for period, total in enumerate(needed):
        if total > made * (1 + 1e-12):
            lots[period] = lot_size(problem, item, max(total - made, least), up=True)
            made += lots[period]
    return lots
