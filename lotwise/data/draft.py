"""A problem while changes are being made to it, addressed by name."""

from collections.abc import Sequence
from typing import Any

from lotwise.text.formatting import listing
from solver.model.problem import Bools, Floats, Problem

_FIELDS = (
    "capacity", "max_overtime", "overtime_cost", "demand", "receipts", "safety_stock", "backlog_cost", "locked_lots",
    "frozen_periods", "customer_orders",
)  # fmt: skip


class Misfit(ValueError):
    """A change names something that the data does not have, or asks for the impossible."""


class Draft:
    """Writable copies of the arrays that changes touch, so that a long list of them validates one problem only."""

    def __init__(self, problem: Problem, model: str) -> None:
        self.base, self.model = problem, model
        self.extra_cost = 0.0
        self.capacity: Floats = problem.capacity.copy()
        self.max_overtime: Floats = problem.max_overtime.copy()
        self.overtime_cost: Floats = problem.overtime_cost.copy()
        self.demand: Floats = problem.demand.copy()
        self.receipts: Floats = problem.receipts.copy()
        self.safety_stock: Floats = problem.safety_stock.copy()
        self.backlog_cost: Floats = problem.backlog_cost.copy()
        self.frozen_periods = problem.frozen_periods
        self.locked_lots: Floats = problem.locked_lots.copy()
        self.customer_orders = problem.customer_orders.copy()
        axes = {"item": problem.items, "period": problem.periods, "resource": problem.resources}
        self._positions = {axis: {name: at for at, name in enumerate(names)} for axis, names in axes.items()}

    def find(self, axis: str, names: Sequence[str]) -> list[int]:
        """The positions of these items, periods or resources. No names stand for all."""
        positions = self._positions[axis]
        if missing := [f"'{name}'" for name in dict.fromkeys(names) if name not in positions]:
            raise Misfit(f"the data has no {axis} {listing(missing, 5)}")
        return [positions[name] for name in names] if names else list(positions.values())

    def one(self, axis: str, name: str) -> int:
        return self.find(axis, [name])[0]

    def lines(self, field: str, name: str) -> Bools:
        """The lines of this order or customer."""
        if not (lines := self.customer_orders[field] == name).any():
            raise Misfit(f"the data has no {field} '{name}'")
        return lines

    def working(self, resource: int, periods: Sequence[str]) -> list[int]:
        """The named periods or, with none named, all in which the resource is not down."""
        down = (self.capacity[resource] == 0) & (self.max_overtime[resource] == 0)
        return [period for period in self.find("period", periods) if periods or not down[period]]

    def finish(self, warnings: Sequence[str]) -> Problem:
        arrays: dict[str, Any] = {name: getattr(self, name) for name in _FIELDS}
        return self.base.replace(warnings=(*self.base.warnings, *warnings), **arrays)
