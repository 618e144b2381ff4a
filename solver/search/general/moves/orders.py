"""Moves that change the running order within periods."""

from solver.run.compiled import inlined
from solver.search.chance import draw
from solver.search.general.moves.transfers import is_free
from solver.search.general.upkeep.journal import next_in_use, propose, touch_queue
from solver.search.general.upkeep.queues import place_of
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE, Array


@inlined
def ordered_resource(plant: Plant, work: Scratch, way: int) -> int:
    """One of the way's resources, if its order matters."""
    count = plant.ways[way + 1].routes - plant.ways[way].routes
    if not count:
        return NOWHERE
    resource = plant.routes[plant.ways[way].routes + draw(work, count)].resource
    return resource if plant.resources[resource].is_ordered else NOWHERE


@inlined
def reorder(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """Two neighbouring blocks of lots change places, or one runs backwards."""
    resource = ordered_resource(plant, work, way)
    if resource == NOWHERE or state.slots[resource, period].lots < 2:
        return
    count, first = touch_queue(plant, state, work, resource, period).lots, plant.resources[resource].queue
    middle = 1 + draw(work, count - 1)
    start, end = draw(work, middle), middle + 1 + draw(work, count - middle)
    if draw(work, 4):
        _exchange(state.queues, period, first + start, first + middle, first + end)
    else:
        _reverse(state.queues, period, first + start, first + end)


@inlined
def bridge(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """Puts the lot last and the way's next one first, to carry the setup. Or sets a lot up a period before."""
    if plant.ways[way].routes == plant.ways[way + 1].routes:
        return
    later = next_in_use(state, plant.routes[plant.ways[way].routes].resource, period)
    if later != NOWHERE and state.lots[way, later].is_on and draw(work, 4):
        for side in range(2):
            _bring(plant, state, work, way, later if side else period, side == 1)
    elif is_free(state, way, period - 1) and not (state.lots[way, period - 1].is_on or plant.ways[way].min_after_setup):
        _bring(plant, state, work, way, period, True)
        propose(work, way, period - 1, 0.0, True)


@inlined
def _bring(plant: Plant, state: State, work: Scratch, way: int, period: int, to_front: bool) -> None:
    """Alone, or with the lots on its one side, or by running those on its other side backwards."""
    how = draw(work, 3)
    for route in range(plant.ways[way].routes, plant.ways[way + 1].routes):
        resource = plant.routes[route].resource
        first = plant.resources[resource].queue
        end = first + touch_queue(plant, state, work, resource, period).lots
        at = first + place_of(plant, state, route, period)
        if how == 2:
            _reverse(state.queues, period, first if to_front else at, at + 1 if to_front else end)
        elif to_front:
            _exchange(state.queues, period, first, at, end if how else at + 1)
        else:
            _exchange(state.queues, period, first if how else at, at + 1, end)


@inlined
def _exchange(queues: Array, period: int, start: int, middle: int, end: int) -> None:
    _reverse(queues, period, start, middle)
    _reverse(queues, period, middle, end)
    _reverse(queues, period, start, end)


@inlined
def _reverse(queues: Array, period: int, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        left, right = start + step, end - 1 - step
        queues[period, left], queues[period, right] = queues[period, right], queues[period, left]
