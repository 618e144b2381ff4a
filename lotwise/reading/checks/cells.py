"""A table's cells as checked numbers and known names."""

from __future__ import annotations

import difflib
import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from lotwise.data.declarations import SHOP
from lotwise.data.findings import Findings, in_all, quoted
from lotwise.data.limits import LARGEST_NUMBER
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import key
from lotwise.reading.values.names import cell_fault, plain
from lotwise.reading.values.numbers import parse_number
from solver.model.problem import Floats, Ints

_COMPARISONS = 200_000  # of names, in the search for near matches


def numbers(table: Table, column: int | str, findings: Findings, required: str = "", signed: bool = False) -> Floats:
    """nan for an empty cell, which is an error if `required` gives a remedy, and 0 for a faulty one."""
    if isinstance(column, str) and column not in table.columns:
        return np.full(len(table.rows), np.nan)
    at = table.columns.index(column) if isinstance(column, str) else column
    cells = [row[at] for row in table.rows]
    values = np.array(
        [math.nan if cell is None else math.inf if isinstance(cell, str) else cell for cell in cells], float
    )
    faulty = ((values < 0) & (not signed)) | (np.abs(values) > LARGEST_NUMBER) | (np.isnan(values) & bool(required))
    rows = np.flatnonzero(faulty).tolist()
    if rows and column in table.lenient:
        fault = _number_fault(cells[rows[0]], required, table, at)
        findings.warn(table.where(rows[0], at), f"{fault} Until then it counts as empty{in_all(len(rows), 'cell')}.")
        return np.where(faulty, np.nan, values)
    for row in rows:
        findings.error(table.where(row, at), _number_fault(cells[row], required, table, at), stands_alone=True)
    values[faulty] = 0
    return values


def _number_fault(cell: Cell, required: str, table: Table, column: int) -> str:
    if cell is None:
        return f"This cell is empty. {required}"
    if isinstance(cell, str) and (number := parse_number(cell)) and number.is_ambiguous and not number.unit:
        small, large = sorted(map(number.value, ("point", "comma")), key=abs)
        return f"{quoted(cell)} could be {large:.0f} or {small:.4f}. Enter one of these."
    if isinstance(cell, str):
        return cell_fault(cell) or f"{quoted(cell)} is not a number. Enter a plain number."
    if cell < 0:
        is_amount = table.kind not in SHOP and table.declared(column).kind != "percent"
        netting = "; net returns or corrections off before uploading" * is_amount
        return f"{quoted(cell)} is negative. Enter 0 or more{netting}."
    return f"{quoted(cell)} is too large. The limit is {LARGEST_NUMBER:,.0f}; use a larger unit."


def names(table: Table, column: str, findings: Findings, required: bool = True) -> list[str | None]:
    """None for an empty or faulty cell."""
    cells = table.column(column)
    meant = {cell: None if cell is None or cell_fault(str(cell)) else plain(str(cell)) for cell in set(cells)}
    for row, cell in enumerate(cells if None in meant.values() else []):
        if meant[cell] is None and (cell is not None or required):
            message = cell_fault(str(cell)) or f"The {column} is missing. Enter it, or delete the row."
            findings.error(table.where(row, column), message, stands_alone=True)
    return [meant[cell] for cell in cells]


class Register:
    """The items or the resources, numbered as they turn up. Once closed, it reports any other name."""

    def __init__(self, title: str, findings: Findings) -> None:
        self.title, self.findings = title, findings
        self.index: dict[str, int] = {}
        self.closed = False
        self._comparisons = 0

    def __len__(self) -> int:
        return len(self.index)

    def look_up(self, table: Table, column: str, required: bool = True, allowed: Iterable[str] = ()) -> Ints:
        """Each row's number; -1 where there is none. The names in `allowed` are taken even once closed."""
        found = names(table, column, self.findings, required)
        counts, allowed = Counter(found), set(allowed)
        first_rows = dict(zip(reversed(found), range(len(found) - 1, -1, -1), strict=True))
        for name, count in counts.items():
            if name is None or name in self.index:
                continue
            if self.closed and name not in allowed:
                self.findings.error(table.where(first_rows[name], column), self.unknown(name, count))
            else:
                self.index[name] = len(self.index)
        return np.array([-1 if name is None else self.index.get(name, -1) for name in found], np.int64)

    def nearest(self, name: str, among: Iterable[str] | None = None, cutoff: float = 0.6) -> str | None:
        known = list(self.index if among is None else among)
        self._comparisons += len(known)
        if self._comparisons > _COMPARISONS:
            return None
        alike = [other for other in known if folded(other) == folded(name)]
        return next(iter(alike or difflib.get_close_matches(name[:100], known, 1, cutoff)), None)

    def unknown(self, name: str, count: int = 1) -> str:
        near = self.nearest(name)
        hint = f" Did you mean {quoted(near)}?" if near else ""
        often = f" ({count:,} rows)" if count > 1 else ""
        return f"{quoted(name)}{often} is not in the {self.title} table.{hint} Correct the name, or add it there."


def texts(table: Table, column: str) -> list[str]:
    """An empty cell is an empty text."""
    return ["" if cell is None else plain(str(cell)) for cell in table.column(column)]


def folded(name: str) -> str:
    """What names share that differ only in case, punctuation or leading zeros."""
    return key(name.removesuffix(".0")).lstrip("0") or name
