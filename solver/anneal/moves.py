"""The moves. Each changes one lane near one period, mostly for a group of items whose lots feed each other."""

import math

import numpy as np

from solver.anneal.edits import draw, is_on, new_mark, switch, touch, uniform
from solver.anneal.records import Array, Block, Decoded, Pattern, Scratch
from solver.compiled import inlined

NOBODY = 1 << 20
(_ALONE, _DOWN, _UP, _SHARE, _ADD, _REMOVE, _FOLLOW, _SWAP, _FORCE, _KEEP, _LAG, _TAIL, _REORDER, _EXCL, _PART) = range(15)


@inlined
def propose(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, lane: int, item: int, mix: Array
) -> None:
    """A random move on the item, or with NOBODY on a random one."""
    if item == NOBODY:
        adding = uniform(work) < mix[_ADD]
        for _ in range(5):
            item = np.int64(block.movable[draw(work, len(block.movable))])
            if is_on(pattern, period, item, lane) != adding:
                break
    adding = not is_on(pattern, period, item, lane)
    if not adding:
        luck = uniform(work)
        if luck < mix[_FORCE]:
            touch(pattern, work, period, item)
            pattern.choices[period, item].forced ^= 1 << lane
            return
        if block.carryover and luck > 1 - mix[_KEEP]:
            _claim_carryover(block, pattern, work, period, item, lane)
            return
        if block.items[item].may_lag and uniform(work) < mix[_LAG]:
            _nudge_lag(block, pattern, now, work, period, item, lane)
            return

    step = 0 if adding or uniform(work) < mix[_REMOVE] else _draw_step(work)
    # Up to two more steps make room for the first: the item's next lots follow, or a rival gives way.
    for _ in range(3):
        size = _gather(block, pattern, work, period, item, lane, mix)
        for member in range(size):
            other, when = work.group[member, 0], work.group[member, 1]
            forced = pattern.choices[when, other].forced >> lane & 1
            switch(block, pattern, work, when, other, lane, adding)
            if step:
                switch(block, pattern, work, when + step, other, lane, True)
                if forced and is_on(pattern, when + step, other, lane):
                    pattern.choices[when + step, other].forced |= 1 << lane
            if block.items[other].may_lag and draw(work, 2):
                _balance_lags(block, pattern, now, work, min(when, when + step), max(when, when + step), other, lane)
            elif block.items[other].may_lag:
                _hand_over_lag(block, pattern, now, work, when, step, other, lane)
        luck = uniform(work)
        if luck < mix[_FOLLOW]:
            side = 2 * draw(work, 2) - 1
            start = max(period, period + step) if side > 0 else min(period, period + step)
            period = _next_lot(pattern, start, side, item, lane)
            step = step if step and draw(work, 4) else side if adding else -side
        elif luck < mix[_FOLLOW] + mix[_SWAP]:
            period, step = period + step, -step if step else _draw_step(work) if adding else 0
            if not step:
                step = _draw_step(work)
                period -= step
            item = rival(block, pattern, work, period, item, lane)
        else:
            return
        adding = False
        if item == NOBODY or not is_on(pattern, period, item, lane):
            return


@inlined
def _draw_step(work: Scratch) -> int:
    luck = draw(work, 10)
    return (1 + (luck > 7)) * (2 * (luck & 1) - 1)


@inlined
def _next_lot(pattern: Pattern, period: int, side: int, item: int, lane: int) -> int:
    """The nearest period on that side in which the item runs; outside the horizon if there is none."""
    period += side
    while 0 <= period < len(pattern.choices) and not is_on(pattern, period, item, lane):
        period += side
    return period


@inlined
def rival(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int) -> int:
    """Another item that runs in the period on one of the item's resources."""
    first_route, routes = block.items[item].routes, block.items[item + 1].routes - block.items[item].routes
    if routes:
        resource = block.routes[np.int64(first_route) + draw(work, routes)].resource
        start = np.int64(block.resources[resource].items)
        count = np.int64(block.resources[resource + 1].items) - start
        offset = draw(work, count)
        for _ in range(count):
            offset = offset + 1 if offset + 1 < count else 0
            other = np.int64(block.on_resource[start + offset])
            if other != item and is_on(pattern, period, other, lane):
                return other
    return NOBODY


@inlined
def _gather(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int, mix: Array) -> int:
    """Fills `work.group` with the item and those components and parents that are on or off in step with it."""
    state, mark, size, done = is_on(pattern, period, item, lane), new_mark(work), 1, 0
    work.group[0, 0], work.group[0, 1], work.marks[0, item] = item, period, mark
    if uniform(work) < mix[_ALONE]:
        return 1
    luck = uniform(work)
    down, up = luck >= mix[_UP], luck < 1 - mix[_DOWN]
    share = 1024 if uniform(work) > mix[_PART] else np.int64(1024 * mix[_SHARE])
    exclusive = state and uniform(work) < mix[_EXCL]
    for direction in range(2):
        if not (down if direction else up):
            continue
        lines, done = block.components if direction else block.parents, 0
        while done < size:
            member, when = work.group[done, 0], work.group[done, 1]
            done += 1
            data, after = block.items[member], block.items[member + 1]
            start, end = (data.components, after.components) if direction else (data.parents, after.parents)
            for index in range(start, end):
                other, lead_time = lines[index].item, np.int64(lines[index].lead_time)
                then = when - lead_time if direction else when + lead_time
                if work.marks[0, other] == mark or not 0 <= then < len(pattern.choices):
                    continue
                if is_on(pattern, then, other, lane) != state or draw(work, 1024) >= share:
                    continue
                if direction and exclusive and _feeds_outsider(block, pattern, work, when, other, lane, mark):
                    continue
                work.group[size, 0], work.group[size, 1], work.marks[0, other] = other, then, mark
                size += 1
    return size


@inlined
def _feeds_outsider(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int, mark: int) -> bool:
    for index in range(block.items[item].parents, block.items[item + 1].parents):
        parent = block.parents[index].item
        if work.marks[0, parent] != mark and is_on(pattern, period, parent, lane):
            return True
    return False


@inlined
def _claim_carryover(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int) -> None:
    """The item carries its setup into this period or out of it, running on both sides if it does not yet."""
    period += draw(work, 2)
    if not 0 < period < len(pattern.choices):
        return
    for index in range(block.items[item].routes, block.items[item].ties):
        resource = block.routes[index].resource
        for place in range(block.resources[resource].items, block.resources[resource + 1].items):
            other = block.on_resource[place]
            if pattern.choices[period, other].keeps >> lane & 1:
                touch(pattern, work, period, other)
                pattern.choices[period, other].keeps &= ~(1 << lane)
    touch(pattern, work, period, item)
    pattern.choices[period, item].keeps |= 1 << lane
    for when in range(period - 1, period + 1):
        switch(block, pattern, work, when, item, lane, True)


@inlined
def _balance_lags(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, first: int, last: int, item: int, lane: int
) -> None:
    """Around changed setups, serves each demand late where waiting is cheaper than holding and crowding."""
    data, horizon = block.items[item], len(pattern.choices)
    waiting, crowding = (data.holding_cost + data.backlog_cost) * (0.7 + 0.6 * uniform(work)), draw(work, 2)
    before = _next_lot(pattern, max(first, 0), -1, item, lane)
    while before <= last:
        period = _next_lot(pattern, before, 1, item, lane)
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
def _hand_over_lag(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, step: int, item: int, lane: int
) -> None:
    """Keeps a standing backlog as it is: a moved lot's share goes with it, a dropped one's to the next lot."""
    covered = now.made[period, item]
    if is_on(pattern, period, item, lane):  # a new lot takes part of the one before
        before = max(0, _next_lot(pattern, period, -1, item, lane))
        covered += uniform(work) * now.lots[before, item]
    else:
        period = period + step if step else _next_lot(pattern, period, 1, item, lane)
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
def _nudge_lag(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, item: int, lane: int) -> None:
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
