"""Each item's cheapest path through its cumulative production, under its lot rules, locks and carryover.

The path runs over a grid of levels that holds every kink of the costs. A real path between levels is a mixture of grid
paths: round all its periods up or down by one random threshold. The mixture costs the same, so allowing every step that
such rounding can give keeps the bound valid on any grid. On a grid of all multiples nothing is lost.
"""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats, Ints
from solver.run.compiled import inlined, kernel

IDLE, SET_UP, THROUGH, CARRIED = range(4)
_BEST = 0


class Steps(NamedTuple):
    """Where a path may go. Arrays are item x start period, and the limits on a lot are exclusive."""

    levels: Floats  # all items' grids, each with a spare level at either end
    first_level: Ints  # by item, and one for the end
    need: Floats  # the least level
    ceiling: Floats  # and the greatest
    least: Floats
    most: Floats  # after a setup
    most_carried: Floats
    forced: Bools  # a lot is locked
    longest_pass: Ints  # of the setup through the periods up to this one


class Costs(NamedTuple):
    """Item x start period."""

    level: Floats  # of each unit made so far
    kinks: Floats  # item x kink x period
    below: Floats  # of each unit by which the level is below each kink
    setup: Floats
    carried: Floats  # into the period; infinite where that cannot be
    idle: Floats  # item x run x period: of not being ready for so many periods up to this one. It falls with the run.
    through: Floats  # likewise, and in place of `carried`, of being carried both in and out
    rebate: Floats  # on each unit that is made while the setup passes through


@kernel
def cheapest_paths(steps: Steps, costs: Costs, made: Floats, state: Ints) -> bool:
    """Fills in each period's level and state. False if an item has no path.

    The layers of `value` are: the best on which a path may end, each run of being idle, a setup, each run of passing
    through, and the last period of a carryover. Without carryover there are no runs and only two layers.
    """
    (items, horizon), runs, widest = made.shape, costs.idle.shape[1], np.diff(steps.first_level).max()
    layers = 2 * runs + 3 if runs else 2
    value = np.empty((horizon + 1, layers, widest))
    cost, source, windows = np.empty(widest), np.empty(widest), np.empty((2, 2, widest), np.int64)
    for item in range(items):
        grid = steps.levels[steps.first_level[item] : steps.first_level[item + 1]]
        end, low = len(grid) - 1, 1
        value[0, :, :end] = np.inf
        value[0, _BEST, 1] = value[0, runs + 1, 1] = 0.0
        for period in range(horizon):
            old, new, first, cell = value[period], value[period + 1], low, (item, period)
            while low < end and grid[low] < steps.need[cell]:
                low += 1
            new[:, :low] = np.inf
            _level_costs(grid[low:end], costs, item, period, cost)
            for k in range(low, end):
                if grid[k] > steps.ceiling[cell]:
                    cost[k - low] = np.inf
            best, forced, rebate = new[_BEST, low:end], steps.forced[cell], costs.rebate[cell]
            _add(best, old[_BEST, low:end], 1.0, cost, np.inf if forced else 0.0)
            for layer in range(1, layers):
                own, kind = new[layer, low:end], _kind(layer, runs)
                window = windows[int(kind != SET_UP)]
                if runs < layer <= runs + 2:
                    most = steps.most if kind == SET_UP else steps.most_carried
                    before = item, period - 1
                    if not period or most[cell] != most[before] or steps.least[cell] != steps.least[before]:
                        _windows(grid, first, low, steps.least[cell], most[cell], window)
                price = np.inf if forced and kind == IDLE else _price(costs, item, period, layer)
                if price == np.inf or (kind == THROUGH and layer - runs - 1 > steps.longest_pass[cell]):
                    own[:] = np.inf
                    continue
                (one, last), sources = _sources(layer, runs), source[first:end]
                _add(sources, old[one, first:end], 0.0, grid[first:end], 0.0)
                for other in range(one + 1, last + 1):
                    _lower(sources, old[other, first:end])
                if kind == IDLE:
                    _add(own, source[low:end], 1.0, cost, price)
                else:
                    if kind == THROUGH:
                        _add(sources, sources, rebate, grid[first:end], 0.0)
                    _reach(source, new[layer], first, low, end, window, forced)
                    _add(own, own, 1.0, cost, price)
                if kind == THROUGH:
                    _add(own, own, -rebate, grid[low:end], 0.0)
                else:
                    _lower(best, own)
        level = 1 + value[horizon, _BEST, 1:end].argmin()
        if value[horizon, _BEST, level] == np.inf:
            return False
        _trace(steps, costs, item, grid, value, level, made, state)
    return True


@inlined
def _kind(layer: int, runs: int) -> int:
    return IDLE if layer <= runs else SET_UP if layer == runs + 1 else THROUGH if layer <= 2 * runs + 1 else CARRIED


@inlined
def _price(costs: Costs, item: int, period: int, layer: int) -> float:
    runs = costs.idle.shape[1]
    kind = _kind(layer, runs)
    if kind == IDLE:
        return costs.idle[item, layer - 1, period]
    if kind == THROUGH:
        return costs.through[item, layer - runs - 2, period]
    return costs.setup[item, period] if kind == SET_UP else costs.carried[item, period]


@inlined
def _sources(layer: int, runs: int) -> tuple[int, int]:
    """The first and last of the layers that lead to this one. The longest run also follows itself."""
    kind = _kind(layer, runs)
    if kind == SET_UP:
        return _BEST, _BEST
    if kind == CARRIED:
        return runs + 1, layer - 1
    return layer - 1, layer if _kind(layer + 1, runs) != kind else layer - 1


@inlined
def _add(total: Floats, base: Floats, factor: float, amounts: Floats, constant: float) -> None:
    for k in range(len(total)):
        total[k] = base[k] + factor * amounts[k] + constant


@inlined
def _lower(best: Floats, other: Floats) -> None:
    for k in range(len(best)):
        best[k] = min(best[k], other[k])


@inlined
def _level_costs(levels: Floats, costs: Costs, item: int, period: int, cost: Floats) -> None:
    each = costs.level[item, period]
    for k in range(len(levels)):
        cost[k] = each * levels[k]
    for place in range(costs.kinks.shape[1]):
        kink, price = costs.kinks[item, place, period], costs.below[item, place, period]
        if price:
            for k in range(len(levels)):
                cost[k] += price * max(kink - levels[k], 0.0)


@inlined
def _windows(grid: Floats, first: int, low: int, least: float, most: float, window: Ints) -> None:
    """For each level from `low`, the range of levels from which a lot leads up to it."""
    start = stop = first
    for k in range(low, len(grid) - 1):
        while stop <= k and _longest(grid, stop, k) > least:
            stop += 1
        while start < stop and _shortest(grid, start, k) >= most:
            start += 1
        window[0, k], window[1, k] = start, stop


@inlined
def _reach(old: Floats, new: Floats, first: int, low: int, end: int, window: Ints, forced: bool) -> None:
    """For each level, the least old value that a lot, or none, leads up from.

    A sliding minimum: the window is a settled part, whose minima up to its end are kept in `old`, and a fresh part.
    """
    for k in range(low, end):
        new[k] = np.inf if forced else old[k]
    settled, seen, fresh = first, first, np.inf
    for k in range(low, end):
        start, stop = max(first, window[0, k]), window[1, k]
        while seen < stop:
            fresh = min(fresh, old[seen])
            seen += 1
        if start > settled:
            for j in range(stop - 2, start - 1, -1):
                old[j] = min(old[j], old[j + 1])
            settled, fresh = stop, np.inf
        new[k] = min(new[k], fresh, old[start] if start < settled else np.inf)


@inlined
def _longest(grid: Floats, j: int, k: int) -> float:
    """Lots that round to a step from level j to level k are shorter than this."""
    return max(grid[k + 1] - grid[j], grid[k] - grid[j - 1])


@inlined
def _shortest(grid: Floats, j: int, k: int) -> float:
    return min(grid[k] - grid[j + 1], grid[k - 1] - grid[j])


@kernel
def _trace(
    steps: Steps, costs: Costs, item: int, grid: Floats, value: Floats, k: int, made: Floats, state: Ints
) -> None:
    """Walks back from the last level."""
    layer, runs = _BEST, costs.idle.shape[1]
    for period in range(made.shape[1] - 1, -1, -1):
        old, new, cell = value[period], value[period + 1], (item, period)
        for each in range(1, len(new)):
            if layer == _BEST and _kind(each, runs) != THROUGH and new[each, k] == new[_BEST, k]:
                layer = each
        kind = _kind(layer, runs)
        made[cell], state[cell] = grid[k], kind
        if layer == _BEST:
            continue
        most, least = steps.most[cell] if kind == SET_UP else steps.most_carried[cell], steps.least[cell]
        (one, last), rebate = _sources(layer, runs), costs.rebate[cell] if kind == THROUGH else 0.0
        best, to = np.inf, k
        for j in range(to, to - 1 if kind == IDLE else 0, -1):
            if (j == to and not steps.forced[cell]) or (
                _longest(grid, j, to) > least and _shortest(grid, j, to) < most
            ):
                for other in range(one, last + 1):
                    if old[other, j] + rebate * grid[j] < best:
                        best, k, layer = old[other, j] + rebate * grid[j], j, other
