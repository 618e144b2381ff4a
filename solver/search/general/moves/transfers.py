"""Moves that pass a quantity from one of an item's lots to another, in any period and by any way."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import propose
from solver.search.general.upkeep.prices import batches_in, marginal_cost
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.general.upkeep.sizing import least_lot, rounded_down, rounded_up
from solver.search.records import NO_LIMIT, NOWHERE


@inlined
def lot_near(plant: Plant, state: State, work: Scratch, item: int, period: int, step: int, but: int) -> tuple[int, int]:
    """The way and period of the item's next free lot from the period on, there with any way `but` one."""
    first, count = plant.items[item].ways, plant.items[item + 1].ways - plant.items[item].ways
    way = first + draw(work, count)
    while 0 <= period < state.lots.shape[1]:
        for _ in range(count):
            if state.lots[way, period].is_on and state.lots[way, period].is_free and way != but:
                return way, period
            way = way + 1 if way + 1 < first + count else first
        period, but = period + step, NOWHERE
    return NOWHERE, NOWHERE


@inlined
def place_near(plant: Plant, work: Scratch, way: int, period: int) -> tuple[int, int]:
    """Another way or period for a lot, which may lie outside the horizon."""
    item = plant.ways[way].item
    first, count = plant.items[item].ways, plant.items[item + 1].ways - plant.items[item].ways
    distance = _distance(plant, work)
    if count > 1 and uniform(work) < odds.OTHER_WAY:
        other = first + (way - first + 1 + draw(work, count - 1)) % count
        way, period, distance = other, period + plant.ways[way].lead_time - plant.ways[other].lead_time, distance - 1
    return way, period + distance * (2 * draw(work, 2) - 1)


@inlined
def _distance(plant: Plant, work: Scratch) -> int:
    """In periods. Where resources are full, the nearest free hours may be far away."""
    if uniform(work) < odds.FAR:
        return 1 + draw(work, plant.cells.shape[1])
    return 1 + int(-1.2 * math.log(uniform(work)))


@inlined
def is_free(state: State, way: int, period: int) -> bool:
    return way != NOWHERE and 0 <= period < state.lots.shape[1] and state.lots[way, period].is_free


@inlined
def transfer(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """From the lot to a neighbour or a new lot, or else it alone is made larger or smaller."""
    luck, quantity = uniform(work), state.lots[way, period].quantity
    if luck > odds.TO_NEIGHBOUR + odds.TO_NEW_LOT:
        return _resize(plant, state, work, way, period)
    to_way, to_period = _target(plant, state, work, way, period, luck < odds.TO_NEIGHBOUR)
    if not is_free(state, to_way, to_period):
        return None
    luck, amount = uniform(work), 0.0
    if plant.ways[way].batch + plant.ways[to_way].batch < math.inf and uniform(work) < odds.BY_BATCH:
        amount = _batch_share(plant, state, work, way, period, to_way, to_period)
    elif luck < odds.WHOLE:
        amount = quantity
    elif luck < odds.WHOLE + odds.TO_STOCK:
        arrival, to_arrival = period + plant.ways[way].lead_time, to_period + plant.ways[to_way].lead_time
        spare = _spare(plant, state, work, way, min(arrival, to_arrival), max(arrival, to_arrival))
        amount = rounded_down(plant, way, spare) if arrival < to_arrival else rounded_up(plant, way, -spare)
    elif luck < odds.WHOLE + odds.TO_STOCK + odds.TO_ROOM:
        fits = (
            _fits(plant, state, work, to_way, to_period) if draw(work, 2) else -_fits(plant, state, work, way, period)
        )
        amount = rounded_down(plant, way, min(fits, quantity))
    if amount <= plant.items[plant.ways[way].item].tiny:
        amount = rounded_up(plant, way, quantity * math.exp(-odds.STEP_RANGE * uniform(work)))
    return pass_on(plant, state, work, way, period, to_way, to_period, amount)


@inlined
def _batch_share(
    plant: Plant, state: State, work: Scratch, way: int, period: int, to_way: int, to_period: int
) -> float:
    """What rids the lot of its last batch, or fills the other's."""
    giver, taker, has = plant.ways[way], plant.ways[to_way], state.lots[to_way, to_period].quantity
    if draw(work, 2):
        quantity = state.lots[way, period].quantity
        return quantity - max(batches_in(giver, quantity) - 1, 0) * giver.batch
    return (math.floor(has / taker.batch + 1e-7) + 1) * taker.batch - has


@inlined
def _target(plant: Plant, state: State, work: Scratch, way: int, period: int, exists: bool) -> tuple[int, int]:
    if not exists:
        return place_near(plant, work, way, period)
    step = 2 * draw(work, 2) - 1
    skipped = _distance(plant, work) if draw(work, 4) == 0 else 0
    return lot_near(
        plant, state, work, plant.ways[way].item, period + step * skipped, step, NOWHERE if skipped else way
    )


@inlined
def _resize(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    item, luck, quantity = plant.items[plant.ways[way].item], uniform(work), state.lots[way, period].quantity
    if luck < 0.5:
        arrival = period + plant.ways[way].lead_time
        more = -_spare(plant, state, work, way, arrival, min(arrival + item.life + 1, state.lots.shape[1]))
        if abs(more) <= item.tiny:  # what expires shows in no level
            more = -quantity * uniform(work) ** 0.3
    elif luck < 0.7:
        more = min(_fits(plant, state, work, way, period), 4 * item.usual)
    else:
        more = (quantity + item.usual) * math.exp(-odds.STEP_RANGE * uniform(work)) * (2 * draw(work, 2) - 1)
    size = rounded_up(plant, way, quantity + more)
    least = rounded_up(plant, way, least_lot(plant, state, way, period))
    propose(work, way, period, max(size, least) if size > max(least / 2, 4 * item.tiny) else 0.0, False)


@inlined
def _spare(plant: Plant, state: State, work: Scratch, way: int, first: int, end: int) -> float:
    """The least stock beyond the safety stock in these periods, or now and then that of any one."""
    item, least = plant.ways[way].item, math.inf
    if first >= end:
        return 0.0
    if draw(work, 3) == 0:
        first += draw(work, end - first)
        end = first + 1
    for period in range(first, end):
        least = min(least, state.stocks[item, period].level)
    return least - plant.items[item].safety_stock * (draw(work, 4) > 0)


@inlined
def _fits(plant: Plant, state: State, work: Scratch, way: int, period: int) -> float:
    """How much more its resources have hours for, with or without overtime."""
    most, with_overtime, quantity = NO_LIMIT, draw(work, 2), state.lots[way, period].quantity
    for index in range(plant.ways[way].routes, plant.ways[way + 1].routes):
        route = plant.routes[index]
        slot = state.slots[route.resource, period]
        spare = (slot.limit if with_overtime else slot.room) - slot.load
        spare -= route.setup_time * (not state.lots[way, period].is_on)
        most = min(most, spare / (route.unit_time + 1e-30))
        if route.batch_time and plant.ways[way].batch < math.inf:
            count = batches_in(plant.ways[way], quantity) + (spare + 1e-7) // route.batch_time
            most = min(most, count * plant.ways[way].batch - quantity)
    return max(most, -quantity)


@inlined
def pass_on(
    plant: Plant, state: State, work: Scratch, way: int, period: int, to_way: int, to_period: int, amount: float
) -> None:
    """As nearly as the lot rules allow."""
    had, has = state.lots[way, period].quantity, state.lots[to_way, to_period].quantity
    least = rounded_up(plant, way, least_lot(plant, state, way, period))
    needed = rounded_up(plant, to_way, least_lot(plant, state, to_way, to_period))
    if (
        not state.lots[to_way, to_period].is_on
        and plant.has_carryover
        and abs(to_period - period) == 1
        and draw(work, 2)
    ):
        needed = plant.ways[to_way].min_lot  # it may well be carried
    left = had - max(amount, needed - has)
    if left < max(least, 4 * plant.items[plant.ways[way].item].tiny):
        left = least if left > least / 2 and has + had - least >= needed else 0.0
    propose(work, way, period, rounded_up(plant, way, left), False)
    propose(work, to_way, to_period, rounded_up(plant, to_way, max(has + had - left, needed * (had > 0))), False)


@inlined
def give_way(plant: Plant, state: State, work: Scratch) -> None:
    """A lot on the resource that the move presses hardest gives up those hours, if it can to where some came free."""
    pressed, freed = _extremes(plant, state, work)
    if pressed == NOWHERE:
        return
    was = work.slots[pressed]
    slot = state.slots[was.row, was.period]
    route = plant.routes[state.queues[was.period, plant.resources[was.row].queue + draw(work, slot.lots)]]
    way, lot = route.way, state.lots[route.way, was.period]
    to_way, to_period = NOWHERE, NOWHERE
    if freed != NOWHERE and uniform(work) < odds.SWAPS:
        to_way, to_period = _way_on(plant, plant.ways[way].item, work.slots[freed].row), work.slots[freed].period
    if to_way == NOWHERE:
        to_way, to_period = _target(plant, state, work, way, was.period, draw(work, 4) > 0)
    if lot.is_free and is_free(state, to_way, to_period):
        limit = slot.limit if slot.load > slot.limit else slot.room
        hours = slot.load - (max(was.load, limit) if slot.load > limit and draw(work, 2) else was.load)
        amount = (
            lot.quantity if uniform(work) < odds.GOES_WHOLE else min(hours / (route.mean_time + 1e-30), lot.quantity)
        )
        pass_on(plant, state, work, way, was.period, to_way, to_period, rounded_up(plant, way, amount))


@inlined
def give_up_component(plant: Plant, state: State, work: Scratch) -> None:
    """A lot that uses what the move has overdrawn makes that much later, or else a lot that in turn uses this one."""
    item, period = NOWHERE, state.lots.shape[1]
    for was in work.stocks[: work.move[0].stocks]:
        if was.period < period and state.stocks[was.row, was.period].is_overdrawn:
            item, period = was.row, was.period
    if item == NOWHERE:
        return
    way, start, needed, amount = NOWHERE, 0, period, -state.stocks[item, period].level
    while period < state.lots.shape[1] and amount > 0 and (way == NOWHERE or state.stocks[item, period].level < amount):
        first, count = plant.items[item].users, plant.items[item + 1].users - plant.items[item].users
        if not count:
            break
        line = plant.users[first + draw(work, count)]
        found, at = lot_near(plant, state, work, line.item, period, -1, NOWHERE)
        if found == NOWHERE:
            return
        way, start, needed, item = found, at, period, line.item
        amount = rounded_up(plant, way, min(amount / line.quantity, state.lots[way, start].quantity))
        period += plant.ways[way].lead_time
    if way != NOWHERE and is_free(state, way, needed + 1):
        to_way, to_period = lot_near(plant, state, work, item, needed + 1, 1, NOWHERE)
        if to_period != needed + 1 and (to_way == NOWHERE or draw(work, 2)):
            to_way, to_period = way, needed + 1
        pass_on(plant, state, work, way, start, to_way, to_period, amount)


@inlined
def _extremes(plant: Plant, state: State, work: Scratch) -> tuple[int, int]:
    """Among the saved slots, the one whose added hours cost most, and the one that has lost most."""
    pressed, freed, most_cost, most_hours = NOWHERE, NOWHERE, 0.0, 1e-9
    for index in range(work.move[0].slots):
        was = work.slots[index]
        slot = state.slots[was.row, was.period]
        cost = (slot.load - was.load) * marginal_cost(slot)
        if slot.lots and cost > most_cost and slot.load > slot.room:
            pressed, most_cost = index, cost
        if was.lots and was.load - slot.load > most_hours:
            freed, most_hours = index, was.load - slot.load
    return pressed, freed


@inlined
def _way_on(plant: Plant, item: int, resource: int) -> int:
    for route in range(plant.ways[plant.items[item].ways].routes, plant.ways[plant.items[item + 1].ways].routes):
        if plant.routes[route].resource == resource:
            return plant.routes[route].way
    return NOWHERE
