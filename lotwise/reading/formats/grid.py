"""A sheet's cells, the same for every file format."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.cell import column_index_from_string, coordinate_from_string

from lotwise.data.limits import CELLS

Raw = str | float | date | None
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula whose value the file does not hold


class Percent(float):
    """A number shown as a percentage: 0.1 for 10 %."""


class Hours(float):
    """A number shown as a time or a duration, in hours."""


class Padded(float):
    """A whole number shown with leading zeros."""

    digits = 0


@dataclass(eq=False)
class Grid:
    """The rows that hold something, each as long as it needs to be."""

    rows: list[list[Raw]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # each row's number in the sheet
    separator: str = ""  # of a text file
    notes: list[str] = field(default_factory=list)
    size: int = 0
    copies: set[tuple[int, int]] = field(default_factory=set)  # line and column of what `merge_down` filled in
    hidden: set[int] = field(default_factory=set)  # those of `lines` that a filter or a user has hidden

    def add(self, line: int, row: list[Raw], hidden: bool = False) -> None:
        if row.count(None) < len(row):
            self.size += len(row)
            CELLS.check(self.size)
            self.rows.append(row)
            self.lines.append(line)
            if hidden:
                self.hidden.add(line)

    def correct(self, cell: str, text: str) -> None:
        """Puts what the planner has typed in the place of a cell such as C212. A row with nothing left in it goes."""
        letters, line = coordinate_from_string(cell)
        at = bisect_left(self.lines, line)
        if self.lines[at : at + 1] != [line]:
            self.lines.insert(at, line)
            self.rows.insert(at, [])
        put(self.rows[at], column_index_from_string(letters) - 1, text_cell(text))
        if self.rows[at].count(None) == len(self.rows[at]):
            del self.rows[at], self.lines[at]

    def merge_down(self, first_line: int, last_line: int, column: int) -> None:
        """Repeats a merged cell's value in the rows that it spans."""
        first, end = bisect_left(self.lines, first_line), bisect_right(self.lines, last_line)
        if first < end and self.lines[first] == first_line and column < len(self.rows[first]):
            value = self.rows[first][column]
            for line, row in zip(self.lines[first + 1 : end], self.rows[first + 1 : end], strict=True):
                self.size += max(1, column + 1 - len(row))
                CELLS.check(self.size)
                put(row, column, value)
                if value is not None:
                    self.copies.add((line, column))


class Tab(NamedTuple):
    """A sheet that is only read when it is wanted."""

    name: str
    hidden: bool
    load: Callable[[], Grid]


def put(row: list[Raw], column: int, value: Raw) -> None:
    if column < len(row):
        row[column] = value
    elif value is not None:
        if column > len(row):
            CELLS.check(column)
            row.extend([None] * (column - len(row)))
        row.append(value)


def text_cell(text: str) -> str | None:
    return text if text and not text.isspace() else None


def serial_date(serial: float, from_1904: bool = False) -> Raw:
    """Excel's day number as a date, or unchanged where it is none."""
    if not 1 <= serial < 2_957_000:
        return serial
    return (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)).date() + timedelta(int(serial + 1e-7))


_BUILT_IN = {9: "0%", 10: "0%"} | dict.fromkeys([*range(18, 22), 45, 46, 47], "h:s")
_BUILT_IN |= dict.fromkeys([*range(14, 18), 22, *range(27, 37), *range(50, 59)], "d")


@lru_cache(maxsize=1024)
def number_reader(format_id: int, code: str | None, from_1904: bool) -> Callable[[float], Raw] | None:
    """What a number format says about its numbers; None where they are just numbers."""
    shown = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", (code or _BUILT_IN.get(format_id, "")).lower())
    shown = re.sub("general|standard", "", shown.split(";")[0])
    if "%" in shown:
        return Percent
    if re.search("[dy]", shown) or ("m" in shown and not re.search("[hs0#]", shown)):
        return lambda number: serial_date(number, from_1904)
    if re.search("[hms]]?:|\\[[hms]", shown):
        return lambda number: Hours(round(number * 24, 10))
    if re.fullmatch("00+", shown):
        return lambda number: _padded(number, len(shown))
    return None


def _padded(number: float, digits: int) -> Padded:
    padded = Padded(number)
    padded.digits = digits
    return padded
