"""From a pattern to lots and cost, last period first, for all lanes at once.

Each running item makes as much of its open need as the capacity left allows; the rest waits for its previous lot.
The first period takes whatever remains. Totals are fixed, so holding cost is a price per unit and period, and only
running items are looked at.
"""

from typing import Any

import numpy as np

from solver.run.compiled import inlined
from solver.search.vector.lanes import ALL, first, least, load, most, only, store
from solver.search.vector.records import Block, Decoded, Pattern, Prices, Scratch, signed

Lanes = Any
_ONCE, _TWICE, _TAKEN = range(3)
_CHANGED = _ONCE  # the same row, once the carryovers are settled


@inlined
def decode(
    block: Block, pattern: Pattern, now: Decoded, prices: Prices, work: Scratch, top: int, bottom: int, keep: bool
) -> int:
    """Puts into `work.change` each lane's cost against `now`, where the pattern changed in periods bottom to top.

    With `keep`, the first lane becomes `now`. Returns the earliest period that had to be decoded.
    """
    items = len(work.running)
    for item in range(items):
        store(work.made, item, now.made[top + 1, item])
        store(work.used, item, now.used[top + 1, item])
        work.carried_in[item] = ALL * now.carried[top + 1, item]
    change, hopeless, calm = only(0, 0.0), 0, 0
    for period in range(top, -1, -1):
        cost = _decode_period(block, pattern, now, prices, work, period, top, keep)
        change = change + (cost - now.cost[period])
        if 0 < period <= bottom + block.longest_lead_time:
            unsettled, to_come = _outlook(block, now, work, period)
            if period <= bottom - block.carryover and not keep:
                hopeless |= unsettled & (change + to_come > load(work.limit, 1))
            calm = 0 if unsettled & ~hopeless else calm + 1
        if keep:
            now.cost[period] = first(cost)
            for item in range(items):
                now.made[period, item], now.used[period, item] = work.made[item, 0], work.used[item, 0]
                now.carried[period, item] = work.carried_in[item] & 1
        if hopeless == ALL or (period <= bottom and calm > block.longest_lead_time):
            break
    store(work.change, 0, change + only(hopeless, np.inf))
    return period


@inlined
def _outlook(block: Block, now: Decoded, work: Scratch, period: int) -> tuple[int, Lanes]:
    """The lanes that leave other needs to the earlier periods than `now` does, and an estimate of what that adds."""
    differs, to_come, carries = only(0, 0.0), only(0, 0.0), 0
    for item in range(len(work.running)):
        data = block.items[item]
        more_made = load(work.made, item) - now.made[period, item]
        more_open = load(work.used, item) - now.used[period, item] - more_made
        to_come = to_come + more_open * now.margin[max(0, period - max(1, data.lead_time)), item]
        differs = most(differs, more_made * more_made - data.tiny * data.tiny)
        carries |= work.carried_in[item] ^ ALL * now.carried[period, item]
    return carries | (differs > 0.0), to_come


@inlined
def _decode_period(
    block: Block, pattern: Pattern, now: Decoded, prices: Prices, work: Scratch, period: int, top: int, keep: bool
) -> Lanes:
    items, count = len(work.running), 0
    for position in range(items):
        item = pattern.order[period, position]
        work.running[count] = item
        count += pattern.choices[period, item].on != 0 if period else block.cells[0, item].allowed
    for resource in range(len(work.room)):
        store(work.room, resource, block.slots[period, resource].room)
    if keep:
        for item in range(items):
            now.lots[period, item], now.setup[period, item] = 0.0, False
    if block.carryover:
        _settle_carryovers(block, pattern, work, period, count)

    cost = only(0, 0.0)
    for position in range(count):
        item = work.running[position]
        lot, setup = _make_lot(block, pattern, now, work, period, top, item)
        cost = cost + (lot * block.cells[period, item].price + only(setup, block.items[item].setup_cost))
        if block.steady:
            cost = cost + only(lot > block.changes[period, item].above, block.changes[period, item].charge)
        if keep:
            now.lots[period, item], now.setup[period, item] = first(lot), setup & 1
    for item in block.delayed:
        store(work.used_from, period * items + item, load(work.used, item))

    for resource in range(len(work.room)):
        overload = 0.0 - load(work.room, resource)
        excess = most(overload - block.slots[period, resource].overtime, 0.0)
        cost = cost + (most(overload, 0.0) * prices.overtime[resource] + excess * prices.excess[resource])
        if keep:
            now.overload[period, resource] = first(overload)
    backlog, broken = _negative_stock(block, now, work, period, top)
    if keep:
        now.broken[period] = first(broken)
    return cost + backlog + broken * prices.missing[0]


@inlined
def _used_from(now: Decoded, work: Scratch, item: int, when: int, period: int, top: int) -> Lanes:
    if when == period:
        return load(work.used, item)
    if when > top:
        return only(ALL, now.used[when, item])
    return load(work.used_from, when * len(work.running) + item)


@inlined
def _make_lot(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, top: int, item: int
) -> tuple[Lanes, int]:
    """Sizes the item's lot and books it on resources and components. Returns it and the lanes that pay a setup."""
    data, after, cell, choice = (
        block.items[item],
        block.items[item + 1],
        block.cells[period, item],
        pattern.choices[period, item],
    )
    made = load(work.made, item)
    wanted = _used_from(now, work, item, period + data.lead_time, period, top) + cell.due
    if data.may_lag:
        wanted = wanted + load(pattern.lag, period * len(work.running) + item)
    lot = least(wanted, cell.most) - made
    running = signed(choice.on) if period else ALL
    carried, prepared = signed(work.carried_in[item]), signed(work.carried_out[item])
    unready = ALL & ~(carried | prepared)
    first_route, routes = data.routes, range(data.routes, after.routes)
    if period and len(routes) == 1:  # by far the most common case, and much faster without the loop
        lot = least(lot, _fits(block, work, period, block.routes[first_route], unready, choice.forced))
    elif period:
        for index in routes:
            lot = least(lot, _fits(block, work, period, block.routes[index], unready, choice.forced))
    if data.has_lot_rules:
        lot = _keep_lot_rules(data, lot, data.total - made)
    running &= lot > data.tiny
    if block.small_buckets:
        for index in range(first_route, data.ties):
            running &= ~(unready & work.resource_sets[_CHANGED, block.routes[index].resource])
        for index in range(first_route, data.ties):
            work.resource_sets[_CHANGED, block.routes[index].resource] |= running & unready
    lot = only(running, lot)

    store(work.made, item, made + lot)
    if len(routes) == 1:
        _book(work, block.routes[first_route], lot, running & unready)
    else:
        for index in routes:
            _book(work, block.routes[index], lot, running & unready)
    for index in range(data.components, after.components):
        line = block.components[index]
        store(work.used, line.item, load(work.used, line.item) + lot * line.quantity)
    return lot, (running | prepared) & ~carried


@inlined
def _fits(block: Block, work: Scratch, period: int, route: Any, unready: int, forced: int) -> Lanes:
    room = load(work.room, route.resource)
    if route.setup_time:
        room = room - only(unready, route.setup_time)
    if forced:
        room = room + only(forced, block.slots[period, route.resource].overtime)
    return room * route.speed


@inlined
def _book(work: Scratch, route: Any, lot: Lanes, setups: int) -> None:
    room = load(work.room, route.resource) - lot * route.unit_time
    if route.setup_time:
        room = room - only(setups, route.setup_time)
    store(work.room, route.resource, room)


@inlined
def _keep_lot_rules(data: Any, lot: Lanes, left: Lanes) -> Lanes:
    """Rounds down, and leaves either nothing or a minimum lot for the earlier periods."""
    partial = left - data.tiny > lot
    lot = lot - only(partial, most(lot + data.min_lot - left, 0.0))
    if data.multiple:
        lot = (lot + data.tiny) // data.multiple * data.multiple
    return only(lot + data.tiny > data.min_lot, lot)


@inlined
def _settle_carryovers(block: Block, pattern: Pattern, work: Scratch, period: int, count: int) -> None:
    """Decides who carries a setup into the period, and books the setups that the next period counts on."""
    sets = work.resource_sets
    for item in range(len(work.running)):
        work.carried_out[item], work.carried_in[item] = work.carried_in[item], 0
    for resource in range(len(work.room)):
        slot = block.slots[period, resource]
        sets[_ONCE, resource], sets[_TWICE, resource], sets[_TAKEN, resource] = slot.busy, 0, slot.taken
    for position in range(count):
        item = work.running[position]
        on = pattern.choices[period, item].on if period else ALL
        for index in range(block.items[item].routes, block.items[item].ties):
            resource = block.routes[index].resource
            sets[_TWICE, resource] |= sets[_ONCE, resource] & on
            sets[_ONCE, resource] |= on
    for turn in range(2):
        for position in range(count):
            item = work.running[position]
            choice = pattern.choices[period, item]
            lanes = choice.on & pattern.choices[period - 1, item].on if period else ALL
            lanes &= ALL if turn else choice.keeps
            if lanes and block.cells[period, item].may_carry:
                _carry(block, work, item, lanes)
    for resource in range(len(work.room)):
        sets[_CHANGED, resource] = block.slots[period, resource].busy
    for position in range(count):
        item = work.running[position]
        prepared = work.carried_out[item] & ~work.carried_in[item]
        if prepared:
            for index in range(block.items[item].routes, block.items[item].ties):
                route = block.routes[index]
                store(work.room, route.resource, load(work.room, route.resource) - only(prepared, route.setup_time))
                sets[_CHANGED, route.resource] |= prepared


@inlined
def _carry(block: Block, work: Scratch, item: int, lanes: int) -> None:
    sets, start, end = work.resource_sets, block.items[item].routes, block.items[item].ties
    for index in range(start, end):
        resource = block.routes[index].resource
        lanes &= ~(sets[_TAKEN, resource] | (work.carried_out[item] & sets[_TWICE, resource]))
    for index in range(start, end):
        sets[_TAKEN, block.routes[index].resource] |= lanes
    work.carried_in[item] |= lanes


@inlined
def _negative_stock(block: Block, now: Decoded, work: Scratch, period: int, top: int) -> tuple[Lanes, Lanes]:
    """The cost of planned backlog, and the worth of what is missing against the rules."""
    backlog = broken = only(0, 0.0)
    for index in range(block.first_check[period], block.first_check[period + 1]):
        check = block.checks[index]
        used = _used_from(now, work, check.item, check.period, period, top)
        lack = load(work.made, check.item) * check.own - (used + check.offset)
        lack = only(lack > block.items[check.item].tiny * 4, lack * check.price)
        if check.is_rule:
            broken = broken + lack
        else:
            backlog = backlog + lack
    if not period:
        for item in block.movable:
            data = block.items[item]
            unmade = data.total - load(work.made, item)
            broken = broken + only(unmade > data.tiny * 4, unmade * data.worth + data.setup_cost)
    return backlog, broken
