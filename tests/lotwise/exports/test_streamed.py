import io
import math
from datetime import date, datetime

import numpy as np
import pytest
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from lotwise.exports.cells import DECIMAL, add_table, new_workbook

TEXTS = ["=1+1", "#N/A", "00123", " a ", "a\nb", "</sheetData>", '<&">', "Größe 😀", "\0", "x" * 40_000, ""]
NUMBERS = [
    0.1 + 0.2,
    1e22,
    1e-7,
    -3,
    0.0,
    True,
    np.float64(2.5),
    np.int64(7),
    np.bool_(False),
    math.nan,
    math.inf,
    None,
]


def saved(rows, write_only=True):
    workbook, file = new_workbook(write_only), io.BytesIO()
    add_table(workbook, "Table", ["Plain", "Formatted"], rows, [None, DECIMAL])
    add_table(workbook, "Empty", ["</sheetData>"], [])
    workbook.create_sheet("Put first", 0).append(["Summary"])
    workbook.save(file)
    return io.BytesIO(file.getvalue())


def filled(file):
    cells = ((sheet, cell) for sheet in load_workbook(file) for row in sheet.iter_rows() for cell in row)
    return [(s.title, c.coordinate, c.value, c.data_type, c.number_format) for s, c in cells if c.value is not None]


def test_cells_are_those_that_openpyxl_writes():
    rows = [[value, value] for value in TEXTS + NUMBERS] + [[date(2027, 1, 4)], []]
    assert filled(saved(rows)) == filled(saved(rows, write_only=False))


def test_another_reader_finds_every_row_and_every_character():
    rows = [["_x0041_", "a\r\nb"], ["=A1", datetime(2027, 1, 4)], *([f"P{at}", at / 7] for at in range(4100))]
    workbook, file = new_workbook(write_only=True), io.BytesIO()
    add_table(workbook, "Table", ["A", "B"], rows)
    workbook.save(file)
    found = CalamineWorkbook.from_filelike(io.BytesIO(file.getvalue())).get_sheet_by_name("Table").to_python()
    assert found == [["A", "B"], rows[0], ["=A1", date(2027, 1, 4)], *rows[2:]]


def test_what_no_cell_can_hold_is_refused():
    with pytest.raises(TypeError, match="cannot hold"):
        saved([[object()]])
