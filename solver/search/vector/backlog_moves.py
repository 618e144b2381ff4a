"""Moves on the lag of a lot: how much earlier demand it serves late, for items with a backlog cost."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.vector.edits import NOBODY, is_on, next_lot, rival, touch
from solver.search.vector.records import Block, Decoded, Pattern, Scratch


@inlined
def balance_lags(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, first: int, last: int, item: int, lane: int
) -> None:
    """Around changed setups, serves each demand late where waiting is cheaper than holding and crowding."""
    data, horizon = block.items[item], len(pattern.choices)
    waiting, crowding = (data.holding_cost + data.backlog_cost) * (0.7 + 0.6 * uniform(work)), draw(work, 2)
    before = next_lot(pattern, max(first, 0), -1, item, lane)
    while before <= last:
        period = next_lot(pattern, before, 1, item, lane)
        if period >= horizon:
            return
        since, saving = period, math.inf
        if before >= 0:
            saving = data.holding_cost * (period - before)
            saving += crowding * (_hour_cost(block, now, before, item) - _hour_cost(block, now, period, item))
        while since > max(0, before + 1 - crowding) and waiting * (period - since + 1) < saving:
            since -= 1
        _set_lag(pattern, work, period, item, lane, block.cells[since, item].due - block.cells[period, item].due)
        before = period


@inlined
def hand_over_lag(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, step: int, item: int, lane: int
) -> None:
    """Keeps a standing backlog as it is: a moved lot's share goes with it, a dropped one's to the next lot."""
    covered = now.made[period, item]
    if is_on(pattern, period, item, lane):  # a new lot takes part of the one before
        before = max(0, next_lot(pattern, period, -1, item, lane))
        covered += uniform(work) * now.lots[before, item]
    else:
        period = period + step if step else next_lot(pattern, period, 1, item, lane)
    if 0 <= period < len(pattern.choices):
        _set_lag(pattern, work, period, item, lane, covered - block.cells[period, item].due)


@inlined
def _set_lag(pattern: Pattern, work: Scratch, period: int, item: int, lane: int, lag: float) -> None:
    touch(pattern, work, period, item)
    pattern.lag[period * len(work.running) + item, lane] = max(0.0, lag)


@inlined
def _hour_cost(block: Block, now: Decoded, period: int, item: int) -> float:
    cost = 0.0
    for index in range(block.items[item].routes, block.items[item + 1].routes):
        cost += block.routes[index].unit_time * now.hour_price[period, block.routes[index].resource]
    return cost


@inlined
def nudge_lag(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, item: int, lane: int) -> None:
    """Makes more or less of the item from here on, and so less or more in one of its earlier lots.

    A rival may do the opposite, which swaps the backlog of one for that of the other at the same load.
    """
    data, luck = block.items[item], draw(work, 5)
    more = max(data.multiple, 4 * data.total / len(pattern.choices) * 0.01 ** uniform(work)) * (2 * draw(work, 2) - 1)
    if luck == 0:  # up to a period's demand
        more = block.cells[max(0, period - draw(work, 6)), item].due - now.made[period, item]
    elif luck == 1:  # as much as still fits
        more = data.total
        for index in range(data.routes, block.items[item + 1].routes):
            more = min(more, -now.overload[period, block.routes[index].resource] * block.routes[index].speed)
    first = period if draw(work, 3) == 0 else max(0, period - draw(work, 1 + draw(work, len(pattern.choices))))
    other = rival(block, pattern, work, period, item, lane) if luck != 1 and draw(work, 2) else NOBODY
    for _ in range(2):
        for when in range(first, period + 1):
            if is_on(pattern, when, item, lane):
                _set_lag(pattern, work, when, item, lane, now.made[when, item] + more - block.cells[when, item].due)
        if other == NOBODY or not block.items[other].may_lag:
            return
        more *= -block.routes[block.items[item].routes].unit_time * block.routes[block.items[other].routes].speed
        item = other
