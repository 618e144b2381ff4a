"""Lays out an item's lots anew, each to last until the next or until it expires."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.gaps import early_need
from solver.search.general.upkeep.journal import propose
from solver.search.general.upkeep.prices import batches_in, buffer_before
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE


@inlined
def lay_out(plant: Plant, state: State, work: Scratch, item: int) -> None:
    """Around the marked periods, a lot drops the surplus that it left to the next, keeps it, or uses it up."""
    data, changed, horizon = plant.items[item], work.marks[item], state.stocks.shape[1]
    keeps = data.keeps  # then only the stretch that the move disturbs is laid out
    mode = uniform(work) if uniform(work) < odds.OWN_MODE else work.move[0].mode
    is_lean, is_absorbing = mode < odds.LEAN, mode > odds.LEAN + odds.KEEPING and keeps
    catches_up, upto = uniform(work) < odds.CATCHES_UP, work.rows[0]
    life = max(1, data.life + (not data.keeps_buffer))  # what expires with a period still serves in it
    way, since, size, is_new = NOWHERE, 0, 0.0, False  # the lot at hand
    first = _last_arrival(plant, state, item, changed.first - 2) if keeps else 0
    arrived = once_arrived = state.stocks[item, first - 1].level if first else 0.0  # cumulative, without that lot
    taken = gone = 0.0
    minds_times = plant.days.is_timed and uniform(work) < odds.MINDS_TIMES
    for period in range(first, horizon + 1):
        found, opened, other = NOWHERE, NOWHERE, 0.0
        if period < horizon:
            found, other = _arriving(plant, state, work, item, period)
            if period == changed.wish and found == NOWHERE:
                opened = _free_way(plant, state, work, item, period, way if changed.way == NOWHERE else changed.way)
        is_near = since <= changed.last + 1 and period >= changed.first - 1
        early = 0.0
        if minds_times and max(found, opened) != NOWHERE:
            early = early_need(plant, state, work, max(found, opened), period, _cut(plant, work, period, found))
            early += min(state.stocks[item, period - 1].level, 0.0) if period and not catches_up else 0.0
        if way != NOWHERE and (max(found, opened) != NOWHERE or period == horizon or period - since >= life):
            if data.target != NOWHERE:
                is_kept = not is_near or (opened == NOWHERE and not is_lean and period - since < life)
                level = state.stocks[item, period - 1].level
                buffer = level if is_kept else buffer_before(plant, state, item, since, period)
                size = max(size, taken + gone - arrived + buffer)
            elif found != NOWHERE and is_near and is_absorbing:
                size = max(size, once_arrived - arrived)
            elif found != NOWHERE and not (is_near and is_lean):
                surplus = state.stocks[item, period - 1].level
                if surplus >= max(plant.ways[way].multiple, plant.ways[way].min_lot):
                    size = max(size, taken + gone - arrived + surplus)
            size = max(size, taken + gone - arrived + early) if early > 4 * data.tiny else size
            size = _close(plant, state, work, way, since - plant.ways[way].lead_time, size, is_new)
            for earlier in range(since, period):
                upto[earlier] += size
            way, arrived = NOWHERE, arrived + size
            is_as_before = abs(arrived - taken - state.stocks[item, period - 1].level) <= data.tiny
            if keeps and is_as_before and period > changed.last + 1:
                return
        if period == horizon:
            return
        stock, cell = state.stocks[item, period], plant.cells[item, period]
        upto[period] = arrived = arrived + cell.receipt + other
        once_arrived, need = once_arrived + cell.receipt + stock.arrives, stock.used + cell.demand
        if period >= life:
            gone = max(gone, upto[period - life] - taken - need * (life == data.life))
        gone = max(gone, cell.spoiled - taken - need) if cell.spoiled else gone
        taken += need
        least = data.safety_stock if catches_up and is_near else min(stock.level, data.safety_stock)
        lack = taken + gone + least - arrived
        if lack > 4 * data.tiny and max(way, found, opened) == NOWHERE:
            opened = _free_way(plant, state, work, item, period, changed.way)
            if minds_times and opened != NOWHERE:
                early_need(plant, state, work, opened, period, 0.0)
        if max(found, opened) != NOWHERE:
            way, since, size, is_new = max(found, opened), period, 0.0, found == NOWHERE
        size = max(size, lack)


@inlined
def _cut(plant: Plant, work: Scratch, period: int, found: int) -> float:
    """The time from which a new lot is to serve its period's needs, or -1 for one that is there."""
    opens, closes = plant.days.openings[period], plant.days.openings[period + 1]
    return -1.0 if found != NOWHERE else opens + (closes - opens) * uniform(work) * (uniform(work) > odds.SERVES_ALL)


@inlined
def _last_arrival(plant: Plant, state: State, item: int, period: int) -> int:
    """Of a lot that may be resized, up to the period. It is 0 if there is none."""
    for arrival in range(period, 0, -1):
        for way in range(plant.items[item].ways, plant.items[item + 1].ways):
            start = arrival - plant.ways[way].lead_time
            if start >= 0 and state.lots[way, start].quantity and state.lots[way, start].is_free:
                return arrival
    return 0


@inlined
def _arriving(plant: Plant, state: State, work: Scratch, item: int, period: int) -> tuple[int, float]:
    """The way of a lot that may be resized, and what else arrives. Drops the lot that is to leave."""
    arrives, data = state.stocks[item, period].arrives, plant.items[item]
    if arrives > data.tiny:
        count = plant.items[item + 1].ways - data.ways
        way = data.ways + (draw(work, count) if count > 1 else 0)
        for _ in range(count):
            start = period - plant.ways[way].lead_time
            if start >= 0 and state.lots[way, start].is_free and state.lots[way, start].quantity:
                if period == work.marks[item].leave:
                    propose(work, way, start, 0.0, False)
                return NOWHERE if period == work.marks[item].leave else way, arrives - state.lots[way, start].quantity
            way = way + 1 if way + 1 < data.ways + count else data.ways
    return NOWHERE, arrives


@inlined
def _free_way(plant: Plant, state: State, work: Scratch, item: int, period: int, preferred: int) -> int:
    """A way by which a lot can arrive in the period."""
    first, count = plant.items[item].ways, plant.items[item + 1].ways - plant.items[item].ways
    way = first + draw(work, count) if preferred == NOWHERE else preferred
    for _ in range(count):
        start = period - plant.ways[way].lead_time
        if start >= 0 and state.lots[way, start].is_free:
            return way
        way = way + 1 if way + 1 < first + count else first
    return NOWHERE


@inlined
def _close(plant: Plant, state: State, work: Scratch, way: int, start: int, size: float, is_new: bool) -> float:
    tiny, old = plant.items[plant.ways[way].item].tiny, state.lots[way, start].quantity
    size = rounded_up(plant, way, max(size, least_lot(plant, state, way, start))) if size > 4 * tiny else 0.0
    if not is_new and abs(size - old) <= tiny:
        return old
    if size or not is_new:
        propose(work, way, start, size, False)
    return size


@inlined
def least_lot(plant: Plant, state: State, way: int, period: int) -> float:
    lot, least = state.lots[way, period], plant.ways[way].min_lot
    return max(least, plant.ways[way].min_after_setup) if lot.is_set_up or not lot.is_on else least


@inlined
def rounded_up(plant: Plant, way: int, quantity: float) -> float:
    """To a whole multiple, and to several batches that each keep the minimum."""
    data = plant.ways[way]
    whole = math.ceil(quantity / data.multiple - 1e-7) * data.multiple if data.multiple else quantity
    return max(whole, batches_in(data, whole) * data.min_lot) if whole > data.batch else whole


@inlined
def rounded_down(plant: Plant, way: int, quantity: float) -> float:
    return -rounded_up(plant, way, -quantity)
