"""The lots of a resource and period in running order, and the setups that follow from it."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import make_stale, next_in_use, touch_lot, touch_queue, touch_slot
from solver.search.general.upkeep.prices import marginal_cost
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE


@inlined
def route_before(plant: Plant, state: State, resource: int, period: int) -> int:
    """What the resource is set up for when the period begins."""
    if not plant.has_carryover:
        return NOWHERE
    data = plant.resources[resource]
    for earlier in range(period - 1, -1, -1):
        if state.slots[resource, earlier].lots:
            return state.queues[earlier, data.queue + state.slots[resource, earlier].lots - 1]
    return data.initial


@inlined
def route_after(plant: Plant, state: State, resource: int, period: int) -> int:
    """The first lot after the period, if its setup depends on this one's last."""
    later = next_in_use(state, resource, period) if plant.has_carryover else NOWHERE
    return NOWHERE if later == NOWHERE else state.queues[later, plant.resources[resource].queue]


@inlined
def changeover(plant: Plant, resource: int, before: int, after: int) -> tuple[float, float]:
    """The hours of a setup between two routes, and its cost on top."""
    data, route = plant.resources[resource], plant.routes[after]
    if before == NOWHERE or not data.is_sequenced:
        return route.setup_time, 0.0
    found = plant.changeovers[data.matrix + plant.routes[before].kind * data.kinds + route.kind]
    return (route.setup_time if found.time < 0 else found.time), found.cost


@inlined
def link_cost(plant: Plant, resource: int, before: int, after: int, hour_price: float) -> float:
    """Of running one route after the other. The same one twice is a carryover."""
    if after in (NOWHERE, before):
        return 0.0
    hours, cost = changeover(plant, resource, before, after)
    return plant.routes[after].setup_cost + cost + hour_price * hours


@inlined
def join(plant: Plant, state: State, work: Scratch, route: int, period: int, goes_last: bool) -> None:
    resource = plant.routes[route].resource
    slot, data = touch_queue(plant, state, work, resource, period), plant.resources[resource]
    place = slot.lots
    if slot.lots and data.is_ordered and not goes_last:
        is_any = uniform(work) < odds.ANY_PLACE
        place = draw(work, slot.lots + 1) if is_any else _best_place(plant, state, work, route, period)
    for later in range(data.queue + slot.lots, data.queue + place, -1):
        state.queues[period, later] = state.queues[period, later - 1]
    state.queues[period, data.queue + place] = route
    slot.lots += 1


@inlined
def _best_place(plant: Plant, state: State, work: Scratch, route: int, period: int) -> int:
    resource = plant.routes[route].resource
    slot, data = state.slots[resource, period], plant.resources[resource]
    price = data.tidiness + marginal_cost(slot)
    if data.crew != NOWHERE:
        price += marginal_cost(state.slots[data.crew, period])
    before, best, least, tie = route_before(plant, state, resource, period), 0, math.inf, 1e-9 * (draw(work, 2) - 0.5)
    for place in range(slot.lots + 1):
        is_inside = place < slot.lots
        after = state.queues[period, data.queue + place] if is_inside else route_after(plant, state, resource, period)
        cost = link_cost(plant, resource, before, route, price) + link_cost(plant, resource, route, after, price)
        cost += tie * place - link_cost(plant, resource, before, after, price)
        if cost < least:
            best, least = place, cost
        before = after
    return best


@inlined
def leave(plant: Plant, state: State, work: Scratch, route: int, period: int) -> None:
    resource = plant.routes[route].resource
    slot, first = touch_queue(plant, state, work, resource, period), plant.resources[resource].queue
    slot.lots -= 1
    for place in range(first + place_of(plant, state, route, period), first + slot.lots):
        state.queues[period, place] = state.queues[period, place + 1]


@inlined
def place_of(plant: Plant, state: State, route: int, period: int) -> int:
    first, place = plant.resources[plant.routes[route].resource].queue, 0
    while state.queues[period, first + place] != route:
        place += 1
    return place


@inlined
def set_up(plant: Plant, state: State, work: Scratch, way: int, period: int, is_set_up: bool) -> None:
    """Books a setup that comes or goes. Resources with changeovers work out its hours later."""
    lot, data, sign = touch_lot(state, work, way, period), plant.ways[way], 2 * is_set_up - 1
    lot.is_set_up = is_set_up
    work.move[0].change += sign * data.setup_cost
    work.move[0].faults += sign * is_too_small(plant, way, lot.quantity)
    for index in range(data.routes, plant.ways[way + 1].routes):
        route = plant.routes[index]
        resource = plant.resources[route.resource]
        if resource.is_sequenced or (resource.holds and plant.has_small_buckets):
            make_stale(state, work, route.resource, period)
        if not resource.is_sequenced:
            book_setup_hours(plant, state, work, route.resource, period, sign * route.setup_time)


@inlined
def is_too_small(plant: Plant, way: int, quantity: float) -> int:
    return 1 if quantity < plant.ways[way].min_after_setup * (1 - 1e-9) else 0


@inlined
def book_setup_hours(plant: Plant, state: State, work: Scratch, resource: int, period: int, hours: float) -> None:
    if hours:
        touch_slot(state, work, resource, period).load += hours
        if plant.resources[resource].crew != NOWHERE:
            touch_slot(state, work, plant.resources[resource].crew, period).load += hours


@inlined
def settle_setups(plant: Plant, state: State, work: Scratch) -> None:
    """Works out what is carried into each stale slot, and its changeovers."""
    move = work.move[0]
    while move.stale:
        move.stale -= 1
        resource, period = work.stale[move.stale, 0], work.stale[move.stale, 1]
        slot, data = state.slots[resource, period], plant.resources[resource]
        before, hours, cost, setups = route_before(plant, state, resource, period), 0.0, 0.0, 0
        for place in range(slot.lots):
            route = state.queues[period, data.queue + place]
            way = plant.routes[route].way
            is_set_up = route != before or not _is_carried(plant, state, way, period)
            if is_set_up != state.lots[way, period].is_set_up:
                set_up(plant, state, work, way, period, is_set_up)
            if is_set_up:
                own_hours, own_cost = changeover(plant, resource, before, route)
                hours, cost, setups = hours + own_hours, cost + own_cost + data.tidiness * own_hours, setups + 1
            before = route
        slot.is_stale = False
        if data.is_sequenced:
            book_setup_hours(plant, state, work, resource, period, hours - slot.changeover_hours)
            move.change += cost - slot.changeover_cost
            slot.changeover_hours, slot.changeover_cost = hours, cost
        if plant.has_small_buckets:
            too_many = max(0, setups - (not slot.is_disturbed))
            move.faults += too_many - slot.too_many
            slot.too_many = too_many


@inlined
def _is_carried(plant: Plant, state: State, way: int, period: int) -> bool:
    """It comes first on all its resources, after its own last lot. No production order may have come between."""
    for route in range(plant.ways[way].routes, plant.ways[way + 1].routes):
        resource = plant.routes[route].resource
        data = plant.resources[resource]
        if not data.holds:
            continue
        if state.queues[period, data.queue] != route or route_before(plant, state, resource, period) != route:
            return False
        if state.slots[resource, period].is_booked:
            return False
        for earlier in range(period - 1, -1, -1):
            slot = state.slots[resource, earlier]
            if slot.is_booked or (slot.is_disturbed and slot.lots <= 1):
                return False
            if slot.lots:
                break
    return True
