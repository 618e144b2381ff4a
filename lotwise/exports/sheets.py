"""Report tables as sheets that print well."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
from openpyxl import Workbook
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from lotwise.exports.cells import PERCENT, add_table
from lotwise.exports.streamed import PROSE
from lotwise.text.formatting import column_decimals
from solver.model.problem import Floats, Problem

ALARM = "8E1B3E"
MOST_ROWS = 1_048_575  # what Excel allows under a header


def add_report(workbook: Workbook, title: str, table: pd.DataFrame, alarming: bool = False) -> Worksheet:
    """Returns the first sheet: a table too long for Excel goes on in further ones."""

    def prepare(sheet: Worksheet) -> None:
        fit_to_page(sheet)
        sheet.sheet_properties.tabColor = ALARM if alarming else None

    formats = [_column_format(table[name]) for name in table.columns]
    sheets = []
    for part, first in enumerate(range(0, len(table) or 1, MOST_ROWS), 1):
        rows = table.iloc[first : first + MOST_ROWS].to_numpy(object).tolist()
        name = title if part == 1 else f"{title} {part}"
        sheets.append(add_table(workbook, name, list(table.columns), rows, formats, prepare=prepare))
    return sheets[0]


def add_grid(workbook: Workbook, title: str, problem: Problem, amounts: Floats, skip_empty: bool = False) -> None:
    """A row per item and a column per period, with zeros left empty."""
    labels: dict[str, Sequence[str]] = {
        "Item": problem.items,
        "Description": problem.descriptions,
        "Unit": problem.units,
    }
    labels = {name: texts for name, texts in labels.items() if any(texts)}
    rows = (
        [*(texts[item] for texts in labels.values()), *(amount or None for amount in row)]
        for item, row in enumerate(amounts.tolist())
        if any(row) or not skip_empty
    )
    formats = [*[None] * len(labels), *[_number_format(amounts)] * len(problem.periods)]
    add_table(workbook, title, [*labels, *problem.periods], rows, formats, prepare=_across_pages)


def fit_to_page(sheet: Worksheet) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    _landscape(sheet)


def _across_pages(sheet: Worksheet) -> None:
    sheet.print_title_cols = "A:A"
    sheet.page_setup.scale = 65
    _landscape(sheet)


def _landscape(sheet: Worksheet) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.print_options.gridLines = sheet.sheet_view.showGridLines is not False
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    if (header := sheet.oddHeader) is not None and (footer := sheet.oddFooter) is not None:
        header.left.text, header.left.size, footer.center.text = "&A", 18, "Page &P of &N"


def _column_format(column: pd.Series) -> str | None:
    if column.name == "Utilisation":
        return PERCENT
    if pd.api.types.is_numeric_dtype(column):
        return _number_format(column.to_numpy(float))
    if isinstance(next(iter(column.dropna()), None), date):
        return "ddd d mmm yyyy_)" if column.name == "Day" else "yyyy-mm-dd_)"
    return PROSE if column.name in ("Why", "Comes from") else None


def _number_format(amounts: Floats) -> str:
    return f"#,##0.{'0' * column_decimals(amounts)}".rstrip(".") + "_)"  # with a gap before the next column
