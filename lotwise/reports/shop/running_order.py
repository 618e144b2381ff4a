"""The order of a plan's lots, what their setups take, and what one would take in another place. All is by way."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lotwise.reports.shop.ways import in_rows
from solver.model.changeovers import changeover, changeovers_of
from solver.model.models import has_carryover
from solver.model.problem import Floats, Ints
from solver.model.records import Records
from solver.model.result import Result, Solution
from solver.model.ways import in_running_order


class Slot(NamedTuple):
    """A place for a setup among a period's other lots. Hours and cost include the change to the next changeover."""

    hours: float
    later_hours: float  # in the period `later`, if the next changeover is there
    cost: float
    place: int
    before: int  # the item that it follows, or -1
    later: int


def steps_in(result: Result, resource: int, period: int) -> Records:
    steps = _steps_on(result)[resource]
    return steps[slice(*np.searchsorted(steps["period"], [period, period + 1]))]


def setup_hours_on(result: Result, resource: int, period: int) -> Floats:
    """By way: on the resource itself, and on those whose crew it is."""
    rows = in_rows(result)
    problem, hours = rows.problem, np.zeros(len(rows.problem.items))
    for each in (resource, *np.flatnonzero(problem.setup_crew == resource).tolist()):
        if changeovers_of(problem).sequenced[each]:
            steps = steps_in(rows, each, period)
            hours[steps["way"]] += steps["hours"]
        else:
            hours += problem.setup_time[each] * rows.plan.setup[:, period]
    return hours


def slots(result: Solution, resource: int, period: int, way: int) -> list[Slot]:
    """Every place that carried setups leave open, with the way's own lot taken out."""
    problem, plan, steps = result.problem, result.plan, _steps_on(result)[resource]
    steps = steps[(steps["way"] != way) | (steps["period"] != period)]
    ways, periods, remembers = np.append(steps["way"], way), np.append(steps["period"], 0), has_carryover(result.model)
    first, end = np.searchsorted(steps["period"], [period, period + 1]).tolist()
    earliest = first + int(plan.carried[ways[first:end], period].any())
    latest = end - int(plan.carried[ways[first:end], period + 1 : period + 2].any())
    place = np.arange(earliest, max(earliest, latest) + 1)
    before = np.append(problem.initial_setup[resource], problem.product[ways])[place]
    before[(place == first) & (not remembers)] = -1
    follows = (place < (len(steps) if remembers else end)) & plan.setup[ways[place], periods[place]]
    own, there = (np.array(changeover(problem, resource, before, after)) for after in (np.array([way]), ways[place]))
    more = (np.array(changeover(problem, resource, problem.product[[way]], ways[place])) - there) * follows
    columns = own[0] + more[0] * (place < end), more[0] * (place == end), own[1] + more[1], place - first, before
    return list(map(Slot, *(column.tolist() for column in (*columns, periods[place]))))


def worth_trying(options: list[Slot]) -> list[Slot]:
    """Those that no other matches in both hours and cost."""
    kept: list[Slot] = []
    for slot in sorted(options):
        if not any(other.later_hours <= slot.later_hours and other.cost <= slot.cost for other in kept):
            kept.append(slot)
    return kept


@lru_cache(4)
def running_ranks(result: Result) -> Ints:
    """Way x period: one order of each period's lots that agrees with every resource's, as far as those agree.

    A setup that is carried in comes first and one that is carried on last. Between them, the lots on no resource with
    changeovers come first, components before their parents, and then the others in the plan's order. With a
    timetable, they go by their starts.
    """
    rows = in_rows(result)
    problem, carried = rows.problem, rows.plan.carried
    steps = np.zeros(carried.shape, np.int64)
    for period, cells in groupby(in_running_order(result.evaluation.running_order), key=lambda cell: cell[1]):
        order = [way for way, _ in cells]
        steps[order, period] = np.arange(len(order)) + 1
    level, item = (np.broadcast_to(each[:, None], steps.shape) for each in (-problem.level, problem.product))
    carried_on = np.pad(carried[:, 1:], ((0, 0), (0, 1)))
    if result.evaluation.timetable:
        return steps
    return np.lexsort((item, level, steps, carried_on, ~carried), axis=0).argsort(axis=0)


@lru_cache(4)
def _steps_on(result: Result) -> list[Records]:
    steps = result.evaluation.sequence
    return np.split(steps, np.searchsorted(steps["resource"], np.arange(1, len(result.problem.resources))))
