"""What hours cost in the walks that price them."""

from typing import Any

from solver.run.compiled import inlined


@inlined
def hour_cost(slot: Any, load: float) -> float:
    """Overtime, and an augmented Lagrangian for the limit: hours have their price also just below it."""
    cost = slot.overtime_cost * max(load - slot.room, 0.0)
    excess = load - slot.limit
    pressure = max(slot.price + slot.stiffness * excess, 0.0)
    return cost + pressure * pressure / (2 * slot.stiffness) + slot.wall * max(excess, 0.0)


@inlined
def marginal_cost(slot: Any) -> float:
    """Of one more hour."""
    cost = max(slot.price + slot.stiffness * (slot.load - slot.limit), 0.0)
    return cost + slot.overtime_cost * (slot.load >= slot.room) + slot.wall * (slot.load >= slot.limit)
