"""What hours cost in the walks that price them."""

from typing import Any

from solver.run.compiled import inlined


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
