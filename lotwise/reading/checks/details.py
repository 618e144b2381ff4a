"""Gathers the columns that travel with a problem as its details."""

import math
from collections.abc import Collection

from lotwise.data.declarations import DECLARED, KINDS
from lotwise.data.details import detail_columns, detail_key, naming_columns
from lotwise.data.findings import Findings, quoted
from lotwise.data.tables import Cell, Table, Tables
from lotwise.reading.checks.cells import numbers
from lotwise.reading.values.names import plain


def details_in(tables: Tables, left_out: Collection[str], findings: Findings) -> dict[str, dict[str, Cell]]:
    """Two different values for the same names are an error. Rows that name something `left_out` are passed over."""
    details: dict[str, dict[str, Cell]] = {}
    for kind in KINDS:
        for table in tables.of(kind):
            for column in (name for name in detail_columns(kind) if name in table.columns):
                owners = zip(*map(table.column, naming_columns(kind)), strict=True)
                for row, (owner, cell) in enumerate(zip(owners, _cells(table, column, findings), strict=True)):
                    names = [plain(str(name)) for name in owner]
                    if cell is None or any(name in left_out for name in names):
                        continue
                    first = details.setdefault(f"{kind}.{column}", {}).setdefault(detail_key(names), cell)
                    if first != cell:
                        message = f"{quoted(' / '.join(names))} is listed twice, with {column} {quoted(cell)} here"
                        findings.error(table.where(row, column), f"{message} and {quoted(first)} before. Keep one.")
    return details


def _cells(table: Table, column: str, findings: Findings) -> list[Cell]:
    if DECLARED[table.kind][column].is_text:
        return [cell and plain(str(cell)) for cell in table.column(column)]
    return [None if math.isnan(value) else value for value in numbers(table, column, findings).tolist()]
