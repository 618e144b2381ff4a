"""Overflow, lateness, stock below its safety level and overtime peaks, each with what causes it.

`late_cause(result, item, due, until=None)` gives the `Cause` of one item's lateness from a period on, planned backlog
included: `text` is its sentence, and `limits` its kinds, items, resources and periods. All count from 0.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from lotwise.reports.days.waits import delivery_waits, waits_text
from lotwise.reports.late_orders import lateness, periods_of
from lotwise.reports.lots import filled
from lotwise.reports.reasons.lack import late_cause, planned_backlog, safety_cause
from lotwise.reports.reasons.overtime import lots_by_hours, overtime_cause
from lotwise.reports.shop.stores import overflow_of, what_fills
from lotwise.text.formatting import listing, number
from solver.model.demand_classes import demand_classes
from solver.model.instance import instance_of
from solver.model.problem import Floats
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.rules.priorities import late_by_class

__all__ = [
    "late_cause",
    "overflows",
    "overtime_peaks",
    "safety_shortfalls",
    "shortages",
    "spells",
    "why_late_by_day",
    "why_spell",
]


def overflows(result: Result) -> pd.DataFrame:
    """One row per store and unbroken run of periods in which it overflows, earliest first."""
    problem, excess = result.problem, overflow_of(result)
    rows = [
        (
            problem.stores[store],
            problem.periods[first],
            problem.periods[last],
            problem.store_capacity[store],
            excess[store, first : last + 1].max(),
            what_fills(result, store, first + int(excess[store, first : last + 1].argmax())),
        )
        for store, first, last in spells(excess)
    ]
    return pd.DataFrame(rows, columns=["Store", "From", "Until", "Capacity", "Most above", "Why"])


def why_spell(result: Result, item: int, first: int) -> str:
    """Why the item is late from this day on, or with no timetable, from this period."""
    if not result.evaluation.timetable:
        return late_cause(result, item, first).text
    return why_late_by_day(
        result,
        item,
        first,
        first + int(np.append(result.evaluation.late_daily[item, first:], 0).astype(bool).argmin()) - 1,
    )


def why_late_by_day(result: Result, item: int, first: int, last: int) -> str:
    """What stands in the way by periods, if anything does, and what the delivery after these days waits for."""
    periods = periods_of(result)[[first, last]].tolist()
    cause = late_cause(result, item, *periods)
    waits = waits_text(delivery_waits(result, item, last + 1))
    is_planned = np.isfinite(result.problem.backlog_cost[item]) and not cause.text
    free = "The item has a backlog cost, which counts only what is open as a period ends." * bool(is_planned)
    return " ".join(filter(None, [waits, cause.text * bool(cause.limits or not waits), free]))


def shortages(result: Result) -> pd.DataFrame:
    """One row per item and unbroken run of periods or days in which it is late, earliest first.

    Where any is planned backlog, a column marks those, and they come last, the dearest first.
    """
    (problem, late), periods = lateness(result), periods_of(result)
    for_orders = late_by_class(problem, late)[demand_classes(problem).priority == FOR_PRODUCTION].sum(0)

    def why(item: int, first: int, last: int) -> str:
        waiting = for_orders[item, first : last + 1].max()
        share = f"Production orders wait for up to {number(waiting)} of it. " if waiting else ""
        return share + why_spell(result, item, first)

    table = _spell_table(result, late, "Most short", why, problem.periods)
    if not result.problem.is_default("importance"):
        weights = [result.problem.importance[item] for item, _, _ in spells(late)]
        table.insert(len(table.columns) - 1, "Importance", weights)
    may_wait = np.isfinite(problem.backlog_cost)[:, None] & (result.evaluation.late == 0)  # within a period
    planned = [
        (planned_backlog(result) | may_wait)[item, periods[first : last + 1]].all()
        for item, first, last in spells(late)
    ]
    if not any(planned):
        return table
    table.insert(len(table.columns) - 1, "Kind", np.where(planned, "Planned backlog", "Shortage"))
    prices = np.nan_to_num(result.problem.backlog_cost, posinf=0)
    costs = [
        prices[item] * result.evaluation.late[item, periods[first] : periods[last] + 1].sum()
        for item, first, last in spells(late)
    ]
    return table.iloc[np.lexsort((-np.multiply(costs, planned), planned))].reset_index(drop=True)


def safety_shortfalls(result: Result) -> pd.DataFrame:
    below = result.evaluation.below_safety
    return _spell_table(
        result, below, "Most below", lambda item, first, _: safety_cause(result, item, first).text, result.periods
    )


def overtime_peaks(result: Result) -> pd.DataFrame:
    """One row per resource and period with overtime, the most hours first."""
    problem, hours = result.problem, result.evaluation.overtime
    cells = sorted(np.argwhere(hours > 0).tolist(), key=lambda cell: -hours[cell[0], cell[1]])
    rows = [
        (
            problem.resources[resource],
            problem.periods[period],
            hours[resource, period],
            hours[resource, period] * problem.overtime_cost[resource],
            _largest_lots(result, resource, period) or "Production orders",
            overtime_cause(result, resource, period).text,
        )
        for resource, period in cells
    ]
    columns = ["Resource", "Period", "Overtime (h)", "Overtime cost", "Largest lots", "Why"]
    return pd.DataFrame(rows, columns=columns)


def spells(amounts: Floats) -> list[tuple[int, int, int]]:
    """Item, first and last period of each unbroken run of amounts above 0, earliest first."""
    edges = np.diff((amounts > 0).astype(int), prepend=0, append=0)
    runs = zip(np.argwhere(edges > 0).tolist(), np.argwhere(edges < 0).tolist(), strict=True)
    return sorted(((item, first, end - 1) for (item, first), (_, end) in runs), key=lambda spell: spell[1])


def _largest_lots(result: Result, resource: int, period: int) -> str:
    items = instance_of(result.problem).product[lots_by_hours(result, resource, period)]
    return listing([result.problem.items[at] for at in dict.fromkeys(items.tolist())], 2)


def _spell_table(
    result: Result, amounts: Floats, peak: str, why: Callable[[int, int, int], str], labels: Sequence[str]
) -> pd.DataFrame:
    problem = result.problem
    rows = [
        (
            problem.items[item],
            problem.descriptions[item],
            labels[first],
            labels[last],
            amounts[item, first : last + 1].max(),
            amounts[item, last] * (last == len(labels) - 1),
            problem.units[item],
            why(item, first, last),
        )
        for item, first, last in spells(amounts)
    ]
    columns = ["Item", "Description", "From", "Until", peak, "Open at the end", "Unit", "Why"]
    return filled(pd.DataFrame(rows, columns=columns))
