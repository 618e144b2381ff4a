"""Kimms's lower bounds as methods: each finds a plan to set its bound against, then works out the bound."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from solver.formulation.improve import improve
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.model.flows import time_of
from solver.model.problem import Instance
from solver.published.kimms.linear import lp_bound, plant_location_bound
from solver.published.kimms.uncapacitated import solve_uncapacitated
from solver.run.compiled import wait_until_warm
from solver.run.search import Search

_NODES_FOR_A_PLAN = 50
_MOST_STEPS = 1_000
_PATIENCE = 5  # steps without a better bound, after which the step size is halved
_CLOSE_ENOUGH = 1e-3
_LEAST_STEP_SIZE = 1e-3


def _lp(search: Search) -> Iterable[float]:
    yield lp_bound(search.problem, Effort(search.remaining, search.over))


def _plant_location(search: Search) -> Iterable[float]:
    yield plant_location_bound(search.problem, Effort(search.remaining, search.over))


def _uncapacitated(search: Search) -> Iterable[float]:
    if wait_until_warm(search, "published.kimms"):
        yield solve_uncapacitated(search.problem, np.zeros(search.problem.capacity.shape), search.over).bound


def _lagrangean(search: Search) -> Iterable[float]:
    if wait_until_warm(search, "published.kimms"):
        bounds = lagrangean_bounds(search.problem, search.best.evaluation.cost.total, search.over)
        yield from itertools.islice(bounds, search.options.iterations)


def _prove(bounds: Callable[[Search], Iterable[float]], search: Search) -> None:
    if search.options.start is None or search.best.evaluation.shortage:
        _find_plan(search)
    search.step = "Working out what no plan can beat"
    bound = 0.0
    for bound in bounds(search):
        if bound < math.inf:
            search.offer_bound(bound)
    if bound == math.inf:
        search.warn("No plan can meet all the demand on time, and this bound covers only plans that do.")
    elif search.best.evaluation.shortage:
        search.warn(f"This plan is short, so the bound is not shown. No plan that is on time costs under {bound:,.2f}.")


def _find_plan(search: Search) -> None:
    """A short run of the MIP solver, whose own bound is left aside."""
    search.step = "Looking for a plan to set the bound against"
    formulation = Formulation(search.problem, search.model, search.best.evaluation.shortage_limit)
    effort = Effort(search.remaining / 2, search.over, nodes=_NODES_FOR_A_PLAN, seed=search.options.seed)
    everywhere = np.ones(search.problem.shape, bool)
    search.offer(improve(search, formulation, search.best, effort, everywhere, everywhere).plan)


lp = partial(_prove, _lp)
plant_location = partial(_prove, _plant_location)
uncapacitated = partial(_prove, _uncapacitated)
lagrangean = partial(_prove, _lagrangean)


def lagrangean_bounds(problem: Instance, upper_bound: float, over: Callable[[], bool]) -> Iterator[float]:
    """The best bound after each step. `upper_bound`, the cost of a plan, only sets the length of the steps."""
    prices, best, step_size, stale = np.zeros(problem.capacity.shape), 0.0, 2.0, 0
    for _ in range(_MOST_STEPS):
        bound, lots = solve_uncapacitated(problem, prices, over)
        bound -= float((prices * problem.capacity).sum())
        stale = 0 if bound > best * (1 + 1e-6) else stale + 1
        best = max(best, bound)
        yield best
        if lots is None or upper_bound - best <= _CLOSE_ENOUGH or step_size < _LEAST_STEP_SIZE:
            return
        spare = problem.capacity - time_of(problem.unit_time, lots)
        spare[(prices == 0) & (spare > 0)] = 0  # these prices cannot fall, and would only shorten the step
        if not spare.any():
            return
        prices = (prices - step_size * (upper_bound - best) * spare / (spare**2).sum()).clip(0)
        if stale >= _PATIENCE:
            step_size, stale = step_size / 2, 0
