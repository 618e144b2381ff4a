"""One item's lots: listing them, laying them out anew by the rules, and letting its components follow."""

import math

from solver.run.compiled import inlined
from solver.search import tuning
from solver.search.chance import draw, uniform
from solver.search.records import NOWHERE, Array
from solver.search.shift.hours import book, settle_carryovers
from solver.search.shift.pricing import stock_cost
from solver.search.shift.records import BOOKINGS, LOTS, QUEUED, ROWS, Plant, Scratch, State

LEAN, FOLLOW, ABSORB = range(3)


@inlined
def save(state: State, work: Scratch, item: int) -> int:
    """Keeps the item's rows as they are, and returns their place."""
    place = work.counts[ROWS]
    work.counts[ROWS] += 1
    saved = work.saved[place]
    saved.item, saved.first, saved.end, saved.moved_from, saved.moved_to = (
        item,
        state.made.shape[1],
        0,
        NOWHERE,
        NOWHERE,
    )
    for period in range(state.made.shape[1]):
        work.saved_made[place, period] = state.made[item, period]
        work.saved_used[place, period] = state.used[item, period]
    return place


@inlined
def undo(state: State, work: Scratch) -> None:
    for place in range(work.counts[ROWS] - 1, -1, -1):
        item = work.saved[place].item
        for period in range(max(0, work.saved[place].first), work.saved[place].end):
            state.made[item, period] = work.saved_made[place, period]
            state.used[item, period] = work.saved_used[place, period]
    for place in range(work.counts[BOOKINGS] - 1, -1, -1):
        booking = work.bookings[place]
        slot = state.slots[booking.resource, booking.period]
        slot.load, slot.lots, slot.holder = booking.load, booking.lots, booking.holder


@inlined
def list_lots(state: State, work: Scratch, item: int) -> int:
    """Fills `when` and `upto`, with the horizon's end after the last."""
    count, before = 0, 0.0
    for period in range(state.made.shape[1]):
        made = state.made[item, period]
        work.when[count], work.upto[count] = period, made
        count += made > before
        before = made
    work.when[count], work.counts[LOTS] = state.made.shape[1], count
    return count


@inlined
def insert(work: Scratch, at: int, period: int, upto: float) -> None:
    for place in range(work.counts[LOTS], at - 1, -1):
        work.when[place + 1], work.upto[place + 1] = work.when[place], work.upto[place]
    work.when[at], work.upto[at] = period, upto
    work.counts[LOTS] += 1


@inlined
def remove(work: Scratch, at: int) -> None:
    for place in range(at, work.counts[LOTS]):
        work.when[place], work.upto[place] = work.when[place + 1], work.upto[place + 1]
    work.counts[LOTS] -= 1


@inlined
def covering(work: Scratch, period: int) -> int:
    """The last lot that has arrived by the period; -1 if none has."""
    at = 0
    while work.when[at] <= period and at < work.counts[LOTS]:
        at += 1
    return at - 1


@inlined
def wanted(plant: Plant, used: Array, row: int, item: int, period: int) -> float:
    """What must have been made by the period for everything to be on time and the safety stock to be there."""
    cell = plant.cells[item, period]
    return used[row, period] + cell.due - cell.given + plant.items[item].safety_stock


@inlined
def move_lot(work: Scratch, at: int, period: int) -> None:
    """A lot that meets or passes a neighbour joins it."""
    while at and work.when[at - 1] >= period:
        remove(work, at - 1)
        at -= 1
    while at + 1 < work.counts[LOTS] and work.when[at + 1] <= period:
        remove(work, at)
    work.when[at] = period


@inlined
def rewrite(plant: Plant, state: State, work: Scratch, place: int) -> float:
    """Lays out the listed lots of the saved item, and queues its components. Returns the change in cost."""
    return _book(plant, state, work, place) if _lay_out(plant, state, work, place) else math.inf


@inlined
def follow(plant: Plant, state: State, work: Scratch, place: int, usual: float) -> None:
    """Lists a component's lots for its parents' new ones. Each keeps its surplus, drops it, or uses it up.

    Which of these, it mostly takes from the move's `usual` draw.
    """
    luck = uniform(work) if uniform(work) < tuning.OWN_MODE else usual
    mode = LEAN if luck < tuning.LEAN_MODE else ABSORB if luck > 1 - tuning.ABSORBING_MODE else FOLLOW
    saved, old = work.saved[place], work.saved_used
    item, source, target = saved.item, saved.moved_from, saved.moved_to
    data, count = plant.items[item], list_lots(state, work, item)
    low, high = saved.first - 1, saved.end
    if target != NOWHERE:
        low, high = min(low, target - 1), max(high, target + 1)
    if source != NOWHERE:
        low, high = min(low, source - 1), max(high, source + 1)
    lowest, highest = max(0, covering(work, low)), covering(work, high - 1)
    for at in range(lowest, highest + 1):  # for now the surplus
        work.upto[at] -= wanted(plant, old, place, item, work.when[at + 1] - 1)
    is_in_step = (
        source != target and uniform(work) < tuning.IN_STEP and _keep_in_step(plant, work, item, source, target)
    )
    if not is_in_step:
        saved.moved_from = saved.moved_to = NOWHERE
    for at in range(lowest, highest + 1 + work.counts[LOTS] - count):
        end = work.when[at + 1] - 1
        need, surplus = wanted(plant, state.used, item, item, end), work.upto[at]
        if mode == ABSORB and not is_in_step:
            work.upto[at] = max(work.saved_made[place, end], need + min(surplus, 0.0))
        elif mode == LEAN or surplus < max(data.multiple, data.min_lot):
            work.upto[at] = need + min(surplus, 0.0)
        else:
            work.upto[at] = need + surplus
    if saved.first < work.when[0]:
        _cover_the_start(plant, state, work, place)


@inlined
def _keep_in_step(plant: Plant, work: Scratch, item: int, source: int, target: int) -> bool:
    """Drops, moves or adds the lot that goes with the parent's, if there is one."""
    at = covering(work, source)
    has_lot = at >= 0 and work.when[at] == source
    if target == NOWHERE:
        if has_lot and at:
            work.upto[at - 1] = work.upto[at]
            remove(work, at)
        return has_lot and at > 0
    if not plant.cells[item, target].allowed:
        return False
    if has_lot:
        move_lot(work, at, target)
        return True
    at = covering(work, target)
    if source != NOWHERE or (at >= 0 and work.when[at] == target):
        return False
    insert(work, at + 1, target, work.upto[at] if at >= 0 else 0.0)
    return True


@inlined
def _cover_the_start(plant: Plant, state: State, work: Scratch, place: int) -> None:
    """Where the opening stock now runs out before the first lot, that lot comes earlier or another comes before it."""
    item = work.saved[place].item
    data, first = plant.items[item], work.when[0]
    dips = draw(work, 4) == 0
    for period in range(max(0, work.saved[place].first), first):
        need = wanted(plant, state.used, item, item, period)
        is_missing = state.used[item, period] - plant.cells[item, period].given > data.tiny
        was = max(0.0, wanted(plant, work.saved_used, place, item, period) - work.saved_made[place, period])
        if is_missing or (not dips and need > was + data.tiny and plant.cells[item, period].allowed):
            while period and not plant.cells[item, period].allowed:
                period -= 1
            if work.counts[LOTS] and draw(work, 3):
                work.when[0] = period
            else:
                insert(work, 0, period, wanted(plant, state.used, item, item, first - 1))
            return


@inlined
def _lay_out(plant: Plant, state: State, work: Scratch, place: int) -> bool:
    """Writes the listed lots, raised to what parents use and to the lot rules. False if parents cannot be served."""
    saved = work.saved[place]
    item, first_use, end_of_use = saved.item, saved.first, saved.end
    data, made, start = plant.items[item], 0.0, 0
    for at in range(-1, work.counts[LOTS]):
        end, upto = work.when[at + 1], work.upto[at] if at >= 0 else 0.0
        if start == end:
            continue
        is_same = work.saved_made[place, start] == upto == work.saved_made[place, end - 1]
        is_same &= made == (work.saved_made[place, start - 1] if start else 0.0)
        if is_same and not (start < end_of_use and first_use < end):
            made, start = upto, end
            continue
        for period in range(max(0, start), end):
            upto = max(upto, state.used[item, period] - plant.cells[item, period].given)
        if upto - made > 4 * data.tiny:
            if at < 0 or not plant.cells[item, start].allowed:
                return False
            lot = max(upto - made, data.min_lot)
            made += math.ceil((lot - data.tiny) / data.multiple) * data.multiple if data.multiple else lot
            if abs(made - work.saved_made[place, end - 1]) < data.tiny:
                made = work.saved_made[place, end - 1]
        if made != work.saved_made[place, start] or made != work.saved_made[place, end - 1]:
            saved.first, saved.end = min(saved.first, start), max(saved.end, end)
            for period in range(max(0, start), end):
                state.made[item, period] = made
        start = end
    return True


@inlined
def _book(plant: Plant, state: State, work: Scratch, place: int) -> float:
    """Prices the item's new rows against its saved ones, and books the difference on resources and components."""
    saved, horizon = work.saved[place], state.made.shape[1]
    item, first, end = saved.item, max(0, saved.first), saved.end
    data, after = plant.items[item], plant.items[item + 1]
    change = stock_cost(plant, work, item, state.made, state.used, item, first, end)
    change -= stock_cost(plant, work, item, work.saved_made, work.saved_used, place, first, end)
    while first < end and state.made[item, first] == work.saved_made[place, first]:
        first += 1
    while first < end and state.made[item, end - 1] == work.saved_made[place, end - 1]:
        end -= 1
    if first >= end:
        return change
    booked = work.counts[BOOKINGS]
    for period in range(first, min(end + 1, horizon)):
        new = state.made[item, period] - (state.made[item, period - 1] if period else 0.0)
        old = work.saved_made[place, period] - (work.saved_made[place, period - 1] if period else 0.0)
        cell, more = plant.cells[item, period], (new > 0) - (old > 0)
        if not more and abs(new - old) <= data.tiny / 16:
            continue
        change += more * cell.charge
        for index in range(data.routes, after.routes):
            route, start = plant.routes[index], period - data.lead_time
            hours = route.unit_time * (new - old) + route.setup_time * more * cell.needs_setup
            change += book(state, work, route.resource, start, hours)
            state.slots[route.resource, start].lots += more
    if plant.moves_carryovers:
        change += settle_carryovers(plant, state, work, item, booked, work.counts[BOOKINGS])
    for index in range(data.components, after.components):
        line = plant.components[index]
        own = work.saved[_enqueue(state, work, line.item, place, data.lead_time)]
        since, until = max(0, first - data.lead_time), horizon if end == horizon else end - data.lead_time
        own.first, own.end = min(own.first, since), max(own.end, until)
        for period in range(since, until):
            arrival = min(period + data.lead_time, horizon - 1)
            state.used[line.item, period] += line.quantity * (
                state.made[item, arrival] - work.saved_made[place, arrival]
            )
    return change


@inlined
def _enqueue(state: State, work: Scratch, item: int, parent: int, lead_time: int) -> int:
    """Returns its place among the saved, where it learns where its parent's lot went. The queue ends with the next."""
    at = work.counts[QUEUED]
    while at and work.saved[work.queue[at - 1]].item < item:
        at -= 1
    if not (at and work.saved[work.queue[at - 1]].item == item):
        for later in range(work.counts[QUEUED], at, -1):
            work.queue[later] = work.queue[later - 1]
        work.queue[at] = save(state, work, item)
        work.counts[QUEUED] += 1
        at += 1
    own, step = work.saved[work.queue[at - 1]], work.saved[parent]
    if step.moved_from != step.moved_to:
        own.moved_from = max(NOWHERE, step.moved_from - lead_time) if step.moved_from != NOWHERE else NOWHERE
        own.moved_to = max(NOWHERE, step.moved_to - lead_time) if step.moved_to != NOWHERE else NOWHERE
    return work.queue[at - 1]
