"""Locked and forbidden lots that no quick plan can honour: finds a plan that does, or names the ones at odds."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.first_plans.construct import first_plan
from solver.first_plans.fit import fit
from solver.first_plans.netting import net_lots
from solver.first_plans.thinning import beginning, order_among
from solver.formulation.choice import too_many_arcs
from solver.formulation.improve import settle
from solver.formulation.setups import with_best_setups
from solver.formulation.standard import Formulation
from solver.mip.builder import COST
from solver.mip.highs import Effort, Outcome, run_highs
from solver.model.problem import Instance, ProblemError
from solver.rules.evaluate import evaluate
from solver.rules.locks import Cell, describe_lock, locked_cells
from solver.run.search import Search

_SECONDS = 10
_MOST_NAMED = 8


def honour_locks(search: Search) -> None:
    """Gives the search a plan that keeps every lock, or raises a ProblemError."""
    problem, model = search.problem, search.model
    deadline = time.perf_counter() + min(_SECONDS, max(2.0, search.remaining))
    if len(problem.changeovers) and _fits_in_sequence(search, deadline):
        return
    if too_many_arcs(problem, model):
        raise _none_found(search)
    formulation = Formulation(problem, model)
    outcome = _any_solution(formulation, deadline)
    if outcome.values is not None:
        supported = settle(search, formulation, outcome.values, np.ones(len(outcome.values), bool)).plan
        search.offer(first_plan(problem, model, supported))
        if search.best.evaluation.feasible:
            return
    if outcome.bound < np.inf:
        raise _none_found(search)

    def at_odds(cells: list[Cell]) -> bool:
        fewer = _with_only(problem, cells)
        return time.perf_counter() < deadline and _any_solution(Formulation(fewer, model), deadline).bound == np.inf

    conflict = _narrow([], locked_cells(problem), at_odds)
    named = "; ".join(describe_lock(problem, cell) for cell in conflict[:_MOST_NAMED])
    more = f"; and {len(conflict) - _MOST_NAMED:,} more" if len(conflict) > _MOST_NAMED else ""
    fewer = _with_only(problem, conflict)
    reasons = " ".join(v.message for v in evaluate(fewer, model, first_plan(fewer, model, None)).violations)
    opening = "This override cannot hold" if len(conflict) == 1 else "These overrides cannot hold together"
    raise ProblemError(f"{opening}: {named}{more}. {reasons} Change or undo an override.")


def _none_found(search: Search) -> ProblemError:
    reason = search.best.evaluation.violations[0].message
    return ProblemError(f"No plan that keeps all the overrides was found in time. {reason} Undo an override.")


def _fits_in_sequence(search: Search, deadline: float) -> bool:
    """Locked lots may fit only in a good order: that of the plan to start from, or the best that is found."""
    problem, model, start = search.problem, search.model, search.options.start
    lots, early = np.nan_to_num(problem.locked_lots), np.isnan(problem.locked_lots).any(0).cumsum() == 0
    for order in [None] if start is None else [order_among(start.order, lots), None]:
        locked = with_best_setups(problem, model, lots, (deadline - time.perf_counter()) / 4, order=order)
        for plan in (fit(problem, model, net_lots(problem), held=beginning(locked, early)), locked):
            search.offer(plan)
        if search.best.evaluation.feasible:
            return True
    return False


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


def _with_only(problem: Instance, cells: list[Cell]) -> Instance:
    locks, where = np.full(problem.shape, np.nan), tuple(np.transpose(cells))
    locks[where] = problem.locked_lots[where]
    return problem.replace(locked_lots=locks)
