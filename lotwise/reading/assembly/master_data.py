"""The columns of Items and Resources, merged from every table of the kind."""

from __future__ import annotations

import math

import numpy as np

from lotwise.data.declarations import DECLARED
from lotwise.data.findings import control, quoted, some
from lotwise.data.tables import Table
from lotwise.reading.checks.cells import Register, numbers
from lotwise.reading.values.names import plain
from lotwise.text.formatting import count
from solver.model.problem import ARRAYS, Bools, Floats, Ints

DEFAULT_COSTS = {name: float(column.default) for name, column in DECLARED["items"].items() if column.default}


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
        return np.where(np.isnan(figures), ARRAYS[column].empty, figures)

    def texts(self, column: str) -> list[str]:
        merged = [""] * len(self.register)
        for table, indexes in self.listed:
            for index, cell in zip(indexes.tolist(), table.column(column), strict=True):
                if index >= 0 and cell is not None and not merged[index]:
                    merged[index] = plain(str(cell))
        return merged

    def require(self, values: Floats, wanted: Bools, column: str, remedy: str) -> None:
        names = list(self.register.index)
        for index in np.flatnonzero(np.isnan(values) & wanted)[:500].tolist():
            self.findings.error(self.where(index, column), f"{quoted(names[index])} has no {column}. {remedy}")


def item_costs(items: MasterData, is_phantom: Bools) -> dict[str, Floats]:
    """A cost that a table leaves empty is an error; one that no table speaks of gets a default."""
    costs, names, assumed = {}, np.array(list(items.register.index), object), []
    for column, default in DEFAULT_COSTS.items():
        values, asked = items.numbers(column), np.zeros(len(names), bool)
        for table, indexes in items.listed:
            asked[indexes[indexes >= 0]] |= column in table.columns
        items.require(values, asked & ~is_phantom, column, "Enter one; 0 if there is none.")
        lacking = np.isnan(values) & ~asked & ~is_phantom
        if lacking.any():
            whom = "every item" if (lacking | is_phantom).all() else some(names[lacking].tolist())
            assumed.append((f"{column.replace('_', ' ')} {default:g}", whom))
        costs[column] = np.where(np.isnan(values), default, values)
    for whom in dict.fromkeys(whom for _, whom in assumed):
        figures = " and ".join(figure for figure, each in assumed if each == whom)
        reason = "Costs are missing" if items.register.closed else "There is no Items table"
        items.findings.warn("", f"{reason}, so {whom} gets the default {figures}. Enter real costs in Items.")
    return costs


def lead_times(items: MasterData, period_days: int | None) -> Floats:
    """In whole periods. Days and weeks are rounded up."""
    periods, findings = np.nan_to_num(items.numbers("lead_time")), items.findings
    for index in np.flatnonzero(periods % 1).tolist():
        message = f"A lead time of {periods[index]:g} is not a whole number of periods. Round it up."
        findings.error(items.where(index, "lead_time"), message, stands_alone=True)
    for column, unit, days in (("lead_time_days", "days", 1), ("lead_time_weeks", "weeks", 7)):
        given = np.nan_to_num(items.numbers(column))
        if not given.any():
            continue
        if period_days is None and days == 1:
            message = f"Lead times are in days, but the periods' length is unknown. Set {control('bucket', 'week')}."
            findings.error(items.where(int(given.argmax()), column), message, "bucket")
        elif period_days not in (None, days):
            length = count(period_days or 0, "calendar day")
            findings.warn("", f"Lead times in {unit} are rounded up to whole periods of {length}.")
        periods = np.where(periods > 0, periods, np.ceil(given * days / (period_days or days) - 1e-9))
    return np.ceil(periods)
