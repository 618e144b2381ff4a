"""Changes to cells: making them, passing them on to the linear program, and taking them back."""

from solver.run.compiled import called, inlined
from solver.search.records import NOWHERE
from solver.search.switch.records import CARRIED, CHANGE, ENTRIES, OFF, SET_UP, Plant, Scratch, State
from solver.search.switch.simplex.records import Simplex
from solver.search.switch.simplex.trials import rebound


@inlined
def batches_in(state: State, item: int, period: int) -> int:
    return state.cells[item, period].batches if 0 <= period < state.cells.shape[1] else 0


@inlined
def is_free(state: State, item: int, period: int) -> bool:
    return 0 <= period < state.cells.shape[1] and state.cells[item, period].is_free


@inlined
def next_lot(state: State, item: int, period: int, side: int) -> int:
    """Outside the horizon if there is none."""
    period += side
    while 0 <= period < state.cells.shape[1] and not state.cells[item, period].batches:
        period += side
    return period


@inlined
def resize(plant: Plant, state: State, work: Scratch, item: int, period: int, batches: int) -> None:
    """With the setup that it needs, or without the one that it had."""
    put(plant, state, work, item, period, max(state.cells[item, period].ready, SET_UP) * (batches > 0), batches)


@called
def put(plant: Plant, state: State, work: Scratch, item: int, period: int, ready: int, batches: int) -> None:
    entry, cell = work.journal[work.counts[ENTRIES]], state.cells[item, period]
    entry.item, entry.period, entry.ready, entry.batches = item, period, cell.ready, cell.batches
    work.counts[ENTRIES] += 1
    _write(plant, state, item, period, ready, batches)


@inlined
def undo(plant: Plant, state: State, work: Scratch) -> None:
    for at in range(work.counts[ENTRIES] - 1, -1, -1):
        entry = work.journal[at]
        _write(plant, state, entry.item, entry.period, entry.ready, entry.batches)


@inlined
def _write(plant: Plant, state: State, item: int, period: int, ready: int, batches: int) -> None:
    cell = state.cells[item, period]
    setups, lots = (ready == SET_UP) - (cell.ready == SET_UP), (batches > 0) - (cell.batches > 0)
    state.totals[CHANGE] += plant.items[item].setup_cost * setups + cell.charge * lots
    for index in range(plant.items[item].routes, plant.items[item + 1].routes):
        slot = state.slots[plant.routes[index].resource, period]
        slot.room -= setups * plant.routes[index].setup_time * slot.hour
        slot.ready += (ready != OFF) - (cell.ready != OFF)
        if max(ready, cell.ready) == CARRIED:
            slot.holder = item if ready == CARRIED else NOWHERE
    cell.ready, cell.batches = ready, batches


@inlined
def pass_on(plant: Plant, state: State, work: Scratch, lp: Simplex) -> None:
    """Gives the program the bounds of the changed cells' lots, and of the hours that their slots have left."""
    for at in range(work.counts[ENTRIES]):
        item, period = work.journal[at].item, work.journal[at].period
        cell, batch = state.cells[item, period], plant.items[item].batch
        if cell.is_free:
            rebound(lp, cell.column, cell.batches * (batch or cell.least), cell.batches * (batch or cell.most))
        for index in range(plant.items[item].routes, plant.items[item + 1].routes):
            slot = state.slots[plant.routes[index].resource, period]
            rebound(lp, slot.column, lp.now.lower[slot.column], slot.room)
