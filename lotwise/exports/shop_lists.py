"""Lists to print: a work list for each resource, and what to buy."""

import io
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from openpyxl.worksheet.pagebreak import Break

from lotwise.exports.cells import new_workbook
from lotwise.exports.sheets import add_report
from lotwise.reports.monday.day_sheets import STARTS, resource_sheets
from lotwise.reports.open_orders import advice_table
from lotwise.reports.orders import purchase_list
from lotwise.reports.report import Report

_LONGEST_TITLE = 31  # Excel's limit


def work_lists(report: Report, periods: int | None = None) -> bytes:
    """A sheet per resource that has work in so many periods, or in all. With a timetable it prints a page per day."""
    sheets: dict[str, pd.DataFrame] = {}
    for name, rows in resource_sheets(report, periods).items():
        sheets[_title(name, sheets)] = rows
    return _workbook(sheets or {"Work list": pd.DataFrame(columns=["Resource", "Item", "Quantity"])})


def purchases(report: Report, due: pd.DataFrame) -> bytes:
    """`due` are the rows of `due_orders`. The rest are a preview."""
    orders = report.to_release
    later = orders[~orders["ID"].isin(due["ID"]) & (orders["Quantity"] > 0)]
    further = {"Order advice": advice_table(report.result), "Preview": purchase_list(later)}
    return _workbook({"Purchases": purchase_list(due)} | {name: rows for name, rows in further.items() if len(rows)})


def _workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    workbook, buffer = new_workbook(write_only=True), io.BytesIO()
    for title, table in sheets.items():
        sheet = add_report(workbook, title, table)
        days = table["Day"].to_numpy() if STARTS in table else np.zeros(0)
        for row in (np.flatnonzero(days[1:] != days[:-1]) + 2).tolist():
            sheet.row_breaks.append(Break(row))
    workbook.save(buffer)
    return buffer.getvalue()


def _title(name: str, others: Mapping[str, object]) -> str:
    """Excel forbids some characters in a sheet's name, ignores its case, and keeps History for itself."""
    bare, taken = re.sub(r"[^\w .,()+-]", "_", name).strip() or "Resource", {"history", *map(str.casefold, others)}
    endings = ("", *(f" ({number})" for number in range(2, len(taken) + 3)))
    titles = (bare[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
    return next(title for title in titles if title.casefold() not in taken)
