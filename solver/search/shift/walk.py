"""Metropolis steps at fixed prices."""

import math
from functools import partial

from solver.run.compiled import inlined, kernel
from solver.search import tuning
from solver.search.chance import draw, uniform
from solver.search.records import NOWHERE
from solver.search.shift.moves import edit, give_way, most_pressed, rival
from solver.search.shift.records import BOOKINGS, MOST_TURNS, QUEUED, ROWS, Plant, Scratch, State
from solver.search.shift.rows import follow, list_lots, rewrite, save, undo


@partial(kernel, _nrt=False)
def walk(plant: Plant, state: State, work: Scratch, moves: int) -> float:
    """Returns the change in cost."""
    total = 0.0
    for _ in range(moves):
        item, period = divmod(state.starts[draw(work, len(state.starts))], state.made.shape[1])
        allowance = -state.heat[period] * math.log(uniform(work))
        work.counts[ROWS] = work.counts[BOOKINGS] = work.counts[QUEUED] = 0
        place = save(state, work, item)
        list_lots(state, work, item)
        is_edited = edit(plant, state, work, place, period)
        change = _complete(plant, state, work, place, allowance) if is_edited else math.inf
        if change <= allowance:
            total += change
        else:
            undo(state, work)
    return total


@inlined
def _complete(plant: Plant, state: State, work: Scratch, place: int, allowance: float) -> float:
    """Lets the components follow, level by level, for as long as they might save the move. Else rivals give way."""
    change, turns, mode, is_following = 0.0, 1, uniform(work), False
    is_thorough = uniform(work) < tuning.THOROUGH_MOVES
    while True:
        own = rewrite(plant, state, work, place)
        change += own
        if own == math.inf:
            return own
        if is_following:
            _learn(plant, work, work.saved[place].item, -own)
        hope = 0.0
        for queued in work.queue[: work.counts[QUEUED]]:
            hope += work.hopes[work.saved[queued].item].with_components
        is_following = change <= allowance + hope or (is_thorough and work.counts[QUEUED] > 0)
        if is_following and not work.counts[QUEUED]:
            return change
        if is_following:
            work.counts[QUEUED] -= 1
            place = work.queue[work.counts[QUEUED]]
            follow(plant, state, work, place, mode)
            continue
        turns += 1
        place = _rival_gives_way(plant, state, work) if turns <= MOST_TURNS else NOWHERE
        if place == NOWHERE:
            return math.inf


@inlined
def _learn(plant: Plant, work: Scratch, item: int, saving: float) -> None:
    """An item's hope is near the most that it has lately saved by following."""
    hope = work.hopes[item]
    hope.own += (saving - hope.own) / 2 if saving > hope.own else -tuning.HOPE_FADES * hope.own
    hope.with_components = hope.own
    for line in plant.components[plant.items[item].components : plant.items[item + 1].components]:
        hope.with_components += work.hopes[line.item].with_components


@inlined
def _rival_gives_way(plant: Plant, state: State, work: Scratch) -> int:
    """Returns its place among the saved, or NOWHERE."""
    pressed = most_pressed(state, work) if uniform(work) < tuning.RIVAL_GIVES_WAY else NOWHERE
    if pressed == NOWHERE:
        return NOWHERE
    item = rival(plant, state, work, work.bookings[pressed].resource, work.bookings[pressed].period)
    for queued in work.queue[: work.counts[QUEUED]]:
        item = NOWHERE if work.saved[queued].item == item else item
    if item == NOWHERE:
        return NOWHERE
    place = save(state, work, item)
    list_lots(state, work, item)
    return place if give_way(plant, state, work, place, pressed) else NOWHERE
