"""xlsx and xlsm, streamed.

The libraries either read error cells and formulas without a value as empty, and fill memory up to a stray cell
(calamine), or take several times as long over a large order list (openpyxl).
"""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial

from openpyxl.utils import get_column_letter, range_boundaries

from lotwise.data.limits import CELLS
from lotwise.reading.formats.grid import UNCALCULATED, Grid, Raw, Tab, number_reader, put, text_cell
from lotwise.reading.formats.package import Package
from lotwise.reading.formats.xml_events import LOCAL, Attributes, elements, parse

Styles = dict[str, Callable[[float], Raw]]
_COLUMNS = {get_column_letter(column + 1): column for column in range(16_384)}
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def xlsx_tabs(package: Package, main_part: str) -> list[Tab]:
    parts, book = package.related(main_part), elements(package.open(main_part))
    from_1904 = any(tag == "workbookPr" and given.get("date1904") in ("1", "true") for tag, given in book)
    stale = any(tag == "calcPr" and given.get("fullCalcOnLoad") in ("1", "true") for tag, given in book)
    present = {kind: part for kind, part in parts.items() if part in package}
    strings = _shared_strings(package, present["sharedStrings"]) if "sharedStrings" in present else []
    styles = _styles(package, present["styles"], from_1904) if "styles" in present else {}

    def load(part: str) -> Grid:
        _check_size(package, part)
        reader = _SheetReader(strings, styles)
        parse(package.open(part), reader.start, reader.end, reader.pieces.append)
        if stale and not reader.calculated:  # some programs store 0 for every formula and leave the rest to Excel
            for row, column in reader.zero_formulas:
                row[column] = UNCALCULATED
        return reader.grid

    return [
        Tab(sheet["name"], sheet.get("state", "visible") != "visible", partial(load, parts[sheet["id"]]))
        for tag, sheet in book
        if tag == "sheet" and sheet.get("id")
    ]


def _check_size(package: Package, part: str) -> None:
    """Counting a large sheet's cells takes a fraction of the time that reading them up to the limit would."""
    if package.size(part) > 10 * CELLS.most:
        with package.open(part) as stream:
            CELLS.check(sum(chunk.count(b"</c>") for chunk in iter(lambda: stream.read(1 << 22), b"")))


def _unescaped(text: str) -> str | None:
    return text_cell(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


def _shared_strings(package: Package, part: str) -> list[str | None]:
    strings: list[str | None] = []
    pieces: list[str] = []
    runs: list[str] = []
    phonetic = False  # inside a guide to pronunciation, which is no part of the text

    def start(tag: str, _: Attributes) -> None:
        nonlocal phonetic
        pieces.clear()
        if LOCAL[tag] == "rPh":
            phonetic = True

    def end(tag: str) -> None:
        nonlocal phonetic
        name = LOCAL[tag]
        if name == "t" and not phonetic:
            runs.append("".join(pieces))
        elif name == "rPh":
            phonetic = False
        elif name == "si":
            strings.append(_unescaped("".join(runs)))
            runs.clear()
            CELLS.check(len(strings))

    parse(package.open(part), start, end, pieces.append)
    return strings


def _styles(package: Package, part: str, from_1904: bool) -> Styles:
    codes: dict[int, str] = {}
    used: list[int] = []
    section = ""
    for tag, given in elements(package.open(part)):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(given["numFmtId"])] = given["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(int(given.get("numFmtId", 0)))
    readers = (number_reader(format_id, codes.get(format_id), from_1904) for format_id in used)
    return {str(style): reader for style, reader in enumerate(readers) if reader}


class _SheetReader:
    def __init__(self, strings: list[str | None], styles: Styles) -> None:
        self.strings, self.styles = strings, styles
        self.grid = Grid()
        self.row: list[Raw] = []
        self.line, self.column = 0, -1
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.text: str | None = None
        self.inline = ""  # text in the cell itself, which some programs write beside a value
        self.formula = self.calculated = self.hidden = self.phonetic = False
        self.zero_formulas: list[tuple[list[Raw], int]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        name = LOCAL[tag]
        if name == "c":
            self.cell, self.text, self.formula = attributes, None, False
            self.inline = ""
        elif name in ("v", "t"):
            self.pieces.clear()
        elif name == "f":
            self.formula = True
        elif name == "row":
            self.row, self.column, self.line = [], -1, int(attributes.get("r", self.line + 1))
            self.hidden = attributes.get("hidden") in ("1", "true")
        elif name == "rPh":
            self.phonetic = True
        elif name == "mergeCell":
            left, top, _, bottom = range_boundaries(attributes["ref"])
            if left and top and bottom:
                self.grid.merge_down(top, bottom, left - 1)

    def end(self, tag: str) -> None:
        name = LOCAL[tag]
        if name == "c":
            address = self.cell.get("r")
            self.column = _COLUMNS[address.rstrip("0123456789")] if address else self.column + 1
            if self.text or self.inline or self.formula:
                value = self._value()
                if self.column == len(self.row):
                    self.row.append(value)
                else:
                    put(self.row, self.column, value)
                if self.formula and value == 0:
                    self.zero_formulas.append((self.row, self.column))
                elif self.formula and value != UNCALCULATED:
                    self.calculated = True
        elif name == "v":
            self.text = "".join(self.pieces)
        elif name == "t" and not self.phonetic:
            self.inline += "".join(self.pieces)
        elif name == "rPh":
            self.phonetic = False
        elif name == "row":
            self.grid.add(self.line, self.row, self.hidden)

    def _value(self) -> Raw:
        kind, text = self.cell.get("t", "n"), self.text
        if self.inline and (kind == "inlineStr" or not text):
            return _unescaped(self.inline)
        if not text:
            return None if kind == "str" and text is not None else UNCALCULATED
        if kind == "n":
            reader = self.styles.get(self.cell.get("s", "0"))
            return reader(float(text)) if reader else float(text)
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return "TRUE" if text in ("1", "true") else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", text):
            return date.fromisoformat(text[:10])
        return _unescaped(text)
