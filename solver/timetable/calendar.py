"""Time on the calendar: the periods' days, each resource's clock, and what lead times and holds come to."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple, TypeVar

import numpy as np

from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem

INSTANT = 1e-6  # days
_ROUNDED = "This plan has no timetable, so lead times and holds are rounded up to whole periods."
_Problem = TypeVar("_Problem", bound=Problem)
_DAYS = ("period_days", "workdays", "shifts", "lead_days", "hold_days", "whole_lots", "step")


class Clock:
    """A resource's reading is the number of periods that are over, plus the share of the next one's hours."""

    def __init__(self, readings: Floats) -> None:
        self._readings: list[float] = readings.tolist()

    def at(self, time: float) -> float:
        day = min(int(time), len(self._readings) - 2)
        return self._readings[day] + min(time - day, 1) * (self._readings[day + 1] - self._readings[day])

    def reaches(self, reading: float) -> float:
        """The first time with this reading: work ends before days off."""
        return self._within(bisect_left(self._readings, reading - 1e-11) - 1, reading)

    def leaves(self, reading: float) -> float:
        """The last time with this reading: work begins after days off."""
        return self._within(bisect_right(self._readings, reading + 1e-11) - 1, reading)

    def _within(self, day: int, reading: float) -> float:
        day = min(max(day, 0), len(self._readings) - 2)
        low, high = self._readings[day : day + 2]
        return day + (min(max((reading - low) / (high - low), 0.0), 1.0) if high > low else 0.0)


class Leads(NamedTuple):
    """By way. A lead time is in periods or in days, never in both."""

    periods: Ints
    flows: Bools
    is_bought: Bools  # it needs neither hours nor components, so it can be ordered to arrive as a period begins


@per_problem
def bounds_of(problem: Problem) -> Ints:
    """Each period's first day, and the day after the last."""
    return np.append(0, problem.period_days.cumsum())


@per_problem
def openings_of(problem: Problem) -> Ints:
    """The same, from the plan's start on."""
    return np.maximum(bounds_of(problem), problem.today)


def period_at(problem: Problem, time: Floats | float) -> Ints:
    """It is the one after the last for a time beyond the horizon."""
    return np.searchsorted(bounds_of(problem), np.add(time, INSTANT), "right") - 1


@per_problem
def readings_of(problem: Problem) -> Floats:
    """Resource x the start of each day, and the end of the last. A period with no working day has all its days."""
    firsts, period = bounds_of(problem)[:-1], np.repeat(np.arange(len(problem.periods)), problem.period_days)
    is_ahead = np.arange(len(problem.days)) >= problem.today
    shares = problem.shifts * is_ahead
    shares = np.where(np.add.reduceat(shares, firsts, 1)[:, period] > 0, shares, is_ahead)
    readings = np.pad((shares / np.add.reduceat(shares, firsts, 1)[:, period]).cumsum(1), ((0, 0), (1, 0)))
    return np.where(abs(readings - readings.round()) < 1e-9, readings.round(), readings)


@per_problem
def clocks_of(problem: Problem) -> list[Clock]:
    return list(map(Clock, readings_of(problem)))


@per_problem
def has_runs(problem: Problem) -> Bools:
    """By resource. Pools and crews only have hours."""
    return (problem.holds_setup > 0) & ~np.isin(np.arange(len(problem.resources)), problem.setup_crew)


@per_problem
def steps_of(problem: Instance) -> list[list[int]]:
    """By way: the resources on which it has runs, in the routing's order."""
    return [
        sorted((resource for resource in route if has_runs(problem)[resource]), key=problem.step[:, way].__getitem__)
        for way, route in enumerate(problem.resources_of)
    ]


@per_problem
def leads_of(problem: Instance) -> Leads:
    days = problem.lead_days + problem.hold_days
    periods = (problem.lead_time - whole_periods(days, problem.period_length)).clip(0)
    flows = (days == 0) & (periods == 0) & (problem.whole_lots == 0) & np.array(list(map(bool, steps_of(problem))))
    return Leads(periods, flows, ~problem.routed & ~np.array(list(map(bool, problem.below))))


@per_problem
def locked_days(problem: Instance) -> Ints:
    """Way x period: the day on which a locked lot is to start, or -1. It counts only for a lot with runs."""
    days = np.full(problem.shape, -1)
    for way, period, day, _ in problem.locked_starts.tolist():
        if steps_of(problem)[way] and problem.locked_lots[way, period] > 0:
            days[way, period] = bounds_of(problem)[period] + day
    return np.where(days < problem.today, -1, days)


def whole_periods(days: Floats, length: int) -> Ints:
    return np.floor(days / (length or np.inf) + 1e-9).astype(np.int64)


def by_period(problem: _Problem) -> _Problem:
    """The problem with no days. Its lead times stay rounded down, so no timetable can do better than its best plan."""
    if not problem.days:
        return problem
    ways, routes = problem.ways.copy(), problem.way_routes.copy()
    ways["lead_days"] = routes["step"] = 0
    lists = {"ways": ways, "way_routes": routes, "locked_starts": problem.locked_starts[:0]}
    return problem.replace(days=(), period_length=0, today=0, **lists, **dict.fromkeys(_DAYS, 0))


@per_problem
def without_timetable(problem: Problem) -> Problem:
    """For methods that plan by period: each lead time is rounded up, together with its hold."""
    if not problem.days:
        return problem

    def rest(days: Floats) -> Bools:
        return days > whole_periods(days, problem.period_length) * problem.period_length + 1e-9

    ways = problem.ways.copy()
    ways["lead_time"] += rest(ways["lead_days"] + problem.hold_days[ways["item"]]) & (ways["lead_time"] >= 0)
    lead_time = problem.lead_time + rest(problem.lead_days + problem.hold_days)
    is_rounded = (lead_time > problem.lead_time).any() or (ways != problem.ways).any()
    warnings = (*problem.warnings, *[_ROUNDED] * bool(is_rounded))
    return by_period(problem.replace(lead_time=lead_time, ways=ways, warnings=warnings))
