"""Every quantity in its item's unit."""

import dataclasses
from collections import Counter

from lotwise.data.findings import Findings, some
from lotwise.data.tables import Cell, Table, Tables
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
    return units


def _plain_unit(unit: str) -> str:
    """Other tables' figures for an item that is ordered in dozens are in pieces."""
    measure, size = unit_of(unit) or ("", 1)
    return "pcs" if measure == "pieces" and size > 2 else unit


def converted(tables: Tables, units: dict[Cell, str], findings: Findings) -> Tables:
    parts = [
        _converted(table, units, findings) if table.has("unit") and table.kind != "items" else table
        for table in tables.parts
    ]
    return dataclasses.replace(tables, parts=tuple(parts))


def _owners(table: Table) -> list[Cell]:
    return table.column("component" if table.kind == "bom" else "item")


def _converted(table: Table, units: dict[Cell, str], findings: Findings) -> Table:
    pairs = list(zip(_owners(table), table.column("unit"), strict=True))
    factors = {
        (name, unit): factor(plain(str(unit)), units[name]) if unit else 1.0 for name, unit in dict.fromkeys(pairs)
    }
    if odd := [f"{name} ({unit} to {units[name]})" for (name, unit), each in factors.items() if each is None]:
        remedy = "Give these quantities in the item's unit, or add a column headed Conversion factor."
        remedy = remedy if table.kind not in ("bom", "stock") and not table.wide else "Give them in the item's unit."
        findings.warn(table.place, f"Units that cannot be converted count one for one: {some(odd)}. {remedy}")
    changed = {f"{unit} to {units[name]}": None for (name, unit), each in factors.items() if each not in (None, 1)}
    if not changed:
        return table
    findings.assume(table.place, f"Quantities are converted to their item's unit: {some([*changed])}.")
    columns = {
        at for at, name in enumerate(table.columns) if (at > 0 if table.wide else name in ("quantity", "forecast"))
    }
    rows = [
        [_scaled(cell, factors[pair] or 1.0) if at in columns else cell for at, cell in enumerate(row)]
        for row, pair in zip(table.rows, pairs, strict=True)
    ]
    return dataclasses.replace(table, rows=rows)


def _scaled(cell: Cell, by: float) -> Cell:
    return float(f"{cell * by:.14g}") if isinstance(cell, float) else cell
