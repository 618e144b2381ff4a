"""The planner's input as editable tables whose cells know where they came from."""

from __future__ import annotations

import dataclasses
import json
import math
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.problem import Floats, Problem

Cell = str | float | None  # in a column of numbers, text is a cell that could not be read

FORMAT = 1
TITLES = {
    "demand": "Demand",
    "bom": "BOM",
    "items": "Items",
    "routing": "Routing",
    "resources": "Resources",
    "capacity": "Capacity",
    "receipts": "Receipts",
    "stock": "Stock",
    "overtime": "Overtime limits",
    "locks": "Locked lots",
}
ITEM_RULES = ("lead_time", "initial_stock", "safety_stock", "min_lot", "lot_multiple")
COLUMNS = {
    "demand": ("item", "period", "quantity"),
    "bom": ("parent", "component", "quantity", "base_quantity", "scrap_percent"),
    "items": ("item", "description", "unit", "setup_cost", "holding_cost", *ITEM_RULES, "backlog_cost"),
    "routing": ("item", "resource", "unit_time", "setup_time"),
    "resources": ("resource", "overtime_cost", "max_overtime", "capacity", "initial_setup"),
    "capacity": ("resource", "period", "quantity"),
    "receipts": ("item", "period", "quantity"),
    "stock": ("item", "quantity"),
    "overtime": ("resource", "period", "quantity"),
    "locks": ("item", "period", "quantity"),
}
NAME_COLUMNS = frozenset({"item", "parent", "component", "resource", "initial_setup"})
TEXT_COLUMNS = NAME_COLUMNS | {"description", "unit", "period", "phantom", "phantom_parent"}


@dataclass(frozen=True)
class Table:
    """One sheet's worth of one kind of data. A wide table has a name column and then a column per period."""

    kind: str
    columns: list[str]
    rows: list[list[Cell]]
    wide: bool = False
    place: str = ""  # file and sheet
    row_marks: list[str] = field(default_factory=list)  # each row's number in the sheet; "" where it was typed in
    column_marks: list[str] = field(default_factory=list)  # each column's letter; the two swap in a turned table

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    def column(self, name: str) -> list[Cell]:
        """A column's cells; all empty where the table lacks it."""
        if name not in self.columns:
            return [None] * len(self.rows)
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def holds_text(self, column: int) -> bool:
        return column == 0 if self.wide else self.columns[column] in TEXT_COLUMNS

    def where(self, row: int, column: int | str) -> str:
        """A cell's place, as the planner would look for it."""
        index = self.columns.index(column) if isinstance(column, str) else column
        row_mark = self.row_marks[row] if row < len(self.row_marks) else ""
        column_mark = self.column_marks[index] if index < len(self.column_marks) else ""
        if row_mark and column_mark:
            return f"{self.place}, cell {column_mark + row_mark if row_mark.isdigit() else row_mark + column_mark}"
        return f"{self.title} table, row {row + 1}, column {self.columns[index]}"


@dataclass(frozen=True)
class Tables:
    """All the tables of a data set, perhaps several of a kind, and how their dates fall into periods."""

    parts: tuple[Table, ...] = ()
    bucket: str | None = None
    horizon_start: str | None = None
    horizon_length: int | None = None
    notes: tuple[str, ...] = ()  # warnings from reading the files
    skipped: tuple[str, ...] = ()  # sheets that were not read, each with the reason

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.parts if table.kind == kind]

    def to_bytes(self) -> bytes:
        content = vars(self) | {"format": FORMAT, "parts": [vars(table) for table in self.parts]}
        return zlib.compress(json.dumps(content).encode("ascii"), 1)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Tables:
        content = json.loads(zlib.decompress(stored))
        if content.pop("format") > FORMAT:
            raise ValueError("This data set was saved by a newer Lotwise. Update Lotwise to open it.")
        content["parts"] = [Table(**table) for table in content["parts"]]
        return cls(**{name: tuple(value) if isinstance(value, list) else value for name, value in content.items()})

    def with_table(self, old: Table | None, new: Table) -> Tables:
        """`new` in the place of `old`, or added where `old` is not among the tables."""
        parts = tuple(new if table is old else table for table in self.parts)
        return dataclasses.replace(self, parts=parts if any(table is new for table in parts) else (*parts, new))

    @classmethod
    def from_problem(cls, problem: Problem, period_labels: Sequence[str] | None = None) -> Tables:
        """The clean tables that build `problem` again."""
        periods = list(period_labels or problem.periods)
        items, resources = problem.items, problem.resources
        wanted = np.flatnonzero(problem.demand.any(1)).tolist() or [0]
        varies = np.flatnonzero((problem.max_overtime != problem.max_overtime[:, :1]).any(1)).tolist()
        lines = [(items[parent], items[component], quantity, None, None) for parent, component, quantity in problem.bom]
        routing = [
            (items[item], resources[resource], problem.unit_time[resource, item], problem.setup_time[resource, item])
            for item, resource in np.argwhere(problem.uses.T)
        ]
        parts = [
            _wide("demand", items, periods, problem.demand, wanted),
            _listed("bom", lines),
            _items(problem),
            _listed("routing", routing),
            _resources(problem, varies),
            _wide("capacity", resources, periods, problem.capacity, range(len(resources))),
            _long("receipts", items, periods, np.where(problem.receipts > 0, problem.receipts, np.nan)),
        ]
        rare = [
            _wide("overtime", resources, periods, problem.max_overtime, varies),
            _long("locks", items, periods, problem.locked_lots),
        ]
        return cls((*parts, *(table for table in rare if table.rows)))


def _cell(value: Cell) -> Cell:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None


def _listed(kind: str, rows: Iterable[Sequence[Cell]]) -> Table:
    return Table(kind, list(COLUMNS[kind]), [[_cell(value) for value in row] for row in rows])


def _wide(kind: str, names: Sequence[str], periods: list[str], values: Floats, shown: Iterable[int]) -> Table:
    rows: list[list[Cell]] = [[names[row], *map(_cell, values[row].tolist())] for row in shown]
    return Table(kind, [COLUMNS[kind][0], *periods], rows, wide=True)


def _long(kind: str, names: Sequence[str], periods: list[str], values: Floats) -> Table:
    return _listed(kind, [(names[row], periods[at], values[row, at]) for row, at in np.argwhere(~np.isnan(values))])


def _items(problem: Problem) -> Table:
    texts = [[text or None for text in column] for column in (problem.descriptions, problem.units)]
    rules = [[value or None for value in getattr(problem, name).tolist()] for name in ITEM_RULES]
    costs = problem.setup_cost, problem.holding_cost
    return _listed("items", zip(problem.items, *texts, *costs, *rules, problem.backlog_cost, strict=True))


def _resources(problem: Problem, varies: list[int]) -> Table:
    limits = problem.max_overtime[:, 0].copy()
    limits[varies] = np.inf
    setups = [problem.items[item] if item >= 0 else None for item in problem.initial_setup]
    flat = [None] * len(limits)
    return _listed("resources", zip(problem.resources, problem.overtime_cost, limits, flat, setups, strict=True))
