"""The planning problem: immutable arrays that validate themselves."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import cache, cached_property, partial, wraps
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.model.records import (
    CHANGEOVER,
    CUSTOMER_ORDER,
    LOCKED_START,
    ORDER_RUN,
    PRODUCTION_ORDER,
    PURCHASE_ORDER,
    ROUTING,
    SPECIAL_LINE,
    UNSTATED,
    WAY,
    WAY_LOT,
    WAY_ROUTE,
    Fields,
    Records,
    completed,
    records,
)

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
_Derived = TypeVar("_Derived")
_Problem = TypeVar("_Problem", bound="Problem")
REMARKS = ("in_days", "warnings", "provenance")  # the fields that equality and digests ignore
POINTS_AT = {"initial_setup": "items", "supplies": "items", "setup_crew": "resources", "store": "stores"}
_LISTS = {"ways": WAY, "way_routes": WAY_ROUTE, "customer_orders": CUSTOMER_ORDER, "purchase_orders": PURCHASE_ORDER}


class ProblemError(ValueError):
    """The data or the options describe nothing that can be planned."""


class BomLine(NamedTuple):
    """One parent unit uses `quantity` component units, base quantity and scrap included."""

    parent: int
    component: int
    quantity: float


class Shape(NamedTuple):
    """An array field's axes, and the value that stands for none."""

    axes: tuple[str, ...]
    empty: float
    whole: bool


def _array(*axes: str, empty: float = 0, whole: bool = False) -> Any:
    return dataclasses.field(default=empty, metadata={"shape": Shape(axes, empty, whole)})


def _list(fields: Fields) -> Any:
    return dataclasses.field(default_factory=partial(records, fields))


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A plant and its demand. Make one with `Problem.build` and a variant with `replace`."""

    items: tuple[str, ...]
    periods: tuple[str, ...]
    resources: tuple[str, ...] = ()
    bom: tuple[BomLine, ...] = ()  # sorted, one line per parent and component
    special_lines: Records = _list(SPECIAL_LINE)  # the rest of the BOM
    demand: Floats = _array("items", "periods")
    has_forecast: Ints = _array("items", whole=True)  # 1: what no customer order names is forecast, and comes last
    receipts: Floats = _array("items", "periods")  # by arrival
    setup_cost: Floats = _array("items")
    holding_cost: Floats = _array("items")
    lead_time: Ints = _array("items", whole=True)
    initial_stock: Floats = _array("items")
    expiring: Floats = _array("items", "periods")  # the parts of the initial stock that serve no later period
    safety_stock: Floats = _array("items")
    min_lot: Floats = _array("items")
    lot_multiple: Floats = _array("items")
    max_lot: Floats = _array("items")  # a larger lot takes several batches, each with a setup; 0 is none
    backlog_cost: Floats = _array("items", empty=np.inf)  # with none, lateness is a shortage
    unit_time: Floats = _array("resources", "items")
    setup_time: Floats = _array("resources", "items")
    batch_time: Floats = _array("resources", "items")
    batch_size: Floats = _array("resources", "items")  # 0 is none
    max_batch: Floats = _array("resources")
    min_batch: Floats = _array("resources")
    capacity: Floats = _array("resources", "periods")
    overtime_cost: Floats = _array("resources")
    max_overtime: Floats = _array("resources", "periods", empty=np.inf)
    initial_setup: Ints = _array("resources", empty=-1, whole=True)  # the item that each starts set up for
    locked_lots: Floats = _array("items", "periods", empty=np.nan)  # by start period; 0 forbids a lot
    current_lots: Floats = _array("items", "periods", empty=np.nan)  # the planner's plan; nan after its last period
    frozen_periods: int = 0  # in so many first periods the current plan's lots hold, and there are no others
    change_cost: float | None = None  # of each change from the current plan, in the search only; None: the usual one
    customer_orders: Records = _list(CUSTOMER_ORDER)  # they name parts of `demand`, and shrink where they exceed it
    production_orders: Records = _list(PRODUCTION_ORDER)
    purchase_orders: Records = _list(PURCHASE_ORDER)
    importance: Floats = _array("items", empty=1)
    unmet_cost: Floats = _array("items", empty=np.inf)  # counts only beside a backlog cost
    shelf_life: Floats = _array("items", empty=np.inf)  # in whole periods
    disposal_cost: Floats = _array("items")
    stores: tuple[str, ...] = ()
    store_capacity: Floats = _array("stores")
    store: Ints = _array("items", empty=-1, whole=True)
    space: Floats = _array("items", empty=1)
    holds_setup: Ints = _array("resources", empty=1, whole=True)
    setup_crew: Ints = _array("resources", empty=-1, whole=True)  # another resource
    families: tuple[str, ...] = ()  # one per item, or none at all
    changeovers: Records = _list(CHANGEOVER)
    ways: Records = _list(WAY)  # of the items that have alternatives
    way_routes: Records = _list(WAY_ROUTE)
    current_ways: Records = _list(WAY_LOT)  # how `current_lots` are made, in running order
    locked_ways: Records = _list(WAY_LOT)  # how `locked_lots` are made; elsewhere, locks on one way alone
    locked_starts: Records = _list(LOCKED_START)  # the days of their periods on which locked lots are to start
    ordered_ways: Records = _list(WAY_LOT)  # how production orders are made, by the period in which they are finished
    forecast_error: Floats = _array("items")  # the standard deviation of a period's demand, in percent of it
    fill_rate: Floats = _array("items")  # the target, in percent
    reaction_time: int | None = None  # the periods for which a surprise stays uncorrected; None: to the end
    days: tuple[str, ...] = ()  # the date of every day of the periods; with none, there is no timetable
    period_days: Ints = _array("periods", whole=True)
    period_length: int = 0  # in days: so many of a lead time and hold count as a period of `lead_time`
    today: int = 0  # the day on which the plan starts
    workdays: Floats = _array("days")  # how much of each day the plant works
    shifts: Floats = _array("resources", "days")  # each day's hours, as a share of the longest day's in its period
    lead_days: Floats = _array("items")
    hold_days: Floats = _array("items")
    whole_lots: Ints = _array("items", whole=True)  # 1: a batch is passed on only once it is finished
    step: Floats = _array("resources", "items")  # a routing's order
    descriptions: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    details: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # plain JSON that the solver only carries
    in_days: bool = False  # whether the periods are days
    warnings: tuple[str, ...] = ()  # doubts about the data
    provenance: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # plain JSON on how it was read

    @classmethod
    def build(
        cls,
        items: Sequence[str],
        periods: Sequence[str],
        resources: Sequence[str] = (),
        bom: Sequence[tuple[int, int, float]] = (),
        descriptions: Sequence[str] = (),
        units: Sequence[str] = (),
        **fields: Any,
    ) -> Self:
        """A field left out means none. One number stands for all; one value per row stands for every period."""
        fields |= {"items": items, "periods": periods, "resources": resources, "bom": bom}
        return cls(descriptions=tuple(descriptions), units=tuple(units), **fields)

    @classmethod
    @cache
    def arrays(cls) -> dict[str, Shape]:
        return {field.name: field.metadata["shape"] for field in dataclasses.fields(cls) if field.metadata}

    @classmethod
    def arrays_over(cls, *axes: str) -> list[str]:
        """The names of the array fields with just these axes."""
        return [name for name, shape in cls.arrays().items() if shape.axes == axes]

    def __post_init__(self) -> None:
        for name in ("items", "periods", "resources", "stores", "days", "warnings"):
            object.__setattr__(self, name, tuple(map(str, getattr(self, name))))
        for name in ("descriptions", "units"):
            object.__setattr__(self, name, tuple(map(str, getattr(self, name))) or ("",) * len(self.items))
        object.__setattr__(self, "families", tuple(map(str, self.families)) if any(self.families) else ())
        self._check_names()
        for name, field in self.arrays().items():
            object.__setattr__(self, name, self._checked_array(name, field))
        object.__setattr__(self, "bom", self._checked_bom())
        for name, kind in _LISTS.items():
            object.__setattr__(self, name, completed(kind, getattr(self, name)))
        self._check_special_lines()
        self._check_levels()
        self._check_orders()
        self._check_shop()
        self._check_uncertainty()
        if self.days and (self.period_days.sum() != len(self.days) or not self.period_days.all()):
            raise ProblemError("The days must be those of the periods.")
        if self.frozen_periods < 0 or not 0 <= (self.change_cost or 0) < np.inf:
            raise ProblemError("The frozen periods and the change cost must be numbers of 0 or more.")
        object.__setattr__(self, "production_orders", self._orders_with_starts())

    def replace(self, **changes: Any) -> Self:
        """With other items, periods or resources, an array that holds nothing takes their number.

        A new lead time in periods takes the place of one in days.
        """
        if self.days and "lead_time" in changes:
            changes.setdefault("lead_days", self.lead_days * (self.lead_time == changes["lead_time"]))
        resized = [name for name, shape in self.arrays().items() if not changes.keys().isdisjoint(shape.axes)]
        for name in resized:
            if name not in changes and self.is_default(name):
                changes[name] = self.arrays()[name].empty
        return dataclasses.replace(self, **changes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and all(map(_same, self.content().values(), other.content().values()))

    def content(self) -> dict[str, Any]:
        """Every field that says what is to be planned, by name."""
        return {
            field.name: getattr(self, field.name) for field in dataclasses.fields(self) if field.name not in REMARKS
        }

    def is_default(self, name: str) -> bool:
        value = getattr(self, name)
        if name in self.arrays():
            return bool(_is_empty(value, self.arrays()[name]).all())
        return not len(value) if isinstance(value, Sized) else value == getattr(Problem, name)

    def __getstate__(self) -> dict[str, Any]:
        """The fields alone: a search on another thread may be adding to what is cached."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __repr__(self) -> str:
        return f"Problem({len(self.items)} items, {len(self.periods)} periods, {len(self.resources)} resources)"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.items), len(self.periods)

    @cached_property
    def uses(self) -> Bools:
        """Resource x item: whether the item's lots take time on the resource."""
        return self.unit_time + self.setup_time + self.batch_time > 0

    @cached_property
    def holds(self) -> Bools:
        """Resource x item: whether the resource holds a setup for the item's lots."""
        return self.uses & (self.holds_setup > 0)[:, None]

    @cached_property
    def may_lapse(self) -> Bools:
        """The items whose demand may stay open in the end, at a cost and with no shortage."""
        return np.isfinite(self.backlog_cost) & np.isfinite(self.unmet_cost)

    @cached_property
    def perishes(self) -> Bools:
        """The items with a shelf life, or with stock that expires."""
        return np.isfinite(self.shelf_life) | (self.expiring.sum(1) > 0)

    @cached_property
    def largest_batch(self) -> Floats:
        """By item, in whole multiples. It is infinite where nothing limits it."""
        limits = np.vstack([self.max_lot, self.batch_size, self.max_batch[:, None] * self.uses])
        size, step = limits.min(0, initial=np.inf, where=limits > 0), self.lot_multiple
        return np.where(step > 0, np.floor(size / np.where(step > 0, step, 1) + 1e-9).clip(1) * step.clip(1e-300), size)

    @cached_property
    def routed(self) -> Bools:
        """The items that use any resource."""
        return self.uses.sum(0) > 0

    @cached_property
    def resources_of(self) -> list[list[int]]:
        return [np.flatnonzero(column).tolist() for column in self.uses.T]

    @cached_property
    def bom_arrays(self) -> tuple[Ints, Ints, Floats]:
        """The BOM as three columns: parent, component, quantity."""
        table = np.array(self.bom, float).reshape(-1, 3)
        return table[:, 0].astype(np.int64), table[:, 1].astype(np.int64), table[:, 2].copy()

    @cached_property
    def links(self) -> Ints:
        """The parents and the components of all lines, plain or special, as two rows."""
        return np.hstack([self.bom_arrays[:2], [self.special_lines["parent"], self.special_lines["component"]]])

    @cached_property
    def below(self) -> list[list[int]]:
        """Each item's components and by-products."""
        return _grouped(len(self.items), *self.links)

    @cached_property
    def above(self) -> list[list[int]]:
        return _grouped(len(self.items), *self.links[::-1])

    @cached_property
    def components_of(self) -> list[list[tuple[int, float]]]:
        """By the plain lines, like `parents_of`."""
        lines: list[list[tuple[int, float]]] = [[] for _ in self.items]
        for parent, component, quantity in self.bom:
            lines[parent].append((component, quantity))
        return lines

    @cached_property
    def parents_of(self) -> list[list[tuple[int, float]]]:
        lines: list[list[tuple[int, float]]] = [[] for _ in self.items]
        for parent, component, quantity in self.bom:
            lines[component].append((parent, quantity))
        return lines

    @cached_property
    def level(self) -> Ints:
        """Low-level codes: 0 for end items, below every parent for components, -1 in or under a BOM loop."""
        waiting = [len(parents) for parents in self.above]
        level = np.full(len(self.items), -1)
        ready, depth = [item for item, count in enumerate(waiting) if not count], 0
        while ready:
            level[ready] = depth
            parents, ready, depth = ready, [], depth + 1
            for parent in parents:
                for component in self.below[parent]:
                    waiting[component] -= 1
                    if not waiting[component]:
                        ready.append(component)
        return level

    @cached_property
    def parents_first(self) -> list[int]:
        return np.argsort(self.level, kind="stable").tolist()

    @cached_property
    def arrives_in_time(self) -> Bools:
        """Item x start period: whether a lot would arrive within the horizon."""
        return np.arange(len(self.periods)) + self.lead_time[:, None] < len(self.periods)

    def _check_names(self) -> None:
        if not self.items or not self.periods:
            raise ProblemError("A problem needs at least one item and one period.")
        if not len(self.descriptions) == len(self.units) == len(self.items):
            raise ProblemError("Descriptions and units need one entry per item.")
        for axis in ("items", "periods", "resources", "stores"):
            seen: set[str] = set()
            for name in getattr(self, axis):
                if name in seen:
                    raise ProblemError(f"'{name}' stands twice among the {axis}.")
                seen.add(name)

    def _checked_array(self, name: str, field: Shape) -> NDArray[Any]:
        labels = [getattr(self, axis) for axis in field.axes]
        shape = tuple(len(axis) for axis in labels)
        given = np.asarray(getattr(self, name), float)
        if given.ndim == 1 and field.axes[1:] == ("periods",):
            given = given[:, None]
        try:
            is_shared = given.shape == shape and given.flags.owndata and not given.flags.writeable  # with a variant
            values = given if is_shared else np.broadcast_to(given, shape).copy()
        except ValueError:
            raise ProblemError(f"{name} needs the shape {shape} ({' x '.join(field.axes)}).") from None
        sound = _is_empty(values, field) | (np.isfinite(values) & (values >= 0))
        if field.whole:
            sound &= values == np.floor(values)
        if name in POINTS_AT:
            sound &= values < len(getattr(self, POINTS_AT[name]))
        if not sound.all():
            cell = tuple(np.argwhere(~sound)[0])
            place = " / ".join(axis[index] for axis, index in zip(labels, cell, strict=True))
            raise ProblemError(f"{name} of {place} cannot be {values[cell]:g}.")
        frozen = values.astype(np.int64) if field.whole else values
        frozen.flags.writeable = False
        return frozen

    def _checked_bom(self) -> tuple[BomLine, ...]:
        total: dict[tuple[int, int], float] = {}
        for parent, component, quantity in self.bom:
            if not (0 <= parent < len(self.items) and 0 <= component < len(self.items)):
                raise ProblemError(f"The BOM line {parent} -> {component} points outside the items.")
            if not 0 <= quantity < np.inf:
                raise ProblemError(f"{self.items[parent]} cannot use {quantity:g} of {self.items[component]}.")
            pair = int(parent), int(component)
            total[pair] = total.get(pair, 0.0) + float(quantity)
        return tuple(BomLine(*pair, quantity) for pair, quantity in sorted(total.items()) if quantity)

    def _check_special_lines(self) -> None:
        quantity = self.special_lines["quantity"]
        if ((self.links < 0) | (self.links >= len(self.items))).any() or not (
            (quantity > 0) & (quantity < np.inf)
        ).all():
            raise ProblemError("A special BOM line needs two of the items and a quantity above 0.")
        if (excess := self.expiring.sum(1) > self.initial_stock * (1 + 1e-9)).any():
            raise ProblemError(f"More of {self.items[excess.argmax()]} expires than there is in stock.")

    def _check_orders(self) -> None:
        for orders in (self.customer_orders, self.production_orders, self.purchase_orders):
            inside = (orders["item"] >= 0) & (orders["item"] < len(self.items)) & (orders["period"] >= 0)
            if not (inside & (orders["quantity"] >= 0) & np.isfinite(orders["quantity"])).all():
                raise ProblemError("An order needs an item, a period and a quantity of 0 or more.")
        if (self.customer_orders["period"] >= len(self.periods)).any():
            raise ProblemError("A customer order lies beyond the last period.")
        if np.isnan(self.customer_orders["priority"]).any():
            raise ProblemError("A customer order's priority must be a number.")

    def _check_shop(self) -> None:
        ways, routes = self.ways, self.way_routes
        if len(self.families) not in (0, len(self.items)):
            raise ProblemError("Families need one entry per item.")
        if (own := self.setup_crew == np.arange(len(self.resources))).any():
            raise ProblemError(f"{self.resources[own.argmax()]} cannot be its own setup crew.")
        if len(set(ways[["item", "alternative"]].tolist())) < len(ways):
            raise ProblemError("An item has two alternatives of the same name.")
        lists = ways, self.current_ways, self.locked_ways, self.locked_starts, self.ordered_ways
        places: list[tuple[Ints, Sized]] = [(each["item"], self.items) for each in lists]
        places += [(routes["way"], ways), (routes["resource"], self.resources)]
        if any(((at < 0) | (at >= len(among))).any() for at, among in places):
            raise ProblemError("An alternative points outside the items or the resources.")
        optional = [*(ways[name] for name, (_, usual) in WAY.items() if usual == -1), self.changeovers["time"]]
        figures = [ways["extra_cost"], ways["min_after_setup"], *(routes[name] for name in ROUTING)]
        figures += [self.changeovers["cost"], *(each[each != -1] for each in optional)]
        if not all(((each >= 0) & np.isfinite(each)).all() for each in figures):
            raise ProblemError("The times and costs of alternatives and changeovers must be numbers of 0 or more.")

    def _check_uncertainty(self) -> None:
        if (beyond := self.fill_rate > 100).any():
            raise ProblemError(f"The fill rate of {self.items[beyond.argmax()]} must be between 0 and 100 percent.")
        if (certain := (self.fill_rate > 0) & (self.forecast_error == 0)).any():
            raise ProblemError(f"{self.items[certain.argmax()]} has a target fill rate, so it needs a forecast error.")
        if self.reaction_time is not None and self.reaction_time < 1:
            raise ProblemError("The reaction time must be at least one period.")

    def ways_of_orders(self) -> Ints:
        """Each production order's place in `ways`, or -1 where its item has none."""
        ways, orders = self.ways[["item", "alternative"]].tolist(), self.production_orders
        places = {way: place for place, way in enumerate(ways)}
        usual = {item: place for (item, _), place in reversed(places.items())}
        named: dict[tuple[int, int], list[tuple[float, int]]] = {}
        for item, period, quantity, name in self.ordered_ways.tolist():
            named.setdefault((item, period), []).append((quantity, places.get((item, name), usual.get(item, -1))))
        found = np.full(len(orders), -1)
        for row, (item, period, quantity) in enumerate(orders[["item", "period", "quantity"]].tolist() if ways else ()):
            lots = named.get((item, period)) or [(quantity, usual.get(item, -1))]
            found[row] = lots.pop(int(np.argmin([abs(size - quantity) for size, _ in lots])))[1]
        return found

    def _orders_with_starts(self) -> Records:
        orders = completed(PRODUCTION_ORDER, self.production_orders)
        orders["unissued"] = orders["unissued"].clip(0, orders["quantity"]) * orders["started"]
        own = np.append(self.ways["lead_time"], -1)[self.ways_of_orders()]
        usual = orders["period"] - np.where(own < 0, self.lead_time[orders["item"]], own)
        orders["start"] = np.where(orders["start"] == UNSTATED, usual, orders["start"]).clip(0, orders["period"])
        return orders

    def _check_levels(self) -> None:
        if self.level.min() >= 0:
            return
        item, trail = int(self.level.argmin()), []
        while item not in trail:
            trail.append(item)
            item = next(parent for parent in self.above[item] if self.level[parent] < 0)
        loop = [item, *reversed(trail[trail.index(item) :])]
        raise ProblemError(f"The BOM has a loop: {' > '.join(self.items[i] for i in loop)}.")


@dataclass(frozen=True, eq=False, repr=False)
class Instance(Problem):
    """A problem as methods and rules see it: a row for each way to make an item, and no production orders.

    An item's row is its usual way. Further ways follow after the last item: they have its components and lot rules,
    their own routing, and no stock or demand, since what they make arrives in the item's row.
    """

    supplies: Ints = _array("items", empty=-1, whole=True)  # for a further way, the item that it makes
    extra_cost: Floats = _array("items")
    min_after_setup: Floats = _array("items")
    outside_hours: Floats = _array("resources", "periods")  # of production orders; `capacity` is what they leave
    outside_setups: Floats = _array("resources", "periods")  # their changeovers
    outside_orders: Records = _list(PRODUCTION_ORDER)  # with a timetable: the orders by way, and their hours
    outside_runs: Records = _list(ORDER_RUN)

    @cached_property
    def product(self) -> Ints:
        """The item that each row makes."""
        return np.where(self.supplies < 0, np.arange(len(self.items)), self.supplies)

    @cached_property
    def level(self) -> Ints:
        return super().level[self.product]

    @cached_property
    def starts_set_up(self) -> Bools:
        """The rows that are the initial setup of all their resources that hold one."""
        elsewhere = self.initial_setup[:, None] != self.product
        return self.holds.any(0) & ~(self.holds & elsewhere).any(0)


def per_problem(derive: Callable[[_Problem], _Derived]) -> Callable[[_Problem], _Derived]:
    """Works a thing out once for each problem, and keeps it for as long as the problem."""

    @wraps(derive)
    def kept(problem: _Problem) -> _Derived:
        if derive.__name__ not in vars(problem):
            vars(problem)[derive.__name__] = derive(problem)
        return vars(problem)[derive.__name__]

    return kept


def _grouped(count: int, owners: Ints, others: Ints) -> list[list[int]]:
    groups: list[list[int]] = [[] for _ in range(count)]
    for owner, other in dict.fromkeys(zip(owners.tolist(), others.tolist(), strict=True)):
        groups[owner].append(other)
    return groups


def _same(mine: Any, theirs: Any) -> bool:
    if isinstance(mine, np.ndarray):
        return np.array_equal(mine, theirs, equal_nan=not mine.dtype.names)
    return mine == theirs


def _is_empty(values: Floats, shape: Shape) -> Bools:
    return np.isnan(values) if np.isnan(shape.empty) else values == shape.empty
