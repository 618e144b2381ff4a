"""Safe, styled sheets. Everything here works on ordinary and on write-only workbooks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from lotwise.exports.streamed import StreamedWorkbook, storable

WHOLE, DECIMAL, PERCENT, TEXT = "#,##0", "#,##0.00", "0%", "@"
BOLD = Font(name="Calibri", size=11, bold=True)
TITLE = Font(name="Calibri", size=15, bold=True, color="1F3A5F")
HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")
WRAPPED = Alignment(wrap_text=True, vertical="top")


def new_workbook(write_only: bool = False) -> Workbook:
    """A workbook with no sheets yet. A write-only one is far quicker, but its cells cannot be changed afterwards."""
    workbook = StreamedWorkbook() if write_only else Workbook()
    if not write_only:
        workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Lotwise"
    return workbook


def cell(sheet: Worksheet, value: Any, number_format: str | None = None, **style: Any) -> Cell:
    """A cell for `sheet.append`, with a `font`, `fill` or `alignment` if given.

    Text stays text even where it looks like a formula, a number keeps every digit, and nan or inf is left empty.
    """
    if isinstance(value, np.generic):
        value = value.item()
    made = WriteOnlyCell(sheet)
    if isinstance(value, str):
        made.value = storable(value)
        made.data_type = "s"
    elif not isinstance(value, float) or float(f"{value:.16g}") == value and math.isfinite(value):
        made.value = value
    elif math.isfinite(value):
        made.value = repr(value)  # openpyxl would round to 16 digits
        made.data_type = "n"
    if number_format:
        made.number_format = number_format
    for name, setting in style.items():
        setattr(made, name, setting)
    return made


def header_cells(sheet: Worksheet, header: Iterable[Any]) -> list[Cell]:
    return [cell(sheet, text, font=HEADER_FONT, fill=HEADER_FILL) for text in header]


def set_widths(sheet: Worksheet, widths: Iterable[float]) -> None:
    """In a write-only workbook, call this before the first row."""
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def add_table(
    workbook: Workbook,
    title: str,
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    formats: Sequence[str | None] = (),
    frozen_columns: int = 1,
    prepare: Callable[[Worksheet], None] | None = None,
) -> Worksheet:
    """A sheet with a frozen header, a filter, fitted widths and a number format per column.

    `prepare` sets what a write-only sheet needs before its first row, such as the print set-up. Such a
    sheet takes no further rows.
    """
    body = list(rows)
    sheet: Worksheet = workbook.create_sheet(title)
    formats = [*formats, *[None] * (len(header) - len(formats))]
    sample = body[:: len(body) // 300 + 1]
    set_widths(sheet, (_width(text, [row[at] for row in sample if at < len(row)]) for at, text in enumerate(header)))
    sheet.freeze_panes = f"{get_column_letter(frozen_columns + 1)}2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(body) + 1}"
    sheet.print_title_rows = "1:1"
    if prepare:
        prepare(sheet)
    sheet.append(header_cells(sheet, header))
    if isinstance(workbook, StreamedWorkbook):
        workbook.set_body(sheet, body, formats)
        return sheet
    for row in body:
        sheet.append([None if value is None else cell(sheet, value, formats[at]) for at, value in enumerate(row)])
    return sheet


def _width(heading: Any, values: list[Any]) -> float:
    """Capitals, as in IDs, are wider than the digits that Excel counts in."""
    texts = {f"{value:,.2f}" if isinstance(value, float) else str(value or "") for value in values}
    lengths = (len(text) + 0.4 * sum(map(str.isupper, text)) for text in texts)
    return min(60, max(16 if heading == "Day" else 9, len(str(heading)) + 4, max(lengths, default=0) + 2))
