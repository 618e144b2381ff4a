"""Binary workbooks, record by record: calamine would read their error cells as empty."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from functools import partial

from xlrd import error_text_from_code

from lotwise.reading.formats.grid import Grid, Raw, Tab, number_reader, put, text_cell
from lotwise.reading.formats.package import Package

# Record types. A formula's record begins like that of its value.
ROW, PACKED_NUMBER, SHARED_TEXT, STRING, FORMAT, STYLE = 0, 2, 7, 19, 44, 47
BOOK_SETTINGS, SHEET, MERGE, CELL_STYLES = 153, 156, 176, 617
ERRORS, BOOLEANS, NUMBERS, TEXTS, RICH_TEXT = (3, 11), (4, 10), (5, 9), (6, 8), 62
NO_HEIGHT = 0x10  # among a row's flags

Styles = list[Callable[[float], Raw] | None]


def xlsb_tabs(package: Package, main_part: str) -> list[Tab]:
    parts, book = package.related(main_part), list(_records(package.read(main_part)))

    def records_of(kind: str) -> Iterator[tuple[int, bytes]]:
        return _records(package.read(parts[kind]) if kind in parts and parts[kind] in package else b"")

    strings = [_text(body, 1) for kind, body in records_of("sharedStrings") if kind == STRING]
    styles = _styles(records_of("styles"), any(kind == BOOK_SETTINGS and body[0] & 1 for kind, body in book))

    def load(part: str) -> Grid:
        return _grid(_records(package.read(part)), strings, styles)

    tabs = []
    for body in (body for kind, body in book if kind == SHEET):
        link = _text(body, 8)
        tabs.append(Tab(_text(body, 12 + 2 * len(link)), _whole(body) != 0, partial(load, parts[link])))
    return tabs


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _seven_bit_number(content, at)
        size, at = _seven_bit_number(content, at)
        yield kind, content[at : at + size]
        at += size


def _seven_bit_number(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (content[at] & 0x7F) << shift
        at += 1
        if content[at - 1] < 0x80:
            break
    return number, at


def _whole(body: bytes, at: int = 0, size: int = 4) -> int:
    return int.from_bytes(body[at : at + size], "little")


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * _whole(body, at)].decode("utf-16-le", "replace")


def _styles(records: Iterator[tuple[int, bytes]], from_1904: bool) -> Styles:
    codes: dict[int, str] = {}
    used: list[int] = []
    for kind, body in records:
        if kind == FORMAT:
            codes[_whole(body, 0, 2)] = _text(body, 2)
        elif kind == CELL_STYLES:
            used.clear()
        elif kind == STYLE:
            used.append(_whole(body, 2, 2))
    return [number_reader(format_id, codes.get(format_id), from_1904) for format_id in used]


def _grid(records: Iterator[tuple[int, bytes]], strings: list[str], styles: Styles) -> Grid:
    grid, line, hidden, merges = Grid(), 0, False, []
    row: list[Raw] = []
    for kind, body in records:
        if kind == ROW:
            grid.add(line, row, hidden)
            row, line, hidden = [], _whole(body) + 1, bool(_whole(body, 11, 1) & NO_HEIGHT)
        elif kind == MERGE:
            merges.append((_whole(body) + 1, _whole(body, 4) + 1, _whole(body, 8)))
        elif PACKED_NUMBER <= kind <= ERRORS[1] or kind == RICH_TEXT:
            value, style = _value(kind, body, strings), _whole(body, 4, 3)
            reader = styles[style] if style < len(styles) else None
            put(row, _whole(body), reader(value) if reader and isinstance(value, float) else value)
    grid.add(line, row, hidden)
    for merge in merges:
        grid.merge_down(*merge)
    return grid


def _value(kind: int, body: bytes, strings: list[str]) -> Raw:
    if kind in NUMBERS:
        return float(struct.unpack_from("<d", body, 8)[0])
    if kind == PACKED_NUMBER:
        (packed,) = struct.unpack_from("<i", body, 8)
        number = packed >> 2 if packed & 2 else struct.unpack("<d", struct.pack("<ii", 0, packed & ~3))[0]
        return float(number / 100 if packed & 1 else number)
    if kind in ERRORS:
        return str(error_text_from_code.get(body[8], "#VALUE!"))
    if kind in BOOLEANS:
        return "TRUE" if body[8] else "FALSE"
    return text_cell(strings[_whole(body, 8)] if kind == SHARED_TEXT else _text(body, 8 if kind in TEXTS else 9))
