"""Excel 97-2003 workbooks, through xlrd, which keeps error cells and number formats."""

import io
import struct
from functools import partial

import xlrd
from xlrd.compdoc import CompDoc

from lotwise.reading.formats.grid import Grid, Raw, Tab, number_reader, text_cell

_STRINGS, _CONTINUED = 0xFC, 0x3C  # record types
_WIDE, _PHONETIC, _RICH = 1, 4, 8  # a string's flags


def xls_tabs(content: bytes) -> list[Tab]:
    try:
        book = _open(content)
    except (AssertionError, IndexError, struct.error):  # how xlrd meets too many strings, too few, or none
        book = _open(recounted(content))
    return [Tab(sheet.name, bool(sheet.visibility), partial(_grid, book, sheet)) for sheet in book.sheets()]


def _open(content: bytes) -> xlrd.book.Book:
    return xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())


def _grid(book: xlrd.book.Book, sheet: xlrd.sheet.Sheet) -> Grid:
    grid = Grid()
    for row in range(sheet.nrows):
        hidden = row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden)
        grid.add(row + 1, [_value(book, cell) for cell in sheet.row(row)], hidden)
    for top, end, left, _ in sheet.merged_cells:
        grid.merge_down(top + 1, end, left)
    return grid


def _value(book: xlrd.book.Book, cell: xlrd.sheet.Cell) -> Raw:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        format_id = book.xf_list[cell.xf_index].format_key
        code = book.format_map[format_id].format_str if format_id in book.format_map else None
        return (number_reader(format_id, code, bool(book.datemode)) or float)(float(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return text_cell(str(cell.value))


def recounted(content: bytes) -> bytes:
    """The workbook's records, without their container and with the number of strings that they really hold."""
    stream = bytearray(CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook"))
    at = table = 0
    bodies: list[bytes] = []
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == (_CONTINUED if bodies else _STRINGS):
            table = table or at
            bodies.append(bytes(stream[at + 4 : at + 4 + size]))
        elif bodies:
            break
        at += 4 + size
    struct.pack_into("<I", stream, table + 8, _count(bodies))
    return bytes(stream)


def _count(bodies: list[bytes]) -> int:
    rest = iter(bodies)
    body, at, count = next(rest), 8, 0
    while True:
        while at >= len(body):
            if (following := next(rest, None)) is None:
                return count
            body, at = following, at - len(body)
        letters, flags = struct.unpack_from("<HB", body, at)
        at, trailer = at + 3, 0
        for flag, width, unit in ((_RICH, 2, 4), (_PHONETIC, 4, 1)):
            if flags & flag:
                trailer += unit * int.from_bytes(body[at : at + width], "little")
                at += width
        while letters > (room := (len(body) - at) >> (flags & _WIDE)):  # the next record has flags of its own
            letters, body, at = letters - room, next(rest), 1
            flags = body[0]
        at += (letters << (flags & _WIDE)) + trailer
        count += 1
