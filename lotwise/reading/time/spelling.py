"""A problem's days, dates and lead times as the cells that give them back."""

import math
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

import numpy as np

from lotwise.reading.time.calendar import weekdays
from solver.model.problem import Problem
from solver.model.records import Records
from solver.timetable.calendar import bounds_of, whole_periods


def irregular_days(problem: Problem, resources: list[str]) -> dict[str, Iterable[Any]]:
    """The columns of Holidays: where the plant differs from Monday to Friday, and a resource from the plant."""
    rows: list[tuple[str, str | None, float | None]] = []
    if problem.days:
        first = date.fromisoformat(problem.days[0])
        usual = weekdays(first, first + timedelta(len(problem.days)))
        shares, others = (
            np.vstack([problem.workdays, problem.shifts]),
            np.tile(problem.workdays, (len(resources) + 1, 1)),
        )
        others[0] = usual
        for day, row in np.argwhere((shares != others).T).tolist():
            rows.append((problem.days[day], [None, *resources][row], float(shares[row, day]) or None))
    return {name: [row[at] for row in rows] for at, name in enumerate(("date", "resource", "worked"))}


def lead_columns(problem: Problem, ways: Records | None = None) -> dict[str, Iterable[Any]]:
    """Of the items, or of these ways. A way with no lead time of its own has an empty cell."""
    if ways is None:
        periods, days, holds = problem.lead_time, problem.lead_days, problem.hold_days
    else:
        periods, days, holds = ways["lead_time"], ways["lead_days"], problem.hold_days[ways["item"]]
    stated = (periods - whole_periods(days + holds, problem.period_length)).clip(0)
    is_empty = (periods < 0) | (days > 0) | ((stated == 0) & (ways is None))
    columns: dict[str, Iterable[Any]] = {"lead_time": np.where(is_empty, np.nan, stated)}
    return columns | ({"lead_time_days": np.where(days > 0, days, np.nan)} if days.any() else {})


def dates_of(problem: Problem, orders: Records, column: str) -> list[str | None]:
    """Each order's date for its period or its start, or None where the period's name says it all."""
    if not problem.days:
        return [None] * len(orders)
    first, is_demand = date.fromisoformat(problem.days[0]), "customer" in (orders.dtype.names or ())
    days = orders["start_day" if column == "start" else "day"]
    holds = problem.hold_days[orders["item"]] * (column == "period" and not is_demand)
    is_dated = (days >= 0 if is_demand else (days > 0) | (holds > 0)) & (orders[column] < len(problem.periods))
    times = bounds_of(problem)[orders[column].clip(0, len(problem.periods))] + days - holds
    return [
        str(first + timedelta(math.floor(time))) if dated else None for time, dated in zip(times, is_dated, strict=True)
    ]
