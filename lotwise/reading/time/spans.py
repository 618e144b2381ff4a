"""Figures per day, week, month or year as figures per period."""

from datetime import date

import numpy as np

from lotwise.reading.time.calendar import weekdays
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.values.periods import WORKING_DAYS
from solver.model.problem import Floats

PER_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_SPANS = {1: "day", 7: "week", 30: "month", 91: "quarter"}


def span_of(horizon: Horizon) -> str | None:
    return _SPANS.get(horizon.days or 0)


def working_days(first: date, end: date, a_week: float = WORKING_DAYS) -> float:
    return float(weekdays(first, end, a_week).sum())


def spans_worked(horizon: Horizon, span: str, a_week: float | None = None) -> Floats:
    """How many working days, weeks, months or years each period holds."""
    own, bounds, week = span_of(horizon), horizon.bounds(), a_week or WORKING_DAYS
    if own is None or (own == span and (span != "day" or not a_week)):
        return np.ones(len(horizon.labels))
    if own in ("month", "quarter") and span in ("month", "year"):
        return np.full(len(horizon.labels), PER_YEAR[span] / PER_YEAR[own])
    if bounds:
        days = np.array([working_days(*pair, week) for pair in zip(bounds, bounds[1:], strict=False)])
    else:
        days = np.full(len(horizon.labels), 1 if own == "day" else week * 52 / PER_YEAR[own])
    return days / (1 if span == "day" else week * 52 / PER_YEAR[span])
