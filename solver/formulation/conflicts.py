"""Locked and forbidden lots that no quick plan can honour: finds a plan that does, or names the ones at odds."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.first_plans.construct import first_plan
from solver.first_plans.netting import lot_size
from solver.formulation.improve import settle
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort, Outcome, run_highs
from solver.mip.program import COST
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.run.search import Search

Cell = tuple[int, int]
_SECONDS = 10
_MOST_NAMED = 8


def honour_locks(search: Search) -> None:
    """Gives the search a plan that keeps every lock, or raises a ProblemError."""
    problem, model = search.problem, search.model
    locks = [(int(item), int(period)) for period, item in np.argwhere(~np.isnan(problem.locked_lots.T))]
    if faults := [fault for cell in locks if (fault := _fault_of_its_own(problem, cell))]:
        raise ProblemError(" ".join(faults[:_MOST_NAMED]))
    deadline = time.perf_counter() + min(_SECONDS, max(2.0, search.remaining))
    formulation = Formulation(problem, model)
    outcome = _any_solution(formulation, deadline)
    if outcome.values is not None:
        supported = settle(search, formulation, outcome.values, np.ones(len(outcome.values), bool)).plan
        search.offer(first_plan(problem, model, supported))
        if search.best.evaluation.feasible:
            return
    if outcome.bound < np.inf:
        reason = search.best.evaluation.violations[0].message
        raise ProblemError(f"No plan that keeps all the overrides was found in time. {reason} Undo an override.")

    def at_odds(cells: list[Cell]) -> bool:
        fewer = _with_only(problem, cells)
        return time.perf_counter() < deadline and _any_solution(Formulation(fewer, model), deadline).bound == np.inf

    conflict = _narrow([], locks, at_odds)
    named = "; ".join(_describe(problem, cell) for cell in conflict[:_MOST_NAMED])
    more = f"; and {len(conflict) - _MOST_NAMED:,} more" if len(conflict) > _MOST_NAMED else ""
    fewer = _with_only(problem, conflict)
    reasons = " ".join(v.message for v in evaluate(fewer, model, first_plan(fewer, model, None)).violations)
    opening = "This override cannot hold" if len(conflict) == 1 else "These overrides cannot hold together"
    raise ProblemError(f"{opening}: {named}{more}. {reasons} Change or undo an override.")


def _fault_of_its_own(problem: Problem, cell: Cell) -> str | None:
    item, quantity = cell[0], float(problem.locked_lots[cell])
    if quantity and not problem.arrives_in_time[cell]:
        return f"{_describe(problem, cell)} would arrive after the last period: lock an earlier lot."
    if abs((allowed := lot_size(problem, item, quantity, up=True)) - quantity) > 1e-7 * (1 + quantity):
        return f"{_describe(problem, cell)} breaks the item's minimum lot or multiple: {allowed:,.10g} would keep it."
    return None


def _any_solution(formulation: Formulation, deadline: float) -> Outcome:
    goals = np.zeros(formulation.program.goals.shape)
    return run_highs(replace(formulation.program, goals=goals), COST, None, Effort(deadline - time.perf_counter()))


def _narrow(kept: list[Cell], suspects: list[Cell], at_odds: Callable[[list[Cell]], bool]) -> list[Cell]:
    """The fewest suspects that are at odds together with `kept`, by halving (Junker's QuickXplain)."""
    if len(suspects) == 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    from_second = [] if at_odds(kept + first) else _narrow(kept + first, second, at_odds)
    if from_second and at_odds(kept + from_second):
        return from_second
    return _narrow(kept + from_second, first, at_odds) + from_second


def _with_only(problem: Problem, cells: list[Cell]) -> Problem:
    locks, where = np.full(problem.shape, np.nan), tuple(np.transpose(cells))
    locks[where] = problem.locked_lots[where]
    return problem.replace(locked_lots=locks)


def _describe(problem: Problem, cell: Cell) -> str:
    item, period, quantity = problem.items[cell[0]], problem.periods[cell[1]], problem.locked_lots[cell]
    return f"{item} locked at {quantity:,.10g} in {period}" if quantity else f"no lot of {item} in {period}"
