"""One column of Items, read and written by item across all the tables that hold it."""

import dataclasses
from collections.abc import Mapping

from lotwise.data.tables import Cell, Table, Tables
from lotwise.reading.checks.cells import texts
from lotwise.reading.values.names import protected

_PLACE = "Forecast errors and targets"
_COLUMNS = ["item", "forecast_error", "fill_rate"]


def item_figures(tables: Tables, column: str) -> dict[str, Cell]:
    """The cells that are filled."""
    return {
        name: cell
        for table in tables.of("items")
        for name, cell in zip(texts(table, "item"), table.column(column), strict=True)
        if cell is not None
    }


def with_item_figures(tables: Tables, column: str, figures: Mapping[str, Cell]) -> Tables:
    """Where the planner's tables have no such cell, a table of its own takes it, which outlasts the next upload."""
    placed: set[str] = set()
    for table in tables.of("items"):
        if column in table.columns and column not in table.added or any(table.column(column)):
            tables = tables.with_table(table, _filled(table, column, figures))
            placed.update(texts(table, "item"))
    rest = {name: cell for name, cell in figures.items() if name not in placed and cell is not None}
    if not rest:
        return tables
    old = next((table for table in tables.of("items") if table.place == _PLACE), None)
    rows: list[list[Cell]] = [[protected(name), None, None] for name in rest]
    new = Table("items", _COLUMNS, [*(old.rows if old else ()), *rows], place=_PLACE, partial=True)
    return tables.with_table(old, _filled(new, column, rest))


def _filled(table: Table, column: str, figures: Mapping[str, Cell]) -> Table:
    at = table.columns.index(column)
    rows = [
        [*row[:at], figures.get(name, row[at]), *row[at + 1 :]]
        for name, row in zip(texts(table, "item"), table.rows, strict=True)
    ]
    return dataclasses.replace(table, rows=rows)
