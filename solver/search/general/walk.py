"""Metropolis steps at fixed prices."""

import math
from functools import partial
from typing import Any

from solver.run.compiled import inlined, kernel
from solver.search.chance import draw, uniform
from solver.search.general.moves.orders import bridge, reorder
from solver.search.general.moves.patterns import regroup, reshape
from solver.search.general.moves.timeline import rerun
from solver.search.general.moves.times import retime
from solver.search.general.moves.transfers import give_up_component, give_way, lot_near, transfer
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.edits import carry_out
from solver.search.general.upkeep.gaps import price_times, trouble_near
from solver.search.general.upkeep.journal import begin, make_stale, mark, touch_slot, undo
from solver.search.general.upkeep.prices import hour_cost
from solver.search.general.upkeep.queues import settle_setups
from solver.search.general.upkeep.records import (
    BRIDGE,
    GROUP,
    REORDER,
    RESHAPE,
    RETIME,
    TRANSFER,
    Plant,
    Scratch,
    State,
)
from solver.search.general.upkeep.sizing import lay_out
from solver.search.general.upkeep.stocks import price_stock
from solver.search.records import NOWHERE


@partial(kernel, _nrt=False)
def walk(plant: Plant, state: State, work: Scratch, moves: int, thorough: float) -> float:
    """Returns the change in cost. With new scratch, it first works out what follows from the lots and their order.

    The share `thorough` of the moves is never given up early.
    """
    total, move = 0.0, work.move[0]
    for _ in range(moves):
        begin(work)
        way, period = divmod(state.starts[draw(work, len(state.starts))], state.lots.shape[1])
        kind, allowance = (
            state.kinds[draw(work, len(state.kinds))],
            -state.temperature[period] * math.log(uniform(work)),
        )
        is_opening = move.stamp == 1
        hope = 0.0  # of mending the times, which are priced only if the rest of the move stands a chance
        if is_opening:
            _mark_everything(plant, state, work)
        else:
            hope = _propose(plant, state, work, kind, way, period, allowance)
        allowance += hope
        # A move that fails may yet succeed if others give way. One call of `_follow_up` serves all, as it is large.
        change, patience = math.inf, math.inf if is_opening or uniform(work) < thorough else allowance
        for turn in range(odds.MOST_TURNS):
            if turn and move.faults:
                give_up_component(plant, state, work)
            elif turn:
                give_way(plant, state, work)
            if not (move.edits or (not turn and (move.queued or move.stale or move.runs or move.spans))):
                break
            change = _follow_up(plant, state, work, patience)
            work.tally[kind, 0] += move.stocks + move.slots
            is_decided = (move.faults < 0 or change >= 0) if move.faults else change <= allowance
            if is_decided or uniform(work) > odds.GIVES_WAY or is_opening:
                break
        allowance -= hope
        is_whole = not move.queued and change < math.inf
        if (
            plant.days.is_timed
            and is_whole
            and (is_opening or move.faults < 0 or (change <= allowance + hope and not move.faults))
        ):
            change += price_times(plant, state, work)
        work.tally[kind, 0] += 2 + move.gaps
        if is_opening or (move.faults < 0 and is_whole) or (change <= allowance and not move.faults):
            total += 0.0 if is_opening else change
            work.tally[kind, 1] += min(abs(change) / state.temperature[period], 1.0)
        else:
            undo(plant, state, work)
    return total


@inlined
def _mark_everything(plant: Plant, state: State, work: Scratch) -> None:
    for period in range(state.stocks.shape[1]):
        for item in range(len(state.stocks) - 1, -1, -1):
            mark(work, item, period)
        for resource in range(len(plant.resources)):
            touch_slot(state, work, resource, period)
            if plant.resources[resource].is_ordered:
                make_stale(state, work, resource, period)


@inlined
def _propose(plant: Plant, state: State, work: Scratch, kind: int, way: int, period: int, allowance: float) -> float:
    """Returns what the times cost near the lot that it starts from."""
    move = work.move[0]
    move.mode, move.in_step = uniform(work), draw(work, 3) / 2
    if not (state.lots[way, period].is_on or (kind == RESHAPE and draw(work, 4) == 0)):
        near, at = lot_near(plant, state, work, plant.ways[way].item, period, 2 * draw(work, 2) - 1, NOWHERE)
        way, period, kind = (way, period, RESHAPE) if near == NOWHERE else (near, at, kind)
    hope = 0.0
    if plant.days.is_timed:
        hope, move.keeps_end = trouble_near(plant, state, way, period), draw(work, 2) == 0
    if kind == TRANSFER:
        transfer(plant, state, work, way, period)
    elif kind == RESHAPE:
        reshape(plant, state, work, way, period)
    elif kind == GROUP:
        regroup(plant, state, work, way, period)
    elif kind == REORDER:
        reorder(plant, state, work, way, period)
    elif kind == BRIDGE:
        bridge(plant, state, work, way, period)
    elif kind == RETIME:
        retime(plant, state, work, way, period)
    else:
        rerun(plant, state, work, way, period, allowance)
    return hope


@inlined
def _follow_up(plant: Plant, state: State, work: Scratch, allowance: float) -> float:
    """Carries out the edits, lets components follow level by level, and returns the whole move's change in cost.

    It gives up, with infinity, once the components that have yet to follow are not likely to save the move.
    """
    move, follower, change = work.move[0], NOWHERE, 0.0
    while True:
        carry_out(plant, state, work)
        item = work.queued[move.queued - 1] if move.queued else NOWHERE
        if item != NOWHERE and not work.marks[item].is_resized:
            price_stock(plant, state, work, item)
            work.marks[item].is_queued = False
            move.queued -= 1
            continue
        if item == NOWHERE or work.marks[item].way == NOWHERE:  # else the move itself has asked for this layout
            settle_setups(plant, state, work)
            before, change = change, move.change + _change_in_loads(state, work)
            if follower != NOWHERE:
                _learn(plant, work, follower, before - change)
            if item == NOWHERE:
                return change
            hope = 0.0
            for queued in work.queued[: move.queued]:
                hope += work.hopes[queued].with_components
            if change > allowance + hope:
                return math.inf
            follower = item
        work.marks[item].is_resized = False
        lay_out(plant, state, work, item)


@inlined
def _learn(plant: Plant, work: Scratch, item: int, saving: float) -> None:
    """An item's hope is near the most that it has lately saved by following."""
    hope = work.hopes[item]
    hope.own += (saving - hope.own) / 2 if saving > hope.own else -odds.HOPE_FADES * hope.own
    hope.with_components = hope.own
    for line in plant.components[plant.items[item].components : plant.items[item + 1].components]:
        hope.with_components += work.hopes[line.item].with_components


@inlined
def _change_in_loads(state: State, work: Scratch) -> float:
    change = 0.0
    for was in work.slots[: work.move[0].slots]:
        slot = state.slots[was.row, was.period]
        if slot.load != was.load:
            change += _load_cost(slot, slot.load) - _load_cost(slot, was.load)
    return change


@inlined
def _load_cost(slot: Any, load: float) -> float:
    """A target may be out of reach, so its price rises only so far."""
    beyond = max(load - slot.limit - (slot.dearest - slot.price) / slot.penalty, 0.0)
    return hour_cost(slot, load - beyond) + slot.dearest * beyond
