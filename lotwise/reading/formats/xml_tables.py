"""OpenDocument spreadsheets and Excel 2003 XML, which both spell out tables of rows of cells."""

from __future__ import annotations

import re
from datetime import date
from typing import IO

from lotwise.data.limits import CELLS
from lotwise.reading.formats.grid import UNCALCULATED, Grid, Hours, Percent, Raw, Tab, put, text_cell
from lotwise.reading.formats.xml_events import LOCAL, Attributes, local, parse

_CELLS = ("table-cell", "covered-table-cell", "Cell")
_ASIDES = ("annotation", "Comment", "frame", "shapes", "ruby-text")
_HIDING = ("table-properties", "false")


def xml_tabs(stream: IO[bytes]) -> list[Tab]:
    reader = _Reader()
    parse(stream, reader.start, reader.end, reader.text)
    return reader.tabs


class _Reader:
    def __init__(self) -> None:
        self.tabs: list[Tab] = []
        self.grid = Grid()
        self.row: list[Raw] = []
        self.line = self.column = self.repeats = self.aside = 0
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.in_text = self.hidden = False
        self.style = ""
        self.special_styles: set[str] = set()  # hidden tables in OpenDocument, percentages in Excel XML
        self.merges: list[tuple[int, int, int]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        name = LOCAL[tag]
        self.aside += name in _ASIDES
        if self.aside:
            return
        given = local(attributes)
        if name in _CELLS:
            self.cell = given | {"office-type": attributes.get("office:value-type", "")}
            self.column = int(given.get("Index", self.column + 1)) - 1
            self.pieces = []
        elif name in ("p", "Data", "Visible"):
            self.in_text = True
            self.cell |= given | {"shown": "yes"}
            self.pieces += [" "] if self.pieces else []
        elif name in ("s", "tab", "line-break"):
            self.pieces.append(" " * min(int(given.get("c", 1)), 100))
        elif name in ("table-row", "Row"):
            self.row, self.column, self.line = [], 0, int(given.get("Index", self.line + 1))
            self.repeats = int(given.get("number-rows-repeated", 1 + int(given.get("Span", 0))))
            self.hidden = given.get("visibility") in ("collapse", "filter") or given.get("Hidden") == "1"
        elif name in ("table", "Worksheet"):
            grid = self.grid = Grid()
            self.line, self.merges = 0, []
            hidden = given.get("style-name") in self.special_styles
            self.tabs.append(Tab(given.get("name") or given.get("Name", ""), hidden, lambda: grid))
        elif name in ("style", "Style"):
            self.style = given.get("name") or given.get("ID", "")
        elif (name, given.get("display")) == _HIDING or re.search("%$|Percent", given.get("Format", "")):
            self.special_styles.add(self.style)

    def text(self, piece: str) -> None:
        if self.in_text and not self.aside:
            self.pieces.append(piece)

    def end(self, tag: str) -> None:
        name = LOCAL[tag]
        if self.aside:
            self.aside -= name in _ASIDES
        elif name in ("p", "Data"):
            self.in_text = False
        elif name in _CELLS:
            self._end_cell()
        elif name in ("table-row", "Row"):
            if self.row:
                CELLS.check(self.grid.size + self.repeats * len(self.row))
                for repeat in range(self.repeats):
                    self.grid.add(self.line + repeat, self.row.copy(), self.hidden)
            self.line += self.repeats - 1
        elif name in ("table", "Worksheet"):
            for merge in self.merges:
                self.grid.merge_down(*merge)
        elif name == "Visible":
            self.in_text = False
            self.tabs[-1] = self.tabs[-1]._replace(hidden="Hidden" in "".join(self.pieces[-1:]))

    def _end_cell(self) -> None:
        value, repeats = self._value(), int(self.cell.get("number-columns-repeated", 1))
        if value is not None:
            CELLS.check(self.column + repeats)
            for repeat in range(repeats):
                put(self.row, self.column + repeat, value)
        below = int(self.cell.get("number-rows-spanned", 1)) - 1 + int(self.cell.get("MergeDown", 0))
        if below:
            self.merges.append((self.line, self.line + below, self.column))
        self.column += repeats + int(self.cell.get("MergeAcross", 0))

    def _value(self) -> Raw:
        cell, text = self.cell, "".join(self.pieces)
        kind = cell["office-type"] or cell.get("Type", "")
        if cell.get("value-type") == "error":
            return text if text.startswith("#") else "#VALUE!"
        if kind in ("float", "currency", "percentage", "Number"):
            number = float(cell.get("value", text))
            if re.fullmatch(r"0\d+", text) and float(text) == number:
                return text
            return Percent(number) if kind == "percentage" or cell.get("StyleID") in self.special_styles else number
        if kind in ("date", "DateTime"):
            return date.fromisoformat(cell.get("date-value", text)[:10])
        if kind == "time" and (time := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get("time-value", ""))):
            return Hours(int(time[1]) + int(time[2]) / 60 + float(time[3]) / 3600)
        if not kind and "shown" not in cell and ("formula" in cell or "Formula" in cell):
            return UNCALCULATED
        return text_cell(text)
