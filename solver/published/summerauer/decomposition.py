"""Summerauer's decomposition: overlapping subproblems, level by level down an ant's order, each forward in time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.mip.highs import Effort
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Ints
from solver.published.pitakaso.colony import Ant
from solver.published.summerauer.level import Level, Levels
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


def _longest_lead_time(problem: Instance) -> int:
    """How far beyond a window lies the demand that lots in it may have to start for."""
    total = problem.lead_time.copy()
    for item in problem.parents_first:
        total[item] += max((total[parent] for parent, _ in problem.parents_of[item]), default=0)
    return int(total.max())


def shifted_demand(level: Level) -> Floats:
    """Item x period: the demand that has to move to before this period, beyond what its parents' shifts bring.

    As in formula 12c, a lot takes its later components' hours too, out of what the later items leave.
    """
    problem = level.problem
    ahead, pending = np.zeros(problem.shape), np.zeros(len(problem.items))
    unit_times = problem.unit_time + level.reserved_unit_time
    for period in range(len(problem.periods) - 1, 0, -1):
        pending += level.need[:, period]
        room = problem.capacity[:, period] - level.reserved[:, period]
        setup_times = problem.setup_time + level.reserved_setup_time[:, :, period]
        for item in problem.parents_first:
            unit_time, setup_time = unit_times[:, item], setup_times[:, item]
            wanted = pending[item] - sum(quantity * pending[parent] for parent, quantity in problem.parents_of[item])
            fits = np.divide(room - setup_time, unit_time, out=np.full(len(room), np.inf), where=unit_time > 0)
            if (made := max(0, min(wanted, fits.min(initial=np.inf)))) > 0:
                pending[item] -= made
                room -= unit_time * made + setup_time
            ahead[item, period] = wanted - made
    return ahead.clip(0)
