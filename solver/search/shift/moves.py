"""The moves. Each edits the listed lots of one item, and says whether it could."""

import math

from solver.run.compiled import inlined
from solver.search import tuning
from solver.search.chance import draw, uniform
from solver.search.hours import marginal_cost
from solver.search.records import NO_LIMIT, NOWHERE
from solver.search.shift.records import BOOKINGS, LOTS, Plant, Scratch, State
from solver.search.shift.rows import covering, insert, move_lot, remove, wanted


@inlined
def edit(plant: Plant, state: State, work: Scratch, place: int, period: int) -> bool:
    item, luck = work.saved[place].item, uniform(work)
    at = covering(work, period)
    if luck < tuning.ADDING or not work.counts[LOTS]:
        return _add(plant, state, work, place, at, period)
    at = max(at, 0)
    if luck < tuning.ADDING + tuning.DROPPING:
        _drop(plant, state, work, place, at)
        return True
    if luck < tuning.ADDING + tuning.DROPPING + tuning.SHIFTING:
        return _shift(plant, state, work, place, at)
    return _resize(plant, state, work, item, at)


@inlined
def _before(work: Scratch, at: int) -> float:
    return work.upto[at - 1] if at > 0 else 0.0


@inlined
def _add(plant: Plant, state: State, work: Scratch, place: int, at: int, period: int) -> bool:
    """The new lot takes from the one before it, from the one after it, or from both."""
    item = work.saved[place].item
    if not plant.cells[item, period].allowed or (at >= 0 and work.when[at] == period):
        return False
    end, had, luck = work.when[at + 1] - 1, _before(work, at + 1), uniform(work)
    need, upto = wanted(plant, state.used, item, item, end), had
    if need > had + plant.items[item].tiny and (at < 0 or luck < 0.5):
        upto = had + (need - had) * min(1.0, 1.5 * uniform(work))
    elif at < 0 or luck < 0.15:
        if at + 1 == work.counts[LOTS]:
            return False
        upto = had + (work.upto[at + 1] - had) * uniform(work)
    if at >= 0 and (upto == had or draw(work, 2)):
        until = wanted(plant, state.used, item, item, period - 1)
        luck = uniform(work)
        if luck < 0.4:
            kept = until + had - need
        elif luck < 0.7:
            kept = until
        else:
            kept = had - uniform(work) * (had - _before(work, at))
        work.upto[at] = min(had, kept)
    insert(work, at + 1, period, upto)
    work.saved[place].moved_to = period
    return True


@inlined
def _drop(plant: Plant, state: State, work: Scratch, place: int, at: int) -> None:
    """Its quantity goes to the lot before, to the lot after, or to both."""
    item, luck = work.saved[place].item, uniform(work)
    work.saved[place].moved_from = work.when[at]
    if at and luck < 0.55:
        work.upto[at - 1] = work.upto[at]
    elif at and luck < 0.7:
        work.upto[at - 1] += (work.upto[at] - work.upto[at - 1]) * uniform(work)
    elif at and luck < 0.85:
        until = work.when[at] + draw(work, work.when[at + 1] - work.when[at])
        work.upto[at - 1] = max(work.upto[at - 1], wanted(plant, state.used, item, item, until))
    remove(work, at)


@inlined
def _shift(plant: Plant, state: State, work: Scratch, place: int, at: int) -> bool:
    """The lot before keeps its size, or its surplus."""
    item, source, luck = work.saved[place].item, work.when[at], draw(work, 10)
    target = source + (1 + (luck > 7)) * (2 * (luck & 1) - 1)
    if not 0 <= target < state.made.shape[1] or not plant.cells[item, target].allowed:
        return False
    if at and target and draw(work, 3):
        work.upto[at - 1] += wanted(plant, state.used, item, item, target - 1) - wanted(
            plant, state.used, item, item, source - 1
        )
    move_lot(work, at, target)
    work.saved[place].moved_from, work.saved[place].moved_to = source, target
    return True


@inlined
def _resize(plant: Plant, state: State, work: Scratch, item: int, at: int) -> bool:
    """Makes more or less in this lot, and that much less or more in a later one, or never."""
    data, count, luck = plant.items[item], work.counts[LOTS], uniform(work)
    last = at if uniform(work) < tuning.TO_NEXT_LOT else at + draw(work, count - at)
    routes = plant.items[item + 1].routes - data.routes
    if luck < tuning.TO_NEED:
        until = work.when[last + 1] - 1 - (draw(work, 4) == 0)
        more = wanted(plant, state.used, item, item, max(0, until)) - work.upto[last]
        more -= data.safety_stock * (draw(work, 4) == 0)
    elif luck < tuning.TO_NEED + tuning.TO_ROOM and routes:
        route, side = plant.routes[data.routes + draw(work, routes)], draw(work, 2) if last + 1 < count else 0
        slot = state.slots[route.resource, work.when[last + 1 if side else at] - data.lead_time]
        spare = (slot.limit if slot.limit < NO_LIMIT and draw(work, 2) else slot.room) - slot.load
        more = spare * (1 - 2 * side) / max(route.unit_time, 1e-30)
        if data.multiple:
            more = (
                math.ceil(more / data.multiple - 1e-9) if side else math.floor(more / data.multiple + 1e-9)
            ) * data.multiple
    else:
        more = data.usual * tuning.LARGEST_STEP * math.exp(-tuning.STEP_RANGE * uniform(work))
        if data.multiple:
            more = math.ceil(more / data.multiple) * data.multiple
        more *= 2 * draw(work, 2) - 1
    if not data.tiny < abs(more) < 1e3 * data.usual + 4 * (data.min_lot + data.multiple):
        return False
    for each in range(at, last + 1):
        work.upto[each] += more
    return True


@inlined
def most_pressed(state: State, work: Scratch) -> int:
    """The booking of the move so far whose resource is hardest pressed by it; NOWHERE if none is."""
    found, most = NOWHERE, 0.0
    for index in range(work.counts[BOOKINGS]):
        booking = work.bookings[index]
        slot = state.slots[booking.resource, booking.period]
        added = slot.load - booking.load
        own_rise = slot.stiffness * added + slot.wall + slot.overtime_cost - slot.soft
        pressure = max(added, 0.0) * min(marginal_cost(slot) - slot.price, own_rise)
        if pressure > most:
            found, most = index, pressure
    return found


@inlined
def rival(plant: Plant, state: State, work: Scratch, resource: int, period: int) -> int:
    """An item other than the move's first that has a lot on the resource in the period."""
    start, count = plant.first_on[resource], plant.first_on[resource + 1] - plant.first_on[resource]
    offset = draw(work, count)
    for _ in range(count):
        offset = offset + 1 if offset + 1 < count else 0
        item = plant.on_resource[start + offset]
        arrival = period + plant.items[item].lead_time
        is_other = item != work.saved[0].item and arrival < state.made.shape[1]
        if is_other and state.made[item, arrival] > (state.made[item, arrival - 1] if arrival else 0.0):
            return item
    return NOWHERE


@inlined
def give_way(plant: Plant, state: State, work: Scratch, place: int, index: int) -> bool:
    """Takes the hours that a booking has added off this item's lot there, to its neighbour or a new period."""
    item, booking = work.saved[place].item, work.bookings[index]
    data, slot = plant.items[item], state.slots[booking.resource, booking.period]
    at, unit_time = covering(work, booking.period + data.lead_time), 1e-30
    for each in range(data.routes, plant.items[item + 1].routes):
        unit_time += plant.routes[each].unit_time * (plant.routes[each].resource == booking.resource)
    luck = uniform(work)
    if luck < tuning.RIVAL_SHIFTS:
        return _shift(plant, state, work, place, at)
    limit = slot.limit if slot.load > slot.limit else slot.room
    hours = slot.load - (max(booking.load, limit) if draw(work, 2) else booking.load)
    less = hours / unit_time
    less = min(
        math.ceil(less / data.multiple) * data.multiple if data.multiple else less, work.upto[at] - _before(work, at)
    )
    if at and draw(work, 2):
        work.upto[at - 1] += less
    else:
        work.upto[at] -= less
    return less > data.tiny
