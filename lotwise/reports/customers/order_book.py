"""The numbered customer orders of one plan: who is late, by how long, and why."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_noun
from lotwise.reports.customers.delays import FORECAST, UNNAMED, completed, late_lines, order_count
from lotwise.reports.late_orders import LateOrder, lateness
from lotwise.reports.trouble import late_cause, why_late_by_day, why_spell
from lotwise.text.dates import on_or_in
from lotwise.text.formatting import count, listing, number, quantity
from solver.model.problem import Problem
from solver.model.records import PROTECTED
from solver.model.result import Result
from solver.timetable.deliveries import due_days

_OWN_CAUSES = 50


def has_named_orders(problem: Problem) -> bool:
    return bool((problem.customer_orders["order"] != "").any())


def late_named(result: Result) -> list[LateOrder]:
    """The longest wait first, and then by due period."""
    lines = [late for late in late_lines(result).values() if late.order != UNNAMED]
    return sorted(lines, key=lambda late: -late.wait)


def late_sentence(result: Result) -> str:
    late, total = late_named(result), len(set(result.problem.customer_orders["order"].tolist()) - {""})
    others = {line.customer == FORECAST for line in late_lines(result).values() if line.order == UNNAMED}
    unnamed = (
        " Demand with no order number is late." if False in others else " Some of the forecast is late." * bool(others)
    )
    if not late:
        return f"{'The order is' if total == 1 else f'All {number(total)} orders are'} on time.{unnamed}"
    customers = list(dict.fromkeys(line.customer for line in late if line.customer))
    whose = f", for {listing(customers)}" if customers else ""
    many = order_count(late)
    also = unnamed.replace("is late", "is late too")
    return f"{number(many)} of {count(total, 'order')} {'is' if many == 1 else 'are'} late{whose}.{also}"


def line_title(late: LateOrder) -> str:
    return " · ".join(filter(None, (late.order, late.customer)))


def line_sentence(problem: Problem, late: LateOrder) -> str:
    amount = quantity(late.quantity, problem.units[problem.items.index(late.item)])
    what = f"{amount} of {late.item}, due {on_or_in(problem.periods[late.due - 1], late.due_date)}"
    if late.delivered is None:
        return f"{what}: not complete by the end of the horizon."
    then = on_or_in(problem.periods[late.delivered - 1], late.delivery_date)
    return f"{what}: complete {then}, {count(late.wait, 'day' if late.due_date else period_noun(problem))} late."


def why_late(result: Result, late: LateOrder) -> str:
    item, days = result.problem.items.index(late.item), result.problem.days
    if late.due_date:
        end = days.index(late.delivery_date) if late.delivery_date else len(days)
        return why_late_by_day(result, item, days.index(late.due_date), end - 1)
    return late_cause(result, item, late.due - 1, (late.delivered or len(result.periods) + 1) - 2).text


def late_summary(result: Result, most: int = 5) -> list[str]:
    """Lines of plain text."""
    late = late_named(result)
    lines = [
        f"  {line_title(each)}: {line_sentence(result.problem, each)} {why_late(result, each)}" for each in late[:most]
    ]
    more = [f"  And {count(len(late) - most, 'more line')}."] if len(late) > most else []
    return [late_sentence(result), *lines, *more]


def late_table(result: Result, with_causes: bool = True) -> pd.DataFrame:
    """In a long list, the lines that wait in one spell of their item's lateness share its cause, which takes time."""
    problem, lines = result.problem, late_named(result)
    of_spell, still_open = cache(partial(why_spell, result)), lateness(result)[1]

    def why(late: LateOrder) -> str:
        if len(lines) <= _OWN_CAUSES:
            return why_late(result, late)
        item = problem.items.index(late.item)
        due = problem.days.index(late.due_date) + 1 if late.due_date else late.due
        return of_spell(item, int(np.flatnonzero(np.append(0, still_open[item, :due]) == 0)[-1]))

    rows = [
        (
            late.order,
            late.customer,
            late.item,
            late.quantity,
            late.due_date or problem.periods[late.due - 1],
            completed(problem, late),
            late.wait if late.delivered else None,
            why(late) if with_causes else "",
        )
        for late in lines
    ]
    ending = ["Complete on", "Days late"] if result.evaluation.timetable else ["Complete in", "Periods late"]
    columns = ["Order", "Customer", "Item", "Quantity late", "Due", *ending, "Why"]
    return _with_content(pd.DataFrame(rows, columns=columns), ["Customer", *["Why"] * (not with_causes)])


def order_table(result: Result) -> pd.DataFrame:
    """Every line with a number, by due period."""
    problem, late = result.problem, late_lines(result)
    rows, orders = [], problem.customer_orders
    slots, labels = (due_days(problem), problem.days) if problem.days else (orders["period"], problem.periods)
    for at in (at for at in np.lexsort((orders["order"], slots)).tolist() if orders["order"][at]):
        order = orders[at]
        name, item, due = str(order["order"]), problem.items[order["item"]], labels[slots[at]]
        line = late.get((name, item, int(order["period"]) + 1))
        state = completed(problem, line) if line else "On time"
        rows.append((name, str(order["customer"]), _priority(order["priority"]), item, order["quantity"], due, state))
    columns = ["Order", "Customer", "Priority", "Item", "Quantity", "Due", "Complete"]
    return _with_content(pd.DataFrame(rows, columns=columns), ["Customer", "Priority"])


def _priority(priority: float) -> str:
    return "Protected" if priority == PROTECTED else number(priority) if np.isfinite(priority) else ""


def _with_content(table: pd.DataFrame, optional: Sequence[str]) -> pd.DataFrame:
    return table.drop(columns=[name for name in optional if not table[name].any()])
