"""A problem while changes are being made to it, addressed by name."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lotwise.data.changes.routing import Routing
from lotwise.text.formatting import listing
from solver.model.problem import Bools, Floats, Ints, Problem
from solver.model.records import LOCKED_START, WAY_LOT, listed
from solver.timetable.calendar import bounds_of

_BY_RESOURCE = (
    "capacity",
    "max_overtime",
    "overtime_cost",
    "holds_setup",
    "setup_crew",
    "initial_setup",
    "max_batch",
    "min_batch",
    "shifts",
)
_FIELDS = (
    "demand", "receipts", "safety_stock", "backlog_cost", "locked_lots", "frozen_periods", "customer_orders",
    "resources", "changeovers", "store_capacity", "details", "purchase_orders", "production_orders", "ordered_ways",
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
        self.purchase_orders, self.production_orders = problem.purchase_orders.copy(), problem.production_orders.copy()
        self.ordered_ways = problem.ordered_ways.copy()
        self.max_batch, self.min_batch = problem.max_batch, problem.min_batch
        self.shifts: Floats = problem.shifts.copy()
        self.resources, self.details = problem.resources, problem.details
        self.holds_setup: Ints = problem.holds_setup.copy()
        self.setup_crew: Ints = problem.setup_crew.copy()
        self.initial_setup: Ints = problem.initial_setup.copy()
        self.store_capacity: Floats = problem.store_capacity.copy()
        self.changeovers = problem.changeovers.copy()
        self.way_locks: dict[tuple[int, int], dict[str, float]] = {}  # by item and period, then by alternative
        for item, period, quantity, name in problem.locked_ways.tolist():
            self.way_locks.setdefault((item, period), {})[name] = quantity
        self.locked_starts = {(item, period, name): day for item, period, day, name in problem.locked_starts.tolist()}
        axes = {
            "item": problem.items,
            "period": problem.periods,
            "resource": problem.resources,
            "store": problem.stores,
        }
        self._positions = {axis: {name: at for at, name in enumerate(names)} for axis, names in axes.items()}

    @cached_property
    def routing(self) -> Routing:
        return Routing(self.base)

    def find(self, axis: str, names: Sequence[str]) -> list[int]:
        """The positions of these items, periods, resources or stores. No names stand for all."""
        positions = self._positions[axis]
        if missing := [f"'{name}'" for name in dict.fromkeys(names) if name not in positions]:
            raise Misfit(f"the data has no {axis} {listing(missing, 5)}")
        return [positions[name] for name in names] if names else list(positions.values())

    def one(self, axis: str, name: str) -> int:
        return self.find(axis, [name])[0]

    def day_in(self, period: int, day: str, usual: int) -> int:
        """The date's place among the period's days. It is the `usual` one with no date, or with no timetable."""
        days = self.base.days[slice(*bounds_of(self.base)[period : period + 2])]
        return days.index(day) if day in days else usual

    def lines(self, field: str, name: str) -> Bools:
        """The lines of this order or customer."""
        if not (lines := self.customer_orders[field] == name).any():
            raise Misfit(f"the data has no {field} '{name}'")
        return lines

    def working(self, resource: int, periods: Sequence[str]) -> list[int]:
        """The named periods or, with none named, all in which the resource is not down."""
        down = (self.capacity[resource] == 0) & (self.max_overtime[resource] == 0)
        return [period for period in self.find("period", periods) if periods or not down[period]]

    def way(self, item: int, alternative: str | None = None) -> str | None:
        """The alternative, or None where that stands for the whole item: none is named, or it has none."""
        if alternative is None:
            return None
        if all(way.alternative != alternative for way in self.routing.ways[item]):
            raise Misfit(f"{self.base.items[item]} has no alternative '{alternative}'")
        return alternative if self.routing.is_listed(item) else None

    def lock_all(self, periods: list[int], quantity: float) -> None:
        self.locked_lots[:, periods] = quantity
        self.way_locks = {cell: ways for cell, ways in self.way_locks.items() if cell[1] not in periods}

    def set_hours(self, resource: int, periods: list[int], hours: ArrayLike) -> None:
        """A period that is left with no regular hours has no overtime either."""
        is_closing = (self.capacity[resource, periods] > 0) & (np.asarray(hours) == 0)
        self.capacity[resource, periods] = hours
        self.max_overtime[resource, np.array(periods, int)[is_closing]] = 0

    def move_order(self, order: str, item: int, was: str, period: int | None, day: int = 0) -> None:
        """To that period and day, or with none, away."""
        for orders in (self.purchase_orders, self.production_orders):
            lines = (orders["order"] == order) & (orders["item"] == item)
            meant = lines & (orders["period"] == self._positions["period"].get(was, len(self.base.periods)))
            for at in np.flatnonzero(meant if meant.any() else lines):
                line = orders[at]
                if orders is self.purchase_orders:
                    self._receive(item, line["period"], -line["quantity"])
                    self._receive(item, period, line["quantity"])
                elif period is not None:
                    line["start"] = max(0, line["start"] + period - line["period"]) * (not line["started"])
                    line["start_day"], ways = 0, self.ordered_ways
                    twins = (
                        (ways["item"] == item)
                        & (ways["period"] == line["period"])
                        & (ways["quantity"] == line["quantity"])
                    )
                    ways["period"][np.flatnonzero(twins)[:1]] = period
                line["day"] = day
                line["quantity"], line["period"] = (0, line["period"]) if period is None else (line["quantity"], period)
            if lines.any():
                return
        raise Misfit(f"the data has no open order '{order}' for {self.base.items[item]}")

    def _receive(self, item: int, period: int | None, quantity: float) -> None:
        if period is not None and period < len(self.base.periods):
            self.receipts[item, period] = max(0.0, round(self.receipts[item, period] + quantity, 9))

    def add_resource(self, name: str, like: int) -> int:
        """A copy that is set up for nothing, and is another way to make all that the original makes."""
        added, original = len(self.resources), self.resources[like]
        for field in _BY_RESOURCE:
            setattr(self, field, np.concatenate([getattr(self, field), getattr(self, field)[[like]]]))
        self.initial_setup[added] = -1
        self.resources, self._positions["resource"][name] = (*self.resources, name), added
        self.details = {
            column: {**cells, name: cells[original]} if column.startswith("resources.") and original in cells else cells
            for column, cells in self.details.items()
        }
        self.routing.add_twins(like, added, original, name)
        return added

    def finish(self, warnings: Sequence[str]) -> Problem:
        arrays: dict[str, Any] = {name: getattr(self, name) for name in (*_BY_RESOURCE, *_FIELDS)}
        locks = [(*cell, size, way) for cell, ways in self.way_locks.items() for way, size in ways.items()]
        arrays["locked_ways"] = listed(WAY_LOT, locks)
        arrays["locked_starts"] = listed(
            LOCKED_START, [(*at[:2], day, at[2]) for at, day in self.locked_starts.items()]
        )
        if "routing" in vars(self):
            arrays |= self.routing.fields(len(self.resources))
        return self.base.replace(warnings=(*self.base.warnings, *warnings), **arrays)
