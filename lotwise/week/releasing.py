"""A released plan becomes its data set's current plan, to which later plans stay close."""

import dataclasses

import numpy as np

from lotwise.data.tables import Tables
from lotwise.reading.clean import current_table
from lotwise.reports.week.actions import actions
from solver.model.problem import Problem
from solver.model.result import Result

_PLACE = "The released plan"


def with_released(tables: Tables, result: Result) -> Tables:
    ids = {(action.item, action.period): action.id for action in actions(result) if action.quantity}
    table = dataclasses.replace(current_table(result.problem, result.plan.lots, ids), place=_PLACE)
    return dataclasses.replace(tables, parts=(*(each for each in tables.parts if each.kind != "current"), table))


def is_current_plan(result: Result, posed: Problem) -> bool:
    """Whether the problem is the result's own, but for having that very result as its current plan."""
    lots = np.nan_to_num(posed.current_lots)
    return np.array_equal(lots, result.plan.lots) and unsteady(posed) == unsteady(result.problem)


def unsteady(problem: Problem) -> Problem:
    """The problem with no current plan to stay close to."""
    return problem.replace(current_lots=np.nan, frozen_periods=0, change_cost=None)
