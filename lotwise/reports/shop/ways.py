"""A plan by way. A way is a row of `by_way`, and an item's usual way has the item's own position."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from solver.model.problem import Bools, Floats, Problem, per_problem
from solver.model.result import Result
from solver.model.ways import by_way, has_ways, plan_by_way, way_names
from solver.rules.evaluate import evaluate


def in_rows(result: Result) -> Result:
    """The same result with a row per way, in which hours, lead times and setups are those of each lot."""
    return _in_rows(result) if has_ways(result.problem) else result


@per_problem
def ways_of(problem: Problem) -> list[list[int]]:
    """Each item's ways, the usual one first."""
    rows = by_way(problem)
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
    return f" by {way_title(problem, way)}" * (len(ways_of(problem)[by_way(problem).product[way]]) > 1)


@per_problem
def may_use(problem: Problem) -> Bools:
    """Resource x item: whether any of the item's ways takes hours of it, as a setup crew too."""
    rows, uses = by_way(problem), np.zeros(problem.uses.shape, bool)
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
def _in_rows(result: Result) -> Result:
    rows, plan = by_way(result.problem), plan_by_way(result.problem, result.plan)
    return replace(result, problem=rows, plan=plan, evaluation=evaluate(rows, result.model, plan))
