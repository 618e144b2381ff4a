"""An item's stock, lateness and disposals, priced as the evaluator does."""

import math

from solver.run.compiled import inlined
from solver.search.general.upkeep.journal import touch_slot, touch_stock
from solver.search.general.upkeep.prices import expected_miss
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE

_SUPPLY, _GONE, _FRESH, _RUNNING = range(4)


@inlined
def price_stock(plant: Plant, state: State, work: Scratch, item: int) -> None:
    if plant.items[item].is_plain:
        _price_plain(plant, state, work, item)
    else:
        _supply(plant, state, work, item)
        _price_contested(plant, state, work, item)


@inlined
def _price_plain(plant: Plant, state: State, work: Scratch, item: int) -> None:
    """Only until the level is again what it was."""
    data, changed = plant.items[item], work.marks[item]
    level = state.stocks[item, changed.first - 1].level if changed.first else 0.0
    for period in range(changed.first, state.stocks.shape[1]):
        stock, cell = state.stocks[item, period], plant.cells[item, period]
        level += cell.receipt + stock.arrives - stock.used - cell.demand
        if abs(level - stock.level) > data.tiny / 100:
            late = max(-level - data.tiny, 0.0)
            is_overdrawn = late > 0 and cell.late_price < 0
            _write(
                plant, state, work, item, period, level, max(level, 0.0), max(cell.late_price, 0.0) * late, is_overdrawn
            )
        elif period >= changed.last:
            return


@inlined
def _supply(plant: Plant, state: State, work: Scratch, item: int) -> None:
    """Cumulative: what parents leave of the arrivals, and what has expired. And the most stock that is fresh."""
    life, arrived, used, due, gone = plant.items[item].life, 0.0, 0.0, 0.0, 0.0
    for period in range(state.stocks.shape[1]):
        stock, cell = state.stocks[item, period], plant.cells[item, period]
        arrived, used, due = arrived + cell.receipt + stock.arrives, used + stock.used, due + cell.demand
        work.rows[_RUNNING, period] = arrived
        old = work.rows[_RUNNING, period - life] if period >= life else 0.0
        old = max(old, cell.spoiled)
        gone = max(gone, old - used - due)
        work.rows[_SUPPLY, period], work.rows[_GONE, period] = arrived - used, gone
        work.rows[_FRESH, period] = arrived - old


@inlined
def _price_contested(plant: Plant, state: State, work: Scratch, item: int) -> None:
    """Each priority gets only what neither parents nor higher priorities need later. What is bound to expire goes
    when it arrives, unless it serves as a buffer."""
    data, last = plant.items[item], state.stocks.shape[1] - 1
    ahead = 0 if data.keeps_buffer else data.life
    for place in range(plant.tiers.shape[2]):
        work.rows[_RUNNING, place] = math.inf
    for period in range(last, -1, -1):
        gone = work.rows[_GONE, min(period + ahead, last)]
        level = held = left = supply = work.rows[_SUPPLY, period] - gone
        cost = data.disposal_cost * (gone - (work.rows[_GONE, min(period - 1 + ahead, last)] if period else 0.0))
        for place in range(plant.tiers.shape[2]):
            tier = plant.tiers[item, period, place]
            left = work.rows[_RUNNING, place] = min(work.rows[_RUNNING, place], left)
            served = min(max(left, 0.0), tier.due)
            cost += tier.price * max(tier.due - served - data.tiny, 0.0)
            left, held, level = left - served, held - served, level - tier.due
        kept_too_long = supply - work.rows[_RUNNING, 0] - work.rows[_FRESH, period]  # for a parent
        _write(plant, state, work, item, period, level, max(held, 0.0), cost, max(-supply, kept_too_long) > data.tiny)


@inlined
def _write(
    plant: Plant, state: State, work: Scratch, item: int, period: int,
    level: float, held: float, cost: float, is_overdrawn: bool,
) -> None:  # fmt: skip
    data, stock, move = plant.items[item], state.stocks[item, period], work.move[0]
    cost += data.holding_cost * held + plant.shortfall_price * max(data.safety_stock - held - data.tiny, 0.0)
    is_same = (
        abs(level - stock.level) + abs(held - stock.held) <= data.tiny / 100 and is_overdrawn == stock.is_overdrawn
    )
    if is_same and abs(cost - stock.cost) <= 1e-9 * (1 + cost):
        return
    touch_stock(state, work, item, period)
    move.change += cost - stock.cost
    move.faults += is_overdrawn - stock.is_overdrawn
    if data.store != NOWHERE and held != stock.held:
        touch_slot(state, work, data.store, period).load += data.space * (held - stock.held)
    if data.target != NOWHERE:
        missed = expected_miss(plant.cells[item, period], level)
        touch_slot(state, work, data.target, 0).load += missed - stock.missed
        stock.missed = missed
    stock.level, stock.held, stock.cost, stock.is_overdrawn = level, held, cost, is_overdrawn
