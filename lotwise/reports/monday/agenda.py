"""What needs the planner before the next planning run, which is when the next period begins: a sentence for each."""

import math

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_bounds
from lotwise.reports.headline import shortage_sentence
from lotwise.reports.late_orders import LateOrder, late_orders, lateness
from lotwise.reports.orders import BUY
from lotwise.reports.report import Report
from lotwise.text.dates import day_words
from lotwise.text.formatting import count, listing, money, number, when
from solver.model.purchases import receipt_lines
from solver.model.result import Result

_MOST_NAMED = 2


def is_due(report: Report) -> "pd.Series[bool]":
    """The rows of the order list that start or are ordered before then, or that did in the current plan."""
    table, problem = report.to_release, report.result.problem
    due = pd.Series([action.period == 0 or action.was_in == 0 for action in report.actions], table.index, bool)
    if "Start date" in table and (bounds := period_bounds(problem)):
        due |= np.array([day is not None and day < bounds[1] for day in table["Start date"]], bool)
    return due


def to_begin(report: Report, is_bought: bool) -> pd.DataFrame:
    table = report.to_release
    table = table[is_due(report) & (table["Quantity"] > 0) & ((table["Make or buy"] == BUY) == is_bought)]
    shown = ("Start date", "Item", "Description", "Quantity", "Unit", "Supplier" if is_bought else "Resources")
    columns = [name for name in (*shown, "Due date" if "Due date" in table else "Due", "Value") if name in table]
    return table[columns].sort_values("Start date", kind="stable") if "Start date" in table else table[columns]


def begin_sentence(result: Result, rows: pd.DataFrame, is_bought: bool) -> str:
    what = f"Place {count(len(rows), 'purchase')}" if is_bought else f"Start {count(len(rows), 'lot')}"
    worth = f", worth {money(rows['Value'].sum())}" if is_bought and "Value" in rows and rows["Value"].sum() else ""
    first = ""
    if "Start date" in rows:
        day = rows["Start date"].iloc[0]
        first = f" On {day_words(day)}: {listing([*dict.fromkeys(rows['Item'][rows['Start date'] == day])])}."
    return f"{what} in {when(result.periods[0])}{worth}.{first}"


def late_sentence(result: Result) -> str:
    """The orders that wait longest or, if no order with a number is late, the items. Nothing if all is on time."""
    orders: dict[str, LateOrder] = {}
    for line in sorted(late_orders(result), key=lambda each: -each.wait):
        orders.setdefault(line.order, line)
    if not orders:
        return shortage_sentence(result) or "Some demand is late by plan." * bool(lateness(result)[1].any())
    named = [f"{each.order}{f' ({each.customer})' * bool(each.customer)} {_wait(each)}" for each in orders.values()]
    return f"{count(len(orders), 'order')} will be late: {listing(named, _MOST_NAMED)}."


def on_time_sentence(report: Report) -> str:
    """For a plan with nothing late: what that rests on."""
    result, orders = report.result, report.to_release
    if not result.evaluation.feasible:
        return "All demand is on time on paper only: the plan cannot be run as it stands."
    open_orders = len(receipt_lines(result.problem)) + int((result.problem.production_orders["quantity"] > 0).sum())
    purchases = int(((orders["Make or buy"] == BUY) & (orders["Quantity"] > 0)).sum())
    hours = result.evaluation.overtime.sum()
    terms = [
        *[f"{count(open_orders, 'open order arrives', 'open orders arrive')} as dated"] * bool(open_orders),
        *[f"{count(purchases, 'new purchase comes', 'new purchases come')} in time"] * bool(purchases),
        *[f"{number(hours)} h of overtime are worked"] * bool(hours),
    ]
    return "All demand is on time" + (f", if {listing(terms)}." if terms else ".")


def overtime_sentence(result: Result) -> str:
    """That of the first period with any."""
    hours = result.evaluation.overtime
    first = int(hours.any(0).argmax())
    names = [result.problem.resources[at] for at in (-hours[:, first]).argsort(kind="stable") if hours[at, first]]
    rest = hours[:, first + 1 :].sum()
    later = f" Later periods have {number(rest)} h more." * bool(rest)
    what = f"{number(hours[:, first].sum())} h of overtime in {when(result.periods[first])}"
    return f"Approve {what}, on {listing(names, _MOST_NAMED)}.{later}"


def _wait(line: LateOrder) -> str:
    if math.isinf(line.wait):
        return "beyond the plan's end"
    return f"by {count(line.wait, 'day' if line.due_date else 'period')}"
