"""What a move has touched, so that it can be priced and undone."""

from typing import Any

from solver.run.compiled import inlined
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE, Array


@inlined
def begin(work: Scratch) -> None:
    move = work.move[0]
    move.stamp += 1
    move.change, move.timing, move.faults = 0.0, 0.0, 0
    move.lots = move.stocks = move.slots = move.edits = move.runs = move.gaps = move.spans = 0


@inlined
def touch_lot(state: State, work: Scratch, way: int, period: int) -> Any:
    lot, move = state.lots[way, period], work.move[0]
    if lot.stamp != move.stamp:
        work.lots[move.lots] = lot
        move.lots, lot.stamp = move.lots + 1, move.stamp
    return lot


@inlined
def touch_stock(state: State, work: Scratch, item: int, period: int) -> Any:
    stock, move = state.stocks[item, period], work.move[0]
    if stock.stamp != move.stamp:
        work.stocks[move.stocks] = stock
        move.stocks, stock.stamp = move.stocks + 1, move.stamp
    return stock


@inlined
def touch_slot(state: State, work: Scratch, row: int, period: int) -> Any:
    slot, move = state.slots[row, period], work.move[0]
    if slot.stamp != move.stamp:
        slot.is_listed = False
        work.slots[move.slots] = slot
        move.slots, slot.stamp = move.slots + 1, move.stamp
    return slot


@inlined
def touch_run(state: State, work: Scratch, row: int, period: int) -> Any:
    run, move = state.times.runs[row, period], work.move[0]
    if run.stamp != move.stamp:
        work.runs[move.runs] = run
        move.runs, run.stamp = move.runs + 1, move.stamp
    return run


@inlined
def touch_gap(state: State, work: Scratch, row: int, period: int) -> Any:
    gap, move = state.times.gaps[row, period], work.move[0]
    if gap.stamp != move.stamp:
        work.gaps[move.gaps] = gap
        move.gaps, gap.stamp = move.gaps + 1, move.stamp
    return gap


@inlined
def touch_span(state: State, work: Scratch, row: int, period: int) -> Any:
    span, move = state.times.spans[row, period], work.move[0]
    if span.stamp != move.stamp:
        work.spans[move.spans] = span
        move.spans, span.stamp = move.spans + 1, move.stamp
    return span


@inlined
def touch_queue(plant: Plant, state: State, work: Scratch, resource: int, period: int) -> Any:
    """Before the slot's lots or their order change. That may change the next lot's setup too."""
    slot, data = touch_slot(state, work, resource, period), plant.resources[resource]
    if not slot.is_listed:
        slot.is_listed = True
        for place in range(data.queue, data.queue + slot.lots):
            work.queues[period, place] = state.queues[period, place]
    if data.is_ordered:
        make_stale(state, work, resource, period)
        if plant.has_carryover:
            later = next_in_use(state, resource, period)
            if later != NOWHERE:
                make_stale(state, work, resource, later)
    return slot


@inlined
def next_in_use(state: State, resource: int, period: int) -> int:
    for later in range(period + 1, state.slots.shape[1]):
        if state.slots[resource, later].lots:
            return later
    return NOWHERE


@inlined
def make_stale(state: State, work: Scratch, resource: int, period: int) -> None:
    slot, move = touch_slot(state, work, resource, period), work.move[0]
    if not slot.is_stale:
        slot.is_stale = True
        work.stale[move.stale, 0], work.stale[move.stale, 1] = resource, period
        move.stale += 1


@inlined
def mark(work: Scratch, item: int, period: int) -> Any:
    """Queues the item behind its parents, for a change in the period."""
    found, move = work.marks[item], work.move[0]
    if not found.is_queued:
        found.is_queued, found.is_resized, found.first, found.last = True, False, period, period
        found.wish = found.way = found.leave = NOWHERE
        at = move.queued
        while at and work.queued[at - 1] < item:
            work.queued[at] = work.queued[at - 1]
            at -= 1
        work.queued[at] = item
        move.queued += 1
    found.first, found.last = min(found.first, period), max(found.last, period)
    return found


@inlined
def propose(work: Scratch, way: int, period: int, quantity: float, goes_last: bool) -> None:
    """A lot of 0 is dropped, unless it goes last: then it is a setup alone."""
    edit = work.edits[work.move[0].edits]
    edit.way, edit.period, edit.quantity, edit.goes_last = way, period, quantity, goes_last
    work.move[0].edits += 1


@inlined
def undo(plant: Plant, state: State, work: Scratch) -> None:
    move = work.move[0]
    for item in work.queued[: move.queued]:
        work.marks[item].is_queued = False
    move.queued = 0
    _restore(state.lots, work.lots, move.lots)
    _restore(state.stocks, work.stocks, move.stocks)
    _restore(state.times.runs, work.runs, move.runs)
    _restore(state.times.gaps, work.gaps, move.gaps)
    _restore(state.times.spans, work.spans, move.spans)
    for index in range(move.slots):
        slot = work.slots[index]
        if state.slots[slot.row, slot.period].is_listed:
            first = plant.resources[slot.row].queue
            for place in range(first, first + slot.lots):
                state.queues[slot.period, place] = work.queues[slot.period, place]
        state.slots[slot.row, slot.period] = slot


@inlined
def _restore(grid: Array, saved: Array, count: int) -> None:
    for index in range(count):
        grid[saved[index].row, saved[index].period] = saved[index]
