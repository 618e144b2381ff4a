"""What the walk charges for hours, and for the demand that a forecast error is expected to leave unmet."""

import math
from typing import Any

from solver.run.compiled import inlined
from solver.search.general.upkeep.records import Plant, State


@inlined
def hour_cost(slot: Any, load: float) -> float:
    """An augmented Lagrangian for the limit and the soft part of overtime: hours have their price also just below."""
    overtime, excess = load - slot.room, load - slot.limit
    pressure = max(slot.price + slot.penalty * overtime, 0.0)
    capped, beyond = min(pressure, slot.soft), max(slot.price - slot.soft + slot.penalty * excess, 0.0)
    cost = (capped * (2 * pressure - capped) + beyond * beyond) / (2 * slot.penalty)
    return cost + (slot.overtime_cost - slot.soft) * max(overtime, 0.0) + slot.wall * max(excess, 0.0)


@inlined
def marginal_cost(slot: Any) -> float:
    """Of one more hour."""
    overtime, excess = slot.load - slot.room, slot.load - slot.limit
    cost = min(max(slot.price + slot.penalty * overtime, 0.0), slot.soft)
    cost += max(slot.price - slot.soft + slot.penalty * excess, 0.0)
    return cost + (slot.overtime_cost - slot.soft) * (overtime >= 0) + slot.wall * (excess >= 0)


@inlined
def expected_miss(cell: Any, level: float) -> float:
    return max(_lack(level, cell.spread) - _lack(level + cell.forecast, cell.spread_before), 0.0)


@inlined
def _lack(level: float, spread: float) -> float:
    if abs(level) >= 7 * spread:
        return max(-level, 0.0)
    z = level / spread
    return spread * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - level * math.erfc(z / math.sqrt(2)) / 2


@inlined
def buffer_before(plant: Plant, state: State, item: int, since: int, end: int) -> float:
    """For a lot that lasts over these periods: where holding a unit more costs what the misses that it saves do.

    A logistic curve stands in for the normal one.
    """
    data = plant.items[item]
    chance = data.holding_cost * (end - since) / (marginal_cost(state.slots[data.target, 0]) + 1e-30)
    chance = min(max(chance, 1e-3), 0.5)
    return plant.cells[item, end - 1].spread * math.log(1 / chance - 1) / 1.8


@inlined
def batches_in(way: Any, quantity: float) -> int:
    if quantity <= way.batch:
        return 1 if quantity > 0 else 0
    return math.ceil(quantity / way.batch - 1e-7)
