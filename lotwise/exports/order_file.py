"""The orders as a CSV file for an ERP's import, which also reads back as the current plan."""

import csv
import io
import math
from datetime import date

import numpy as np
import pandas as pd

from lotwise.reading.clean import period_labels
from lotwise.reading.values.names import literal, plain, protected
from lotwise.reports.week.actions import SET_UP
from solver.model.problem import Problem

_COLUMNS = {
    "id": "ID", "item": "Item", "description": "Description", "quantity": "Quantity", "unit": "Unit", "period": "Start",
    "start_date": "Start date", "due_period": "Due", "due_date": "Due date", "make_or_buy": "Make or buy",
    "resource": "Resources", "action": "Action", "was_period": "Was in", "was_quantity": "Was", "reason": "Why",
    "already_ordered": "Already ordered",
}  # fmt: skip


def order_file(problem: Problem, orders: pd.DataFrame) -> bytes:
    """UTF-8, with commas, decimal points and ISO dates. The columns are the same for every plan of a plant."""
    labels = dict(zip(problem.periods, period_labels(problem), strict=True))
    columns = _COLUMNS | {name.lower(): name for name in ("Alternative", "Batches") if name in orders}
    if not len(problem.changeovers):  # only with changeovers does reading back need the setups with no lot
        orders = orders[orders["Action"] != SET_UP]
    table = orders.reindex(columns=list(columns.values()))
    for heading in {"Item", "Alternative"} & {*table}:
        table[heading] = [name and protected(name) for name in table[heading]]
    table["Start"] = [labels[period] for period in table["Start"]]
    table["Resources"] = table["Resources"].replace("Bought in", "")
    for name in ("Make or buy", "Action"):
        table[name] = [text.lower() for text in table[name]]
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *(map(csv_field, row) for row in table.itertuples(index=False))])
    return text.getvalue().encode(errors="replace")


def csv_field(value: str | float | date | None) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else _plain_number(value)
    text = str(value or "")
    if text.startswith(("=", "+", "-", "@", "\t", "\r")):  # a spreadsheet would take it for a formula
        return literal(plain(text))
    return text


def _plain_number(value: float) -> str:
    """Without a float's last noise, and with a fourth decimal where three could be read as thousands."""
    text = np.format_float_positional(value, precision=13, fractional=False, trim="-")
    return text + "0" * (len(text.partition(".")[2]) == 3)
