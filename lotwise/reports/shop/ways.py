"""A plan by way. A way is a row of the instance, and an item's usual way has the item's own position."""

from functools import lru_cache
from typing import Any

import numpy as np

from solver.model.instance import instance_of
from solver.model.problem import Bools, Floats, Problem, per_problem
from solver.model.result import Result, Solution
from solver.model.ways import plan_by_way, way_names
from solver.rules.evaluate import evaluate


def in_rows(result: Result) -> Solution:
    """The same result with a row per way, in which hours, lead times and setups are those of each lot."""
    return result if isinstance(result, Solution) else _in_rows(result)


@per_problem
def ways_of(problem: Problem) -> list[list[int]]:
    """Each item's ways, the usual one first."""
    rows = instance_of(problem)
    ways: list[list[int]] = [[] for _ in rows.items]
    for way, item in enumerate(rows.product.tolist()):
        ways[item].append(way)
    return ways


@per_problem
def alternatives(problem: Problem) -> list[str]:
    """Each way's name. It is empty for an item's only, unnamed way."""
    return [name for _, name in way_names(problem)]


def way_title(problem: Problem, way: int) -> str:
    """As within a sentence."""
    return alternatives(problem)[way] or "the unnamed alternative"


def by_words(problem: Problem, way: int) -> str:
    """What follows a lot in a sentence: its alternative, where the item has several."""
    return f" by {way_title(problem, way)}" * (len(ways_of(problem)[instance_of(problem).product[way]]) > 1)


@per_problem
def may_use(problem: Problem) -> Bools:
    """Resource x item: whether any of the item's ways takes hours of it, as a setup crew too."""
    rows, uses = instance_of(problem), np.zeros(problem.uses.shape, bool)
    resource, way = np.nonzero(rows.uses)
    crew = rows.setup_crew[resource]
    uses[resource, rows.product[way]] = uses[crew[crew >= 0], rows.product[way[crew >= 0]]] = True
    return uses


def lot_count(result: Result) -> int:
    return int(np.count_nonzero((result.plan.by_way or result.plan).lots > 0))


def setup_count(result: Result) -> int:
    return int((result.plan.by_way or result.plan).setup.sum())


def lots_of(result: Result, item: int, period: int) -> dict[int, float]:
    """The item's lots that start in the period, by way."""
    lots: Floats = in_rows(result).plan.lots
    return {way: float(lots[way, period]) for way in ways_of(result.problem)[item] if lots[way, period] > 0}


@lru_cache(4)
def _in_rows(result: Result) -> Solution:
    rows, plan = instance_of(result.problem), plan_by_way(result.problem, result.plan)
    changes: dict[str, Any] = {"problem": rows, "plan": plan, "evaluation": evaluate(rows, result.model, plan)}
    return Solution(**vars(result) | changes)
