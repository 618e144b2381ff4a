"""The columns of Items and Resources, merged from every table of the kind."""

from __future__ import annotations

import math

import numpy as np

from lotwise.data.findings import quoted
from lotwise.data.tables import Table
from lotwise.reading.checks.cells import Register, numbers, texts
from lotwise.reading.values.names import plain
from solver.model.problem import Bools, Floats, Ints, Problem


class MasterData:
    """Enters the tables' names in the register, which a full table then closes."""

    def __init__(self, tables: list[Table], column: str, register: Register) -> None:
        self.register, self.findings = register, register.findings
        tables = sorted((table for table in tables if table.rows), key=lambda table: table.partial)
        self.listed: list[tuple[Table, Ints]] = [(table, register.look_up(table, column)) for table in tables]
        register.closed = any(not table.partial for table in tables)

    def has(self, column: str) -> bool:
        return any(column in table.columns for table, _ in self.listed)

    def where(self, index: int, column: str) -> str:
        """The place of an item's or resource's cell, or else of its name."""
        for wanted in (column, ""):
            for table, indexes in self.listed:
                if index in indexes and (wanted in table.columns or not wanted):
                    return table.where(int(np.argmax(indexes == index)), wanted or 0)
        return ""

    def numbers(self, column: str) -> Floats:
        """nan where no table gives a figure. Two different figures are an error."""
        merged = [math.nan] * len(self.register)
        for table, indexes in (pair for pair in self.listed if column in pair[0].columns):
            values = numbers(table, column, self.findings).tolist()
            for row, (index, value) in enumerate(zip(indexes.tolist(), values, strict=True)):
                if index < 0 or math.isnan(value):
                    continue
                if not math.isnan(merged[index]) and merged[index] != value:
                    name, first = list(self.register.index)[index], self.where(index, column)
                    message = f"{quoted(name)} is listed twice, with {column} {value:g} here and {merged[index]:g} in"
                    self.findings.error(table.where(row, column), f"{message} {first}. Keep one of the two.")
                else:
                    merged[index] = value
        return np.array(merged, float)

    def array(self, column: str) -> Floats:
        """The problem's field of that name, in which an empty cell means none."""
        figures = self.numbers(column)
        return np.where(np.isnan(figures), Problem.arrays()[column].empty, figures)

    def texts(self, column: str) -> list[str]:
        merged = [""] * len(self.register)
        for table, indexes in self.listed:
            for index, cell in zip(indexes.tolist(), table.column(column), strict=True):
                if index >= 0 and cell is not None and not merged[index]:
                    merged[index] = plain(str(cell))
        return merged

    def choices(self, column: str) -> list[str]:
        """Like `texts`, for a column in which two different entries are a fault."""
        merged, names = self.texts(column), list(self.register.index)
        for table, indexes in self.listed:
            for row, (index, text) in enumerate(zip(indexes.tolist(), texts(table, column), strict=True)):
                if index >= 0 and text not in ("", merged[index]):
                    message = f"{quoted(names[index])} is listed twice, with {column} {quoted(text)} here and"
                    self.fault(column, table.where(row, column), f"{message} {quoted(merged[index])} before. Keep one.")
        return merged

    def is_lenient(self, column: str) -> bool:
        return any(column in table.lenient for table, _ in self.listed)

    def fault(self, column: str, place: str, message: str) -> None:
        (self.findings.warn if self.is_lenient(column) else self.findings.error)(place, message)

    def spans(self, column: str) -> dict[str, list[int]]:
        """Whose figures are per day, week, month or year, and not per period."""
        owners: dict[str, set[int]] = {}
        for table, indexes in (pair for pair in self.listed if column in pair[0].per):
            filled = (at for at, cell in zip(indexes.tolist(), table.column(column), strict=True) if cell is not None)
            owners.setdefault(table.per[column], set()).update(at for at in filled if at >= 0)
        return {span: sorted(each) for span, each in owners.items() if each}

    def require(self, values: Floats, wanted: Bools, column: str, remedy: str) -> None:
        names = list(self.register.index)
        for index in np.flatnonzero(np.isnan(values) & wanted)[:500].tolist():
            self.findings.error(self.where(index, column), f"{quoted(names[index])} has no {column}. {remedy}")
