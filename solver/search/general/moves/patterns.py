"""Moves that add, drop or shift lots, and leave it to the layout to size them."""

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.moves.transfers import is_free, place_near
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import mark
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE


@inlined
def reshape(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """One item's lot, or where there is none, a new one."""
    if not state.lots[way, period].is_on:
        return _wish(plant, state, work, way, period)
    luck = uniform(work)
    if luck > odds.ADDING:
        _leave(plant, work, way, period)
    if luck < 1 - odds.DROPPING:
        to_way, to_period = place_near(plant, work, way, period)
        _wish(plant, state, work, to_way, to_period)
    return None


@inlined
def regroup(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """The lots that share a changeover or a component with this one, since no single one of them saves it."""
    first, count = plant.ways[way].groups, plant.ways[way + 1].groups - plant.ways[way].groups
    if not count:
        return
    group, luck, to_period = first + draw(work, count), uniform(work), period + 2 * draw(work, 2) - 1
    start, size, moved = plant.groups[group, 0], plant.groups[group, 1] - plant.groups[group, 0], 0
    offset = draw(work, size)
    for index in range(size):
        member = plant.members[start + (offset + index) % size]
        if state.lots[member, period].is_on and moved < odds.LARGEST_GROUP and uniform(work) < odds.JOINS:
            moved += 1
            if luck > odds.ADDING:
                _leave(plant, work, member, period)
            if luck < 1 - odds.DROPPING:
                _wish(plant, state, work, member, to_period)


@inlined
def _leave(plant: Plant, work: Scratch, way: int, period: int) -> None:
    arrival = min(period + plant.ways[way].lead_time, plant.cells.shape[1] - 1)
    changed = mark(work, plant.ways[way].item, arrival)
    changed.leave, changed.is_resized = arrival, True
    if changed.way == NOWHERE:
        changed.way = way


@inlined
def _wish(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    if is_free(state, way, period):
        arrival = period + plant.ways[way].lead_time
        changed = mark(work, plant.ways[way].item, arrival)
        changed.wish, changed.way, changed.is_resized = arrival, way, True
