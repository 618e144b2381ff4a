"""The planning problem: immutable arrays that validate themselves."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class ProblemError(ValueError):
    """The data or the options describe nothing that can be planned."""


class BomLine(NamedTuple):
    """One parent unit uses `quantity` component units, base quantity and scrap included."""

    parent: int
    component: int
    quantity: float


class _Field(NamedTuple):
    axes: tuple[str, ...]
    empty: float
    whole: bool = False


_FIELDS = {
    "demand": _Field(("items", "periods"), 0),
    "receipts": _Field(("items", "periods"), 0),
    "setup_cost": _Field(("items",), 0),
    "holding_cost": _Field(("items",), 0),
    "lead_time": _Field(("items",), 0, whole=True),
    "initial_stock": _Field(("items",), 0),
    "safety_stock": _Field(("items",), 0),
    "min_lot": _Field(("items",), 0),
    "lot_multiple": _Field(("items",), 0),
    "backlog_cost": _Field(("items",), np.inf),
    "unit_time": _Field(("resources", "items"), 0),
    "setup_time": _Field(("resources", "items"), 0),
    "capacity": _Field(("resources", "periods"), 0),
    "overtime_cost": _Field(("resources",), 0),
    "max_overtime": _Field(("resources", "periods"), np.inf),
    "initial_setup": _Field(("resources",), -1, whole=True),
    "locked_lots": _Field(("items", "periods"), np.nan),
}


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A plant and its demand. Make one with `Problem.build` and a variant with `replace`."""

    items: tuple[str, ...]
    periods: tuple[str, ...]
    resources: tuple[str, ...]
    bom: tuple[BomLine, ...]  # sorted, one line per parent and component
    demand: Floats  # item x period
    receipts: Floats  # item x period of arrival
    setup_cost: Floats
    holding_cost: Floats
    lead_time: Ints
    initial_stock: Floats
    safety_stock: Floats
    min_lot: Floats
    lot_multiple: Floats  # 0: any quantity
    backlog_cost: Floats  # inf: lateness is a shortage
    unit_time: Floats  # resource x item
    setup_time: Floats  # resource x item
    capacity: Floats  # resource x period
    overtime_cost: Floats
    max_overtime: Floats  # resource x period; inf: no limit
    initial_setup: Ints  # the item that each resource starts set up for; -1: none
    locked_lots: Floats  # item x start period; nan: free, 0: forbidden
    descriptions: tuple[str, ...]
    units: tuple[str, ...]
    warnings: tuple[str, ...]  # doubts about the data; equality ignores them

    @classmethod
    def build(
        cls,
        items: Sequence[str],
        periods: Sequence[str],
        resources: Sequence[str] = (),
        bom: Sequence[tuple[int, int, float]] = (),
        descriptions: Sequence[str] = (),
        units: Sequence[str] = (),
        warnings: Sequence[str] = (),
        **arrays: ArrayLike,
    ) -> Problem:
        """A field left out means none. One number stands for all; one value per row stands for every period."""
        blank = [""] * len(items)
        fields: dict[str, Any] = {name: field.empty for name, field in _FIELDS.items()} | arrays
        fields |= {"items": items, "periods": periods, "resources": resources, "bom": bom, "warnings": warnings}
        return cls(descriptions=tuple(descriptions or blank), units=tuple(units or blank), **fields)

    def __post_init__(self) -> None:
        for name in ("items", "periods", "resources", "descriptions", "units", "warnings"):
            object.__setattr__(self, name, tuple(str(text) for text in getattr(self, name)))
        self._check_names()
        for name, field in _FIELDS.items():
            object.__setattr__(self, name, self._checked_array(name, field))
        object.__setattr__(self, "bom", self._checked_bom())
        self._check_levels()

    def replace(self, **changes: Any) -> Problem:
        return dataclasses.replace(self, **changes)

    def __eq__(self, other: object) -> bool:
        names = ("items", "periods", "resources", "bom", "descriptions", "units")
        return (
            isinstance(other, Problem)
            and all(getattr(self, name) == getattr(other, name) for name in names)
            and all(np.array_equal(getattr(self, name), getattr(other, name), equal_nan=True) for name in _FIELDS)
        )

    def __repr__(self) -> str:
        return f"Problem({len(self.items)} items, {len(self.periods)} periods, {len(self.resources)} resources)"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.items), len(self.periods)

    @cached_property
    def uses(self) -> Bools:
        """Resource x item: whether the item's lots take time on the resource."""
        return (self.unit_time > 0) | (self.setup_time > 0)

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
    def components_of(self) -> list[list[tuple[int, float]]]:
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
        waiting = [len(parents) for parents in self.parents_of]
        level = np.full(len(self.items), -1)
        ready, depth = [item for item, count in enumerate(waiting) if not count], 0
        while ready:
            level[ready] = depth
            parents, ready, depth = ready, [], depth + 1
            for parent in parents:
                for component, _ in self.components_of[parent]:
                    waiting[component] -= 1
                    if not waiting[component]:
                        ready.append(component)
        return level

    @cached_property
    def parents_first(self) -> list[int]:
        return np.argsort(self.level, kind="stable").tolist()

    @cached_property
    def starts_set_up(self) -> Bools:
        """The items that are the initial setup of all their resources."""
        elsewhere = self.initial_setup[:, None] != np.arange(len(self.items))
        return self.routed & ~(self.uses & elsewhere).any(0)

    @cached_property
    def arrives_in_time(self) -> Bools:
        """Item x start period: whether a lot would arrive within the horizon."""
        return np.arange(len(self.periods)) + self.lead_time[:, None] < len(self.periods)

    def _check_names(self) -> None:
        if not self.items or not self.periods:
            raise ProblemError("A problem needs at least one item and one period.")
        if not len(self.descriptions) == len(self.units) == len(self.items):
            raise ProblemError("Descriptions and units need one entry per item.")
        for axis in ("items", "periods", "resources"):
            seen: set[str] = set()
            for name in getattr(self, axis):
                if name in seen:
                    raise ProblemError(f"'{name}' stands twice among the {axis}.")
                seen.add(name)

    def _checked_array(self, name: str, field: _Field) -> NDArray[Any]:
        labels = [getattr(self, axis) for axis in field.axes]
        shape = tuple(len(axis) for axis in labels)
        given = np.asarray(getattr(self, name), float)
        if given.ndim == 1 and field.axes[-1] == "periods":
            given = given[:, None]
        try:
            values = np.broadcast_to(given, shape).copy()
        except ValueError:
            raise ProblemError(f"{name} needs the shape {shape} ({' x '.join(field.axes)}).") from None
        empty = np.isnan(values) if np.isnan(field.empty) else values == field.empty
        sound = empty | (np.isfinite(values) & (values >= 0))
        if field.whole:
            sound &= values == np.floor(values)
        if name == "initial_setup":
            sound &= values < len(self.items)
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

    def _check_levels(self) -> None:
        if self.level.min() >= 0:
            return
        item, trail = int(self.level.argmin()), []
        while item not in trail:
            trail.append(item)
            item = next(parent for parent, _ in self.parents_of[item] if self.level[parent] < 0)
        loop = [item, *reversed(trail[trail.index(item) :])]
        raise ProblemError(f"The BOM has a loop: {' > '.join(self.items[i] for i in loop)}.")
