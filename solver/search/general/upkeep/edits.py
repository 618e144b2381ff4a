"""Carries out proposed lots: their hours, their places in the queues, and what they bring and use."""

from typing import Any

from solver.run.compiled import inlined
from solver.search.chance import uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import mark, touch_lot, touch_slot, touch_stock
from solver.search.general.upkeep.prices import batches_in
from solver.search.general.upkeep.queues import book_setup_hours, is_too_small, join, leave, set_up
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.general.upkeep.runs import place

_FORBIDDEN = 1_000_000  # faults; more than a move can mend


@inlined
def carry_out(plant: Plant, state: State, work: Scratch) -> None:
    move = work.move[0]
    for index in range(move.edits):
        edit = work.edits[index]
        if not state.lots[edit.way, edit.period].is_free:
            move.faults += _FORBIDDEN
            break
        lot = touch_lot(state, work, edit.way, edit.period)
        if edit.quantity != lot.quantity:
            _resize(plant, state, work, edit)
        is_on = edit.quantity > 0 or edit.goes_last
        if is_on == lot.is_on:
            continue
        for route in range(plant.ways[edit.way].routes, plant.ways[edit.way + 1].routes):
            if is_on:
                join(plant, state, work, route, edit.period, edit.goes_last)
            else:
                leave(plant, state, work, route, edit.period)
        lot.is_on = is_on
        if lot.is_set_up != is_on:
            set_up(plant, state, work, edit.way, edit.period, is_on)
        if is_on and plant.days.is_timed and not plant.days.ways[edit.way].is_bought:
            place(plant, state, work, edit.way, edit.period, edit.goes_last)
    move.edits = 0


@inlined
def _resize(plant: Plant, state: State, work: Scratch, edit: Any) -> None:
    way, period, move = plant.ways[edit.way], edit.period, work.move[0]
    lot, item = state.lots[edit.way, period], plant.items[way.item]
    more, is_new = edit.quantity - lot.quantity, lot.quantity == 0
    if lot.is_set_up:
        move.faults += is_too_small(plant, edit.way, edit.quantity) - is_too_small(plant, edit.way, lot.quantity)
    move.change += way.extra_cost * more + _charge_for_change(plant, state, way.item, period, more)
    had, has = batches_in(way, lot.quantity), batches_in(way, edit.quantity)
    repeats = max(has, 1) - max(had, 1)
    move.change += way.repeat_cost * repeats
    move.faults += _is_too_thin(way, edit.quantity, has) - _is_too_thin(way, lot.quantity, had)
    lot.quantity = edit.quantity
    for index in range(way.routes, plant.ways[edit.way + 1].routes):
        route = plant.routes[index]
        touch_slot(state, work, route.resource, period).load += route.unit_time * more + route.batch_time * (has - had)
        book_setup_hours(plant, state, work, route.resource, period, route.repeat_time * repeats)
    touch_stock(state, work, way.item, period + way.lead_time).arrives += more
    mark(work, way.item, period + way.lead_time)
    for index in range(item.components, plant.items[way.item + 1].components):
        line = plant.components[index]
        if not line.first <= period <= line.last:
            continue
        amount = line.quantity * (has - had if line.is_fixed else more)
        if line.is_by_product:
            touch_stock(state, work, line.item, period + way.lead_time).arrives += amount
            mark(work, line.item, period + way.lead_time).is_resized = True
            continue
        touch_stock(state, work, line.item, period).used += amount
        component = mark(work, line.item, period)
        component.is_resized = True
        if is_new and uniform(work) < move.in_step:
            component.wish = period
        elif edit.quantity == 0 and uniform(work) < move.in_step * odds.LEAVES_WITH_PARENT:
            component.leave = period


@inlined
def _is_too_thin(way: Any, quantity: float, batches: int) -> int:
    return 1 if quantity < batches * way.min_lot * (1 - 1e-9) else 0


@inlined
def _charge_for_change(plant: Plant, state: State, item: int, period: int, more: float) -> float:
    cell, started = plant.cells[item, period], 0.0
    if not cell.charge:
        return 0.0
    for way in range(plant.items[item].ways, plant.items[item + 1].ways):
        started += state.lots[way, period].quantity
    return cell.charge * ((started + more > cell.counts_from) - (started > cell.counts_from))
