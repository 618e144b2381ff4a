"""A released plan becomes its data set's current plan, to which later plans stay close."""

import dataclasses

import numpy as np

from lotwise.data.tables import Tables
from lotwise.reading.clean import current_table
from lotwise.reports.week.actions import actions
from lotwise.week.under_way import is_shop, settled
from solver.model.problem import Problem
from solver.model.records import WAY_LOT, Records, records
from solver.model.result import Result
from solver.model.ways import lots_with_ways, way_names
from solver.timetable.calendar import without_timetable

_PLACE = "The released plan"


def with_released(tables: Tables, result: Result) -> Tables:
    problem, names = result.problem, way_names(result.problem)
    ids = {(each.item, each.period, names[each.way][1]): each.id for each in actions(result) if each.quantity}
    table = dataclasses.replace(current_table(problem, result.plan.lots, ids, _listed(result)), place=_PLACE)
    if is_shop(problem) and tables.of("current"):  # what followed from the plan before would be lost with it
        tables = settled(tables)
    return dataclasses.replace(tables, parts=(*(each for each in tables.parts if each.kind != "current"), table))


def is_current_plan(result: Result, posed: Problem) -> bool:
    """Whether the problem is the result's own, but for having that very result as its current plan."""
    posed = posed if result.problem.days else without_timetable(posed)
    return has_as_current(posed, result) and unsteady(posed) == unsteady(result.problem)


def has_as_current(problem: Problem, result: Result) -> bool:
    """Whether the problem's current plan is the result's, with the same ways and running order."""
    if len(problem.current_ways) and (is_shop(problem) or result.problem.days):
        mine, theirs = (each[each["quantity"] > 0].tolist() for each in (problem.current_ways, _listed(result)))
        return bool(mine == theirs)
    return np.array_equal(np.nan_to_num(problem.current_lots), result.plan.lots)


def is_same_plan(one: Result, other: Result) -> bool:
    return np.array_equal(one.plan.lots, other.plan.lots) and _listed(one).tolist() == _listed(other).tolist()


def unsteady(problem: Problem) -> Problem:
    """The problem with no current plan to stay close to."""
    return problem.replace(
        current_lots=np.nan, current_ways=problem.current_ways[:0], frozen_periods=0, change_cost=None
    )


def _listed(result: Result) -> Records:
    problem = result.problem
    return (
        lots_with_ways(problem, result.plan, result.evaluation.running_order)
        if is_shop(problem) or problem.days
        else records(WAY_LOT)
    )
