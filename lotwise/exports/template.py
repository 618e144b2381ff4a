"""The template: a tiny plant to type over, and a guide to every column."""

from __future__ import annotations

from os import PathLike
from typing import IO

from openpyxl import Workbook
from openpyxl.comments import Comment

from lotwise.data.declarations import FURTHER, KINDS
from lotwise.data.samples import SAMPLES
from lotwise.data.tables import Table
from lotwise.exports.cells import BOLD, TITLE, WRAPPED, cell, header_cells, new_workbook, set_widths
from lotwise.exports.inputs import add_input_sheet
from lotwise.reading import read
from lotwise.reading.clean import clean_tables
from lotwise.reading.editing import completed

_USUAL = [kind for name, kind in KINDS.items() if not kind.rare or name in FURTHER]
INTRODUCTION = (
    "Type over the example on the other sheets, then upload this file. Only Demand is required.",
    "An empty optional cell means none. Use one unit of time (say hours) and one currency throughout.",
    "The sheets from Alternatives on are for plants that have such. See the Dairy and Soap works samples.",
)


def write_template(target: str | PathLike[str] | IO[bytes]) -> None:
    workbook = new_workbook()
    _add_guide(workbook)
    for table in (*clean_tables(read(SAMPLES[0].path)).parts, *(Table(kind, [], []) for kind in FURTHER)):
        for heading in add_input_sheet(workbook, completed(table, with_rare=True))[1]:
            if column := KINDS[table.kind].columns.get(str(heading.value)):
                heading.comment = Comment(column.about, "Lotwise", height=110, width=320)
    workbook.save(target)


def _add_guide(workbook: Workbook) -> None:
    sheet = workbook.create_sheet("Guide")
    sheet.sheet_view.showGridLines = False
    set_widths(sheet, (14, 18, 105))
    sheet.append([cell(sheet, "Lotwise planning workbook", font=TITLE)])
    for line in (*INTRODUCTION, None):
        sheet.append([line])
    sheet.append(header_cells(sheet, ("Sheet", "Column", "What to enter")))
    for kind in _USUAL:
        sheet.append([cell(sheet, text, font=BOLD) for text in (kind.title, None, kind.help)])
        for name, column in kind.columns.items():
            sheet.append([None, *(cell(sheet, text, alignment=WRAPPED) for text in (name, column.about))])
        sheet.append([])
