"""The single-item rules. Each marks in `starts` the periods in which a lot starts.

`needed` is the cumulative quantity that must have started by each period, `setup` the cost of a lot by period
(infinite where none may start), and `most` the cumulative quantity that a lot may bring the item up to.
"""

import numpy as np

from solver.model.problem import Bools, Floats
from solver.run.compiled import kernel


@kernel
def wagner_whitin(needed: Floats, setup: Floats, holding: float, most: Floats, starts: Bools) -> None:
    """The cheapest lots, by dynamic programming from the last period to the first."""
    horizon = len(needed)
    cheapest, following = np.zeros(horizon + 1), np.zeros(horizon, np.int64)
    for start in range(horizon - 1, -1, -1):
        cheapest[start], cost = np.inf, setup[start]
        for last in range(start, horizon):
            if not _may_cover(needed, most, start, last):
                break
            cost += holding * (last - start) * _need(needed, last)
            if cost + cheapest[last + 1] < cheapest[start]:
                cheapest[start], following[start] = cost + cheapest[last + 1], last + 1
        if _need(needed, start) == 0 and cheapest[start + 1] <= cheapest[start]:
            cheapest[start], following[start] = cheapest[start + 1], 0
    period = 0
    while period < horizon:
        starts[period] = following[period] > 0
        period = max(following[period], period + 1)


@kernel
def silver_meal(needed: Floats, setup: Floats, holding: float, most: Floats, starts: Bools) -> None:
    """A lot takes in the next period's need for as long as that does not raise its cost per period covered."""
    start, cost = -1, 0.0
    for period in range(len(needed)):
        if _need(needed, period) > 0:
            covered = period - start
            longer = cost + holding * covered * _need(needed, period)
            if start >= 0 and _may_cover(needed, most, start, period) and longer * covered <= cost * (covered + 1):
                cost = longer
            else:
                starts[period], start, cost = True, period, setup[period]


@kernel
def period_order(needed: Floats, periods: int, most: Floats, starts: Bools) -> None:
    """A lot starts with the first need not yet covered, and covers a fixed number of periods.

    The paper does not say how periods with no need count. A fixed grid ends further from its figures.
    """
    start = -periods
    for period in range(len(needed)):
        if _need(needed, period) > 0 and (period >= start + periods or not _may_cover(needed, most, start, period)):
            starts[period], start = True, period


@kernel
def _need(needed: Floats, period: int) -> float:
    return needed[period] - needed[period - 1] if period else needed[0]


@kernel
def _may_cover(needed: Floats, most: Floats, start: int, last: int) -> bool:
    return needed[last] <= max(most[start] * (1 + 1e-12), needed[start])
