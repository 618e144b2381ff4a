"""Who is later in one plan than in another. Demand that no order names counts as an order per item and period."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.late_orders import LateOrder, late_orders, lateness
from lotwise.text.dates import on_or_in
from lotwise.text.formatting import count, listing
from solver.model.demand_classes import FIRM, demand_classes
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, records
from solver.model.result import Result
from solver.run.offers import differs

Line = tuple[str, str, int]  # order, item, and due period from 1
UNNAMED, FORECAST = "(no number)", "(forecast)"  # in the place of an order, and of its customer
NEVER = "Not in the horizon"


class Delay(NamedTuple):
    now: LateOrder
    before: LateOrder | None  # None: it was on time, or not there


@lru_cache(32)
def late_lines(result: Result) -> Mapping[Line, LateOrder]:
    """All that is late. Rows of one order with the same item and due period are one line."""
    lines: dict[Line, LateOrder] = {}
    if lateness(result)[1].any():
        for late in late_orders(dataclasses.replace(result, problem=_all_named(result.problem))):
            if twin := lines.get(line_of(late)):
                last = max(twin, late, key=_completion)
                late = last._replace(quantity=twin.quantity + late.quantity, due_date=twin.due_date)
            lines[line_of(late)] = late
    return lines


def line_of(late: LateOrder) -> Line:
    return late.order, late.item, late.due


def delays(before: Result, after: Result) -> list[Delay]:
    """The lines that are complete later than they were, or as late as they were with more of their quantity."""
    was = late_lines(before)
    pairs = (Delay(now, was.get(line)) for line, now in late_lines(after).items())
    return [pair for pair in pairs if pair.before is None or _is_later(pair.now, pair.before)]


def order_count(lines: Iterable[LateOrder]) -> int:
    """An order with several lines counts once."""
    return len({line_of(late) if late.order == UNNAMED else late.order for late in lines})


def delay_table(problem: Problem, found: Sequence[Delay]) -> pd.DataFrame:
    rows = [
        (
            now.order,
            now.customer,
            now.item,
            now.due_date or problem.periods[now.due - 1],
            before.quantity if before else 0,
            now.quantity,
            completed(problem, before) if before else "On time",
            completed(problem, now),
        )
        for now, before in found
    ]
    columns = [
        "Order",
        "Customer",
        "Item",
        "Due",
        "Units late before",
        "Units late now",
        "Complete before",
        "Complete now",
    ]
    table = pd.DataFrame(rows, columns=columns)
    return table if table["Customer"].any() else table.drop(columns="Customer")


def delay_words(problem: Problem, found: Sequence[Delay]) -> str:
    """Such as "2 orders (SO1 of Acme and SO2 of Bolt)". A forecast is no order."""
    orders = [delay.now for delay in found if delay.now.customer != FORECAST]
    names, items = (
        dict.fromkeys(_name(problem, late) for late in orders),
        dict.fromkeys(delay.now.item for delay in found if delay.now.customer == FORECAST),
    )
    parts = [f"{count(order_count(orders), 'order')} ({listing(list(names))})"] * bool(orders)
    return ", and ".join(parts + [f"the forecast of {listing(list(items))}"] * bool(items))


def completed(problem: Problem, late: LateOrder) -> str:
    return NEVER if late.delivered is None else late.delivery_date or problem.periods[late.delivered - 1]


def _name(problem: Problem, late: LateOrder) -> str:
    if late.order == UNNAMED:
        return f"{late.item} due {on_or_in(problem.periods[late.due - 1], late.due_date)}"
    return f"{late.order} of {late.customer}" if late.customer else late.order


def _completion(late: LateOrder) -> tuple[float, str]:
    return late.delivered or np.inf, late.delivery_date or ""


def _is_later(now: LateOrder, before: LateOrder) -> bool:
    compared = slice(2 if now.due_date and before.due_date else 1)
    if _completion(now)[compared] != _completion(before)[compared]:
        return _completion(now) > _completion(before)
    return now.quantity > before.quantity and differs(now.quantity, before.quantity)


def _all_named(problem: Problem) -> Problem:
    orders, classes = problem.customer_orders.copy(), demand_classes(problem)
    rest = problem.demand - classes.forecast
    np.subtract.at(rest, (orders["item"], orders["period"]), classes.quantity)
    firm = FIRM if classes.forecast.any() else np.inf
    orders["priority"] = orders["priority"].clip(max=firm)
    for amounts, customer, priority in ((rest, "", firm), (classes.forecast, FORECAST, np.inf)):
        item, period = np.nonzero(amounts > 1e-9 * problem.demand)
        lines = records(
            CUSTOMER_ORDER, item=item, period=period, quantity=amounts[item, period], order=UNNAMED, customer=customer,
            priority=priority,
        )  # fmt: skip
        orders = np.concatenate([orders, lines])
    orders["order"][orders["order"] == ""] = UNNAMED
    return problem.replace(customer_orders=orders)
