"""The ends of a chain, which have a day but no run: customers' orders, and deliveries from outside."""

from collections.abc import Collection
from typing import NamedTuple

from lotwise.reports.days.chains import Node
from lotwise.reports.days.dates import time_words
from lotwise.reports.late_orders import late_orders
from lotwise.reports.shop.ways import by_words
from lotwise.text.dates import day_words
from lotwise.text.formatting import quantity
from solver.model.instance import instance_of
from solver.model.purchases import receipt_lines
from solver.model.result import Result
from solver.timetable.calendar import steps_of
from solver.timetable.deliveries import due_days


class Mark(NamedTuple):
    time: float
    until: float  # later only for a late order, which is complete then
    lines: tuple[str, ...]


def orders_in(result: Result, chain: Collection[Node]) -> list[Mark]:
    """The numbered orders of the chain, or with none, all that are late."""
    problem, orders, days = result.problem, result.problem.customer_orders, due_days(result.problem)
    late = {(each.order, each.item, each.due_date): each for each in late_orders(result)}
    marks = []
    for row, (item, size, name, customer) in enumerate(orders[["item", "quantity", "order", "customer"]].tolist()):
        own = late.get((name, problem.items[item], due := problem.days[days[row]]))
        if name and (Node("customer order", row) in chain if chain else own):
            end = (
                days[row]
                if not own
                else problem.days.index(own.delivery_date)
                if own.delivery_date
                else len(problem.days)
            )
            state = (
                "On time"
                if not own
                else f"Late: complete on {day_words(own.delivery_date)}"
                if own.delivery_date
                else "Late"
            )
            what = f"{quantity(size, problem.units[item])} of {problem.items[item]}, due on {day_words(due)}"
            marks.append(Mark(days[row] + 0.9, end + 0.9, (name, customer, what, state)))
    return marks


def deliveries_in(result: Result, chain: Collection[Node]) -> list[Mark]:
    """The chain's receipts and its lots with no run, as they are free to be used."""
    rows, timetable = instance_of(result.problem), result.evaluation.timetable
    assert timetable
    marks, arrivals = [], timetable.movements[timetable.movements["quantity"] > 0]
    for way, period, line, size, item, _, _, time, _ in arrivals.tolist() if chain else ():
        if way < 0 and Node("receipt", line) in chain:
            name = (
                " from ".join(filter(None, receipt_lines(rows)[["order", "supplier"]][line].tolist())) or "Open order"
            )
        elif way >= 0 and line < 0 and not steps_of(rows)[way] and Node("lot", way, period) in chain:
            name = f"New order{by_words(result.problem, way)}"
        else:
            continue
        what = f"{quantity(size, rows.units[item])}, there on {time_words(rows, time)}"
        marks.append(Mark(time, time, (rows.items[item], name, what)))
    return marks
