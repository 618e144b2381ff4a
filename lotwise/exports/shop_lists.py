"""Lists to print: a work list for each resource, and what to buy."""

import io
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from openpyxl.worksheet.pagebreak import Break

from lotwise.exports.cells import new_workbook
from lotwise.exports.sheets import add_report
from lotwise.reports.lots import work_list
from lotwise.reports.monday.day_sheets import day_sheet
from lotwise.reports.open_orders import advice_table
from lotwise.reports.orders import purchase_list
from lotwise.reports.report import Report

_LONGEST_TITLE = 31  # Excel's limit


def work_lists(report: Report) -> bytes:
    """A sheet per resource that has work, with a timetable a page per day. Each job bears its number in the ERP."""
    table, jobs = work_list(report.result, report.jobs), report.jobs
    ids = {(action.way, action.period): action.id for action in report.actions if action.quantity}
    planned = [ids.get(cell, "") for cell in zip(jobs.way[table.index], jobs.period[table.index], strict=True)]
    decided = table.pop("Production order") if "Production order" in table else pd.Series("", table.index)
    table.insert(3, "Order", np.where(decided != "", decided, planned))
    sheets: dict[str, pd.DataFrame] = {}
    for name, rows in table.assign(Done=None).groupby("Resource", sort=False):
        is_timed = "Day" in rows and rows["Day"].notna().all()
        resource = report.result.problem.resources.index(str(name))
        sheets[_title(str(name), sheets)] = day_sheet(report.result, resource, rows) if is_timed else rows
    return _workbook(sheets or {"Work list": table})


def purchases(report: Report) -> bytes:
    advice = advice_table(report.result)
    return _workbook(
        {"Purchases": purchase_list(report.to_release)} | ({} if advice.empty else {"Order advice": advice})
    )


def _workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    workbook, buffer = new_workbook(write_only=True), io.BytesIO()
    for title, table in sheets.items():
        sheet = add_report(workbook, title, table)
        days = table["Day"].to_numpy() if "From" in table else np.zeros(0)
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
