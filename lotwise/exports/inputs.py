"""A problem as the sheets of the clean workbook."""

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from lotwise.data.tables import FIRM, Table
from lotwise.exports.cells import TEXT, add_table
from lotwise.reading.clean import clean_tables
from lotwise.reading.layouts.sheets import CUSTOMER_ORDERS, OPENING_STOCK
from solver.model.problem import Problem


def add_input_sheets(workbook: Workbook, problem: Problem) -> None:
    """Adds the sheets that read back as an equal problem."""
    for table in clean_tables(problem).parts:
        add_input_sheet(workbook, table)


def add_input_sheet(workbook: Workbook, table: Table) -> Worksheet:
    formats = [TEXT if table.holds_text(column) else None for column in range(len(table.columns))]
    title = CUSTOMER_ORDERS if table.holds == FIRM else OPENING_STOCK if table.kind == "stock" else table.title
    return add_table(workbook, title, table.columns, table.rows, formats, prepare=_grey_tab)


def _grey_tab(sheet: Worksheet) -> None:
    sheet.sheet_properties.tabColor = "9AA5B1"
