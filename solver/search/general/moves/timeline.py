"""The move across periods: a stretch of a resource's time is run in another order, and cut into periods anew."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.moves.orders import ordered_resource
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import propose
from solver.search.general.upkeep.queues import changeover, link_cost, route_after, route_before
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.general.upkeep.sizing import rounded_down
from solver.search.records import NO_LIMIT, NOWHERE

_OLD, _NEW = range(2)


@inlined
def rerun(plant: Plant, state: State, work: Scratch, way: int, period: int, allowance: float) -> None:
    resource = ordered_resource(plant, work, way)
    if resource == NOWHERE or state.slots[resource, period].room >= NO_LIMIT:
        return
    horizon = state.lots.shape[1]
    span = int(math.exp(uniform(work) * math.log(min(odds.MOST_PERIODS, horizon))))
    first = max(0, period - span * draw(work, 2))
    last = min(first + span, horizon - 1)
    count = _list_pieces(plant, state, work, resource, first, last)
    if count < 2 or not _shuffle(work, count, state.slots[resource, first].lots, state.slots[resource, last].lots):
        return
    before, after = route_before(plant, state, resource, first), route_after(plant, state, resource, last)
    estimate = _links(plant, work, _NEW, count, resource, before, after)
    estimate -= _links(plant, work, _OLD, count, resource, before, after)
    for index in range(count):
        piece = work.pieces[_OLD, index]
        if piece.route != NOWHERE:
            propose(work, plant.routes[piece.route].way, piece.period, 0.0, False)
    estimate += _cut_into_periods(plant, state, work, count, resource, first, last)
    work.move[0].in_step = 0.0
    if estimate > allowance and uniform(work) < odds.TRUST_ESTIMATE:
        work.move[0].edits = 0


@inlined
def _list_pieces(plant: Plant, state: State, work: Scratch, resource: int, first: int, last: int) -> int:
    count, queue = 0, plant.resources[resource].queue
    for period in range(first, last + 1):
        slot = state.slots[resource, period]
        for place in range(slot.lots):
            piece, route = work.pieces[_OLD, count], state.queues[period, queue + place]
            piece.route, piece.period = route, period
            piece.amount = state.lots[plant.routes[route].way, period].quantity
            count += 1
        if slot.load < slot.room * (1 - 1e-9):
            piece = work.pieces[_OLD, count]
            piece.route, piece.period, piece.amount = NOWHERE, period, slot.room - slot.load
            count += 1
    return count


@inlined
def _shuffle(work: Scratch, count: int, in_first: int, in_last: int) -> bool:
    """A few runs at one end go to the other, or change places with a few there."""
    start, end = draw(work, max(1, in_first)), count - draw(work, max(1, in_last))
    if uniform(work) < odds.BETWEEN_RUNS and start + 1 < end:
        start, end = _run_end(work, start, 1, end - 1), _run_end(work, end - 1, -1, start) + 1
    head, tail, luck = start, end, uniform(work)
    while luck < 0.5 + odds.EXCHANGING / 2 and head < end and (head == start or draw(work, 3) == 0):
        head = _run_end(work, head, 1, end) if uniform(work) < odds.BETWEEN_RUNS else head + 1
    while luck > 0.5 - odds.EXCHANGING / 2 and tail > head and (tail == end or draw(work, 3) == 0):
        tail = _run_end(work, tail - 1, -1, head - 1) + 1 if uniform(work) < odds.BETWEEN_RUNS else tail - 1
    if (head > start) + (tail > head) + (end > tail) < 2:
        return False
    at = _copy(work, 0, 0, start)
    at = _copy(work, _copy(work, _copy(work, at, tail, end), head, tail), start, head)
    return _copy(work, at, end, count) == count


@inlined
def _run_end(work: Scratch, at: int, step: int, stop: int) -> int:
    """The next piece in that direction that is of another route."""
    route = work.pieces[_OLD, at].route
    while at != stop and work.pieces[_OLD, at].route == route:
        at += step
    return at


@inlined
def _copy(work: Scratch, at: int, start: int, end: int) -> int:
    for index in range(end - start):
        work.pieces[_NEW, at + index] = work.pieces[_OLD, start + index]
    return at + end - start


@inlined
def _links(plant: Plant, work: Scratch, row: int, count: int, resource: int, before: int, after: int) -> float:
    total = 0.0
    for index in range(count):
        route = work.pieces[row, index].route
        if route != NOWHERE:
            total, before = total + link_cost(plant, resource, before, route, 0.0), route
    return total + link_cost(plant, resource, before, after, 0.0)


@inlined
def _cut_into_periods(
    plant: Plant, state: State, work: Scratch, count: int, resource: int, period: int, last: int
) -> float:
    """Proposes the new pieces, each period as full as it may be or was. Returns about what holding they add."""
    before, opening, holding = route_before(plant, state, resource, period), work.move[0].edits, 0.0
    left = max(state.slots[resource, period].room, state.slots[resource, period].load)
    for index in range(count):
        piece = work.pieces[_NEW, index]
        amount = piece.amount
        while amount > 0:
            if piece.route == NOWHERE:
                part = amount if period == last or amount < left + 1e-9 else max(left, 0.0)
                left -= part
            else:
                route = plant.routes[piece.route]
                hours = 0.0 if before == piece.route else changeover(plant, resource, before, piece.route)[0]
                part = _part(plant, piece.route, amount, math.inf if period == last else left - hours, before)
                if part:
                    _add(work, opening, route.way, period, part)
                    left, before = left - hours - part * route.mean_time, piece.route
                    holding += plant.items[plant.ways[route.way].item].holding_cost * part * (piece.period - period)
            amount -= part
            if amount > 0:
                period, opening = period + 1, work.move[0].edits
                left = max(state.slots[resource, period].room, state.slots[resource, period].load)
                before = before if plant.has_carryover else NOWHERE
    return holding


@inlined
def _part(plant: Plant, route: int, amount: float, hours: float, before: int) -> float:
    """Of a piece, in these hours. It leaves no sliver on either side."""
    way = plant.routes[route].way
    data, fits = plant.ways[way], (hours + 1e-9) / (plant.routes[route].mean_time + 1e-30)
    if fits >= amount * 0.98:
        return amount
    part = rounded_down(plant, way, min(max(fits, 0.0), amount - data.min_lot))
    least = max(data.min_lot, amount * 0.02, data.min_after_setup * (before != route))
    return part if part >= least else 0.0


@inlined
def _add(work: Scratch, opening: int, way: int, period: int, quantity: float) -> None:
    """A way has one lot a period, and `opening` is the period's first."""
    for index in range(opening, work.move[0].edits):
        if work.edits[index].way == way:
            work.edits[index].quantity += quantity
            return
    propose(work, way, period, quantity, True)
