"""Every quantity in its item's unit, and for one good unit of its parent."""

import dataclasses
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.settings import ANY_UNIT
from lotwise.data.tables import Cell, Table, Tables
from lotwise.data.vocabulary import is_word, key
from lotwise.reading.checks.cells import numbers
from lotwise.reading.values.names import plain
from lotwise.reading.values.units import factor, unit_of

_MOST_TELLING = ("items", "stock", "demand", "production_orders", "receipts", "bom")


def units_of(tables: Tables) -> dict[Cell, str]:
    """An item's own unit, or else the one that its stock, orders or BOM lines are most often in."""
    units: dict[Cell, str] = {}
    for table in (table for kind in _MOST_TELLING for table in tables.of(kind) if table.has("unit")):
        for (name, unit), _ in Counter(zip(_owners(table), table.column("unit"), strict=True)).most_common():
            if unit:
                units.setdefault(name, plain(str(unit)) if table.kind == "items" else _plain_unit(plain(str(unit))))
    for table in (table for table in tables.of("bom") if table.has("parent_unit")):
        for name, unit in zip(table.column("parent"), table.column("parent_unit"), strict=True):
            if unit:
                units.setdefault(name, _plain_unit(plain(str(unit))))
    return units


def _plain_unit(unit: str) -> str:
    """Other tables' figures for an item that is ordered in dozens are in pieces."""
    measure, size = unit_of(unit) or ("", 1)
    return "pcs" if measure == "pieces" and size > 2 else unit


class Unknown(NamedTuple):
    """A unit whose size in the item's own is not known."""

    item: str
    unit: str
    own: str

    @property
    def setting(self) -> str:
        return f"{self.item}:{self.unit}"


def unknown_units(tables: Tables) -> list[Unknown]:
    converter = _Converter(tables, units_of(tables), Findings())
    converter.tables()
    return list(converter.unknown)


def converted(tables: Tables, units: dict[Cell, str], findings: Findings) -> Tables:
    return _Converter(tables, units, findings).tables()


def _owners(table: Table) -> list[Cell]:
    return table.column("component" if table.kind == "bom" else "item")


class _Converter:
    def __init__(self, given: Tables, units: dict[Cell, str], findings: Findings) -> None:
        self.given, self.units, self.findings = given, units, findings
        self.unknown: dict[Unknown, None] = {}
        self.told = {name.casefold(): size for name, size in given.unit_factors.items()}
        self.listed = {
            (item, key(str(unit or ""))): size
            for table in given.of("items")
            for item, unit, size in zip(*map(table.column, ("item", "other_unit", "unit_factor")), strict=True)
            if size and isinstance(size, float)
        }

    def tables(self) -> Tables:
        return dataclasses.replace(self.given, parts=tuple(map(self._table, self.given.parts)))

    def _table(self, table: Table) -> Table:
        if table.has("unit") and table.kind != "items":
            figures = (
                table.columns[1:]
                if table.wide
                else ("quantity", "forecast", "reserved", "unissued", "min_lot", "lot_multiple")
            )
            sizes = self._factors(table, _owners(table), "unit")
            table = _scaled(_scaled(table, figures, sizes), ("price",), [1 / size for size in sizes])
        if table.has("parent_unit"):
            sizes = self._factors(table, table.column("parent" if table.kind == "bom" else "item"), "parent_unit")
            table = _scaled(table, ("quantity", "unit_time"), _per_unit(table, [1 / size for size in sizes]))
        return table

    def _factors(self, table: Table, owners: list[Cell], column: str) -> list[float]:
        pairs = list(zip(owners, table.column(column), strict=True))
        first = dict(zip(reversed(pairs), range(len(pairs) - 1, -1, -1), strict=True))
        factors, changed, guessed = dict[tuple[Cell, Cell], float](), dict[str, None](), list[str]()
        for name, unit in dict.fromkeys(pairs):
            if not (name and unit and name in self.units):
                continue
            asked = Unknown(plain(str(name)), plain(str(unit)), self.units[name])
            if size := self._size(name, asked):
                factors[name, unit] = size
                changed |= {f"{asked.unit} to {asked.own}": None} if size != 1 else {}
            elif ANY_UNIT in self.told:
                self.unknown[asked] = None
                guessed.append(f"{asked.item} ({asked.unit} to {asked.own})")
            else:
                self._ask(asked, table.where(first[name, unit], 0 if table.wide else column))
        if changed:
            self.findings.assume(table.place, f"Quantities are converted to their item's unit: {some([*changed])}.")
        if guessed:
            message = f"Units that cannot be converted count one for one: {some(guessed)}."
            self.findings.warn(
                table.place, f"{message} Give their sizes under {control('unit_factor', 'ITEM:UNIT=N')}."
            )
        return [factors.get(pair, 1.0) for pair in pairs]

    def _size(self, name: Cell, asked: Unknown) -> float | None:
        packed = self.listed.get((name, "")) if is_word(asked.unit, "packs") else None
        own = self.told.get(asked.setting.casefold()) or factor(asked.unit, asked.own)
        return own or self.listed.get((name, key(asked.unit))) or packed or self.told.get(asked.unit.casefold())

    def _ask(self, asked: Unknown, place: str) -> None:
        self.unknown[asked] = None
        message = f"{quoted(asked.item)} is in {quoted(asked.unit)} here, but is planned in {quoted(asked.own)}."
        setting = control("unit_factor", f'"{asked.setting}=N"')
        self.findings.error(place, f"{message} Say how many that is under {setting}.", "unit_factor", True)


def with_item_scrap(tables: Tables, findings: Findings) -> Tables:
    """A parent's scrap raises its components and its hours. A component's holds on the lines that have none."""
    of_parents, of_components = (
        {
            item: 1 + scrap / 100
            for table in tables.of("items")
            if table.has(column)
            for item, scrap in zip(table.column("item"), numbers(table, column, findings).tolist(), strict=True)
            if scrap > 0
        }
        for column in ("assembly_scrap", "component_scrap")
    )
    if not (of_parents or of_components):
        return tables
    made = {
        name
        for kind, column in (("bom", "parent"), ("routing", "item"))
        for table in tables.of(kind)
        for name in table.column(column)
    }
    if names := [str(name) for name in {**of_parents, **of_components} if name in made or name in of_components]:
        findings.assume("", f"The scrap or yield in Items raises the components and hours for {some(names)}.")
    if idle := [str(name) for name in of_parents if name not in made]:
        findings.warn(
            "",
            f"Scrap or yield has no effect on items with no BOM or routing: {some(idle)}. "
            "Enter it in the BOM lines that use them.",
        )
    for table in tables.of("routing"):
        factors = [of_parents.get(item, 1.0) for item in table.column("item")]
        tables = tables.with_table(table, _scaled(table, ("unit_time",), factors))
    for table in tables.of("bom"):
        lines = zip(*map(table.column, ("parent", "component", "scrap_percent")), strict=True)
        factors = [
            of_parents.get(parent, 1.0) * (1.0 if own else of_components.get(part, 1.0)) for parent, part, own in lines
        ]
        tables = tables.with_table(table, _scaled(table, ("quantity",), _per_unit(table, factors)))
    return tables


def _per_unit(table: Table, factors: list[float]) -> list[float]:
    """A fixed line does not grow with its parent."""
    return [1.0 if is_word(fixed, "yes") else by for fixed, by in zip(table.column("fixed"), factors, strict=True)]


def _scaled(table: Table, names: Collection[str], factors: list[float]) -> Table:
    if all(by == 1 for by in factors):
        return table
    columns = {at for at, name in enumerate(table.columns) if name in names and (at or not table.wide)}
    rows = [
        [
            float(f"{cell * by:.14g}") if at in columns and isinstance(cell, float) else cell
            for at, cell in enumerate(row)
        ]
        for row, by in zip(table.rows, factors, strict=True)
    ]
    return dataclasses.replace(table, rows=rows)
