"""The Lagrangean relaxation of capacity, with prices found by subgradient steps (Kimms's formulas 43 to 49)."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.model.flows import time_of
from solver.model.problem import Problem
from solver.published.kimms.uncapacitated import solve_uncapacitated

_MOST_STEPS = 1_000
_PATIENCE = 5  # steps without a better bound, after which the step size is halved
_CLOSE_ENOUGH = 1e-3
_LEAST_STEP_SIZE = 1e-3


def lagrangean_bounds(problem: Problem, upper_bound: float, over: Callable[[], bool]) -> Iterator[float]:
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
