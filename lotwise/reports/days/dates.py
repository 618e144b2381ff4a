"""A timetable's times as dates and periods."""

import math
from datetime import date, timedelta

import numpy as np

from lotwise.text.dates import day_words
from solver.model.instance import instance_of
from solver.model.problem import Floats, Ints, Problem
from solver.model.result import Result
from solver.timetable.calendar import INSTANT, period_at, readings_of


def date_at(problem: Problem, time: float, is_end: bool = False) -> date:
    """What ends just as a day begins belongs to the day before."""
    return date.fromisoformat(problem.days[0]) + timedelta(math.floor(time + (-INSTANT if is_end else INSTANT)))


def time_words(problem: Problem, time: float, is_end: bool = False) -> str:
    return day_words(date_at(problem, time, is_end))


def working_date(problem: Problem, time: float) -> date:
    """A day off shows as the working day before, or if the plan has none, as its first."""
    days = np.flatnonzero(problem.workdays)
    place = int(np.searchsorted(days, time + INSTANT, "right")) - 1
    return date_at(problem, days[max(place, 0)] if len(days) and time < len(problem.days) else time)


def arrival_periods(result: Result, way: Ints | int, period: Ints | int) -> Ints:
    """The periods from which these lots are stock."""
    rows, timetable = instance_of(result.problem), result.evaluation.timetable
    usual = period + rows.lead_time[way]
    if not timetable:
        return np.asarray(usual)
    times = timetable.arrives[way, period]
    return np.where(rows.routed[way] | np.isnan(times), usual, period_at(rows, np.nan_to_num(times)))


def hours_into_day(result: Result, resource: Ints, period: Ints, times: Floats, is_end: bool) -> Floats:
    """The hours that each resource has worked on that day by then."""
    day = np.floor(times + (-INSTANT if is_end else INSTANT)).astype(int).clip(0, len(result.problem.days) - 1)
    hours = (result.problem.capacity + result.evaluation.overtime)[resource, period]
    return ((times - day).clip(0) * np.diff(readings_of(result.problem))[resource, day] * hours).round(4)
