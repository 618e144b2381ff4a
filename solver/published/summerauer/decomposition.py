"""Summerauer's decomposition: overlapping subproblems, level by level down an ant's order, each forward in time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.mip.highs import Effort
from solver.model.plan import Plan
from solver.model.problem import Ints, Problem
from solver.published.pitakaso.colony import Ant
from solver.published.summerauer.level import Level, Levels
from solver.published.summerauer.shifting import shifted_demand
from solver.published.summerauer.subproblem import solve_window
from solver.run.search import Search

_ITEM_OVERLAP, _PERIOD_OVERLAP = 0.2, 0.6
_NODES, _GAP = 100, 3e-3


class Size(NamedTuple):
    items: int
    periods: int


def decompose(search: Search, levels: Levels, ant: Ant, size: Size) -> Iterator[tuple[Plan, Ints]]:
    """After each level, the plan so far and the items that it holds. It ends early if a subproblem gets no plan."""
    shape, weights = search.problem.shape, ant.weights
    plan = Plan(np.zeros(shape), np.zeros(shape, bool), np.zeros(shape, bool))
    for first, kept, end in _overlapping(shape[0], size.items, _ITEM_OVERLAP):
        level = levels.level(plan, ant.order[:first], ant.order[first:end], weights[first:end])
        found = _plan_level(search, level, size.periods)
        if found is None:
            return
        items = ant.order[first:kept]
        plan.lots[items], plan.setup[items], plan.carried[items] = (
            part[: len(items)] for part in (found.lots, found.setup, found.carried)
        )
        yield plan, ant.order[:kept]


def _plan_level(search: Search, level: Level, periods: int) -> Plan | None:
    problem, options = level.problem, search.options
    horizon, reach = len(problem.periods), _longest_lead_time(problem)
    shifted = np.column_stack([shifted_demand(level), np.zeros(len(problem.items))])
    plan = Plan.from_lots(np.zeros(problem.shape))
    for first, _, last in _overlapping(horizon, periods, _PERIOD_OVERLAP):
        end = min(horizon, last + reach)
        settled = Plan(plan.lots[:, :first], plan.setup[:, :first], plan.carried[:, :first])
        effort = Effort(
            search.remaining, search.over, quick=True, rounding=True, nodes=_NODES, gap=_GAP, seed=options.seed
        )
        found = solve_window(level, search.model, options.formulation, settled, end, shifted[:, end], effort)
        if found is None:
            return None
        plan = found.trimmed()
        if end == horizon:
            break
    return plan


def _overlapping(count: int, size: int, overlap: float) -> Iterator[tuple[int, int, int]]:
    """Each window's start, the end of the part that is settled after it, and its end."""
    step, first = max(1, size - round(overlap * size)), 0
    while first + size < count:
        yield first, first + step, first + size
        first += step
    yield first, count, count


def _longest_lead_time(problem: Problem) -> int:
    """How far beyond a window lies the demand that lots in it may have to start for."""
    total = problem.lead_time.copy()
    for item in problem.parents_first:
        total[item] += max((total[parent] for parent, _ in problem.parents_of[item]), default=0)
    return int(total.max())
