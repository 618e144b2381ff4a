"""Metropolis steps at fixed prices."""

import math
from functools import partial

from solver.run.compiled import kernel
from solver.search import tuning
from solver.search.chance import draw, uniform
from solver.search.records import NOWHERE
from solver.search.shift.moves import edit, give_way, most_pressed, rival
from solver.search.shift.records import BOOKINGS, ROWS, Plant, Scratch, State
from solver.search.shift.rows import list_lots, propagate, save, undo


@partial(kernel, _nrt=False)
def walk(plant: Plant, state: State, work: Scratch, moves: int) -> float:
    """Returns the change in cost."""
    total = 0.0
    for _ in range(moves):
        item, period = divmod(state.starts[draw(work, len(state.starts))], state.made.shape[1])
        allowance = -state.heat[period] * math.log(uniform(work))
        work.counts[ROWS] = work.counts[BOOKINGS] = 0
        change, pressed = 0.0, NOWHERE
        # A move that fails may yet succeed if rivals give way. One call of `propagate` serves all, as it is large.
        for turn in range(3):
            place = save(state, work, item)
            list_lots(state, work, item)
            is_edited = (
                give_way(plant, state, work, place, pressed) if turn else edit(plant, state, work, place, period)
            )
            change = change + propagate(plant, state, work, place) if is_edited else math.inf
            if change <= allowance or change == math.inf or uniform(work) > tuning.RIVAL_GIVES_WAY:
                break
            pressed = most_pressed(state, work)
            if pressed == NOWHERE:
                break
            item = rival(plant, state, work, work.bookings[pressed].resource, work.bookings[pressed].period)
            if item == NOWHERE:
                break
        if change <= allowance:
            total += change
        else:
            undo(state, work)
    return total
