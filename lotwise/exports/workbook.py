"""A plan as one workbook for the shop floor, which can also be uploaded again."""

import io
from collections.abc import Mapping, Sequence
from os import PathLike

import pandas as pd
from openpyxl import Workbook

from lotwise.exports.cells import new_workbook
from lotwise.exports.inputs import add_input_sheets
from lotwise.exports.load_charts import MOST_CHARTS, add_load_charts
from lotwise.exports.sheets import add_grid, add_report
from lotwise.exports.summary import add_summary
from lotwise.reports.account import columns_read, rows_read
from lotwise.reports.buffers import buffers
from lotwise.reports.customers.order_book import has_named_orders, late_table
from lotwise.reports.load import load_by_period, load_in_detail
from lotwise.reports.lots import work_list
from lotwise.reports.open_orders import advice_table
from lotwise.reports.orders import purchase_list
from lotwise.reports.report import Report
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.reports.shop.stores import store_fill
from lotwise.reports.worth.by_month import other_plan, value_by_month
from lotwise.reports.worth.cover import cover_table, idle_table
from solver.model.result import Result
from solver.model.uncertainty import is_uncertain
from solver.run.folders import replacing

_GUIDE = {
    "Overflow": "Where stock does not fit its store, and what fills it.",
    "Shortages": "Demand that is not met on time, and why. Empty when all is well.",
    "Late orders": "The customer orders that are late, by how long and why, planned backlog included.",
    "Late by period": "Demand still open at the end of each period, planned backlog included.",
    "Below safety stock": "Where stock falls below its safety level, and why.",
    "Orders": "Every lot in running order, with its start, due date and ID, and what changes against the current plan.",
    "Purchases": "The lots that are bought, with when to order them.",
    "Order advice": "The open orders to expedite, defer or cancel, with when they are needed and what that saves.",
    "Work list": "Each resource's lots in working order, period by period.",
    "Lots": "The quantity of each item to start in each period.",
    "Stock": "Each item's stock at the end of each period.",
    "Value by month": "Stock at each month's end and purchases as they arrive, beside the current plan or a rule's.",
    "Cover": "How long each item's stock lasts, now and on average.",
    "Unneeded stock": "Stock on hand that nothing in the plan needs, and stock that expires.",
    "Fill rates": "Each item's fill rate against its target, and the least constant safety stock that reaches it.",
    "Buffers": "The stock that the forecast leaves untouched until the next supply arrives.",
    "Disposals": "What is disposed of, when, and where it comes from.",
    "About to expire": "Closing stock that must be used in the next period, or be disposed of.",
    "Store fill": "The space that closing stock takes against capacity, by store and period.",
    "Load": "Run, setup and overtime hours against capacity, by resource and period.",
    "Load charts": f"The same as a chart per resource, for up to {MOST_CHARTS} of the busiest.",
    "Load by period": "Hours and overtime cost of all resources together.",
    "Overtime": "Every resource and period with overtime, and why it is needed.",
    "Plans compared": "This plan beside the lot-sizing rules of ERPs, and beside your current plan if you gave one.",
    "Overloads compared": "Where the plan that the saving is measured against needs more than the regular hours.",
    "Rows read": "The rows of each file that were used, and those that were left out and why.",
    "Columns read": "What each column was taken for, with its total to compare with the ERP's.",
}
_INPUTS = {"Grey tabs": "The data that was planned. Edit it and upload this workbook to plan again."}


def export(result: Result, path: str | PathLike[str]) -> None:
    """Writes the plan, with the data that it was made from, as an .xlsx workbook."""
    with replacing(path) as scrap:
        scrap.write_bytes(workbook_bytes(Report(result)))


def workbook_bytes(
    report: Report,
    title: str = "Production plan",
    cautions: Sequence[str] = (),
    further: Mapping[str, tuple[str, pd.DataFrame]] | None = None,
) -> bytes:
    """`cautions` stand out at the top of the summary. `further` sheets follow it, each with what it holds."""
    workbook, buffer = new_workbook(write_only=True), io.BytesIO()
    for name, (_, table) in (further or {}).items():
        add_report(workbook, name, table)
    _add_trouble(workbook, report)
    _add_lots(workbook, report)
    _add_keeping(workbook, report)
    if report.result.problem.resources:
        _add_load(workbook, report)
    _add_rivals(workbook, report)
    _add_account(workbook, report)
    guide = {name: about for name, (about, _) in (further or {}).items()}
    guide |= {name: about for name, about in _GUIDE.items() if name in workbook.sheetnames}
    add_summary(workbook, report, title, cautions, guide | _INPUTS)
    add_input_sheets(workbook, report.result.given or report.result.problem)
    workbook.save(buffer)
    return buffer.getvalue()


def _add_rivals(workbook: Workbook, report: Report) -> None:
    add_report(workbook, "Plans compared", report.plans_compared)
    if not (table := report.rival_overloads).empty:
        add_report(workbook, "Overloads compared", table.assign(Plan=report.rival.title)[["Plan", *table]])


def _add_account(workbook: Workbook, report: Report) -> None:
    for title, table in (("Rows read", rows_read), ("Columns read", columns_read)):
        if not (lines := table(report.result.problem)).empty:
            add_report(workbook, title, lines)


def _add_trouble(workbook: Workbook, report: Report) -> None:
    late = report.result.evaluation.late
    if not report.overflows.empty:
        add_report(workbook, "Overflow", report.overflows, alarming=True)
    add_report(
        workbook,
        "Shortages",
        report.shortages,
        alarming=any((report.result.shortage, *report.result.evaluation.days_late)),
    )
    if has_named_orders(report.result.problem):
        orders = late_table(report.result)
        add_report(workbook, "Late orders", orders, alarming=not orders.empty)
    if late.any():
        add_grid(workbook, "Late by period", report.result.problem, late, skip_empty=True)
    if not report.safety_shortfalls.empty:
        add_report(workbook, "Below safety stock", report.safety_shortfalls)


def _add_lots(workbook: Workbook, report: Report) -> None:
    result, problem = report.result, report.result.problem
    add_report(workbook, "Orders", report.to_release)
    if not (purchases := purchase_list(report.to_release)).empty:
        add_report(workbook, "Purchases", purchases)
    if not (advice := advice_table(result)).empty:
        add_report(workbook, "Order advice", advice)
    if problem.resources:
        add_report(workbook, "Work list", work_list(result, report.jobs))
    add_grid(workbook, "Lots", problem, result.plan.lots)
    add_grid(workbook, "Stock", problem, result.evaluation.stock)


def _add_keeping(workbook: Workbook, report: Report) -> None:
    result, problem = report.result, report.result.problem
    worth = value_by_month(result, other_plan(report)), cover_table(result), idle_table(result)
    for title, table in zip(("Value by month", "Cover", "Unneeded stock"), worth, strict=True):
        if not table.empty:
            add_report(workbook, title, table)
    if is_uncertain(problem).any():
        add_report(workbook, "Fill rates", report.fill_rates, alarming=bool(result.evaluation.beyond_target.any()))
        add_grid(workbook, "Buffers", problem, buffers(result), skip_empty=True)
    if problem.perishes.any():
        add_report(workbook, "Disposals", report.disposals)
        add_grid(workbook, "About to expire", problem, about_to_expire(result), skip_empty=True)
    if problem.stores:
        add_report(workbook, "Store fill", store_fill(result))


def _add_load(workbook: Workbook, report: Report) -> None:
    table = load_in_detail(report.result)
    add_load_charts(workbook, report.result, add_report(workbook, "Load", table), list(table.columns))
    add_report(workbook, "Load by period", load_by_period(report.result))
    if not report.overtime_peaks.empty:
        add_report(workbook, "Overtime", report.overtime_peaks)
