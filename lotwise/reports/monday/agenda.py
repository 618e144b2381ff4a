"""What needs the planner before the next planning run, which is so many `periods` on: a sentence for each."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lotwise.data.clock import today
from lotwise.data.provenance import period_bounds, period_noun, period_words, working_days
from lotwise.reports.customers.order_book import late_named
from lotwise.reports.headline import shortage_sentence
from lotwise.reports.late_orders import LateOrder, lateness
from lotwise.reports.orders import BUY
from lotwise.reports.report import Report
from lotwise.reports.week.actions import KEEP, NEW
from lotwise.text.dates import day_words
from lotwise.text.formatting import count, hours_words, listing, money, when
from solver.model.problem import Problem
from solver.model.purchases import receipt_lines
from solver.model.result import Result

_MOST_NAMED = 2
_LEAST_OVERTIME = 0.25  # hours


def is_due(report: Report, periods: int) -> "pd.Series[bool]":
    """The lots of the order list that start or are ordered before then."""
    table = report.to_release
    due = pd.Series([each.period < periods for each in report.actions], table.index, bool)
    if "Start date" in table and (bounds := period_bounds(report.result.problem)):
        due |= np.array([day is not None and day < bounds[periods] for day in table["Start date"]], bool)
    return due & (table["Quantity"] > 0)


def due_orders(report: Report, periods: int, earlier: Sequence[Report] = ()) -> pd.DataFrame:
    """What the ERP must be told: the lots that are due, and changes to those that were so in `earlier` releases.

    Any other is new to the ERP, even if an earlier plan had it in its preview.
    """
    table = report.to_release
    is_sent = table["ID"].isin({name for each in earlier for name in each.to_release["ID"][is_due(each, periods)]})
    table = table.assign(Action=table["Action"].where(is_sent, NEW))
    return table[(is_due(report, periods) | is_sent) & (table["Action"] != KEEP)]


def until_words(problem: Problem, periods: int) -> str:
    """Such as "by Fri 8 Jan 2027", or with no dates "in W1"."""
    if days := working_days(problem):
        return f"by {day_words(days[periods - 1][1])}"
    return f"{'in' if periods == 1 else 'up to'} {when(problem.periods[periods - 1])}"


def due_sentence(problem: Problem, periods: int, due: pd.DataFrame) -> str:
    """`due` are the rows of `due_orders`."""
    sources = due["Make or buy"][due["Action"] == NEW]
    bought, made, changed = int((sources == BUY).sum()), int((sources != BUY).sum()), len(due) - len(sources)
    parts = [f"{count(made, 'lot')} to start"] * bool(made) + [f"{count(bought, 'purchase')} to place"] * bool(bought)
    changes = f" {count(changed, 'lot changes', 'lots change')} since the last release." * bool(changed)
    return f"{listing(parts) or 'Nothing new to start'} {until_words(problem, periods)}.{changes}"


def to_begin(report: Report, periods: int, is_bought: bool) -> pd.DataFrame:
    table = report.to_release
    table = table[is_due(report, periods) & ((table["Make or buy"] == BUY) == is_bought)]
    shown = ("Start date", "Item", "Description", "Quantity", "Unit", "Supplier" if is_bought else "Resources")
    columns = [name for name in (*shown, "Due date" if "Due date" in table else "Due", "Value") if name in table]
    return table[columns].sort_values("Start date", kind="stable") if "Start date" in table else table[columns]


def begin_sentence(result: Result, periods: int, rows: pd.DataFrame, is_bought: bool) -> str:
    what = f"Place {count(len(rows), 'purchase')}" if is_bought else f"Start {count(len(rows), 'lot')}"
    worth = f", worth {money(rows['Value'].sum())}" if is_bought and "Value" in rows and rows["Value"].sum() else ""
    first = ""
    if "Start date" in rows:
        day = rows["Start date"].iloc[0]
        first = f" First, on {day_words(day)}: {listing([*dict.fromkeys(rows['Item'][rows['Start date'] == day])])}."
    return f"{what} {until_words(result.problem, periods)}{worth}.{first}"


def late_sentence(result: Result) -> str:
    """The orders that wait longest or, if no order with a number is late, the items. Nothing if all is on time."""
    orders: dict[str, LateOrder] = {}
    for line in late_named(result):
        orders.setdefault(line.order, line)
    if not orders:
        return shortage_sentence(result) or "Some demand is late by plan." * bool(lateness(result)[1].any())
    named = [
        f"{each.order}{f' ({each.customer})' * bool(each.customer)} {_wait(result, each)}" for each in orders.values()
    ]
    among = ", the longest" * (len(named) > _MOST_NAMED)
    return f"{count(len(orders), 'order')} will be late{among}: {listing(named[:_MOST_NAMED])}."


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
        *[f"{hours_words(hours)} of overtime are worked"] * bool(hours),
    ]
    return "All demand is on time" + (f", if {listing(terms)}." if terms else ".")


def next_overtime(result: Result) -> int | None:
    """The first period with enough overtime to need a word."""
    return next(iter(np.flatnonzero(result.evaluation.overtime.sum(0) >= _LEAST_OVERTIME).tolist()), None)


def overtime_sentence(result: Result, first: int) -> str:
    hours = result.evaluation.overtime
    names = [result.problem.resources[at] for at in (-hours[:, first]).argsort(kind="stable") if hours[at, first]]
    rest = hours[:, first + 1 :].sum()
    later = f" Later {period_noun(result.problem)}s have {hours_words(rest)} more." * bool(rest)
    what = f"{hours_words(hours[:, first].sum())} of overtime {period_words(result.problem, first)}"
    return f"Approve {what}, on {listing(names, _MOST_NAMED)}.{later}"


def passed_sentence(problem: Problem) -> str:
    """Nothing while the plan's first period lasts."""
    if not (bounds := period_bounds(problem)) or today() < bounds[1]:
        return ""
    return f"This plan's first {period_noun(problem)} is over. Upload today's orders and stock on the Data page."


def _wait(result: Result, line: LateOrder) -> str:
    if math.isinf(line.wait):
        return "beyond the plan's end"
    return f"by {count(line.wait, 'day' if line.due_date else period_noun(result.problem))}"
