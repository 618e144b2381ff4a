"""Relax-and-fix: whole setups in a rolling window, settled ones before it and fractional ones after it.

Windows use RENS. Without it they end far dearer, and all of HiGHS's heuristics take four times as long.
"""

import math

import numpy as np

from solver.first_plans.fit import fit
from solver.formulation.choice import formulate, too_many_arcs
from solver.formulation.improve import settle
from solver.formulation.standard import Formulation
from solver.formulation.window_polish import polish
from solver.mip.builder import ABSENT, read
from solver.mip.highs import Effort
from solver.mip.ranked import Proof, solve_ranked
from solver.model.problem import Floats, Ints
from solver.run.search import Search

_CELLS = 80  # item-periods in a window, which has at least two periods
_MOST_WINDOWS, _NODES = 16, 30
_ROLLING_ENDS = 0.8  # as a share of the time limit; the rest is for polishing


def run(search: Search) -> None:
    if reason := too_many_arcs(search.problem, search.model):
        search.warn(f"{reason} Relax and fix shows only its starting plan: choose the method auto.")
        return
    search.step = "Writing the problem for the solver"
    formulation = formulate(
        search.problem, search.model, search.options.formulation, search.best.evaluation.shortage_limit
    )
    _roll(search, formulation)
    polish(search)


def _roll(search: Search, formulation: Formulation) -> None:
    problem, horizon = search.problem, len(search.problem.periods)
    width = max(2, min(_CELLS // len(problem.items), (horizon + 1) // 2))
    step = max(width // 2, math.ceil(horizon / _MOST_WINDOWS))
    width = max(width, step + 1)
    starts = range(0, max(1, horizon - width + step), step)
    period = _period_of_columns(formulation)
    values = np.zeros(len(period))
    for done, first in enumerate(starts):
        end = min(horizon, first + width)
        search.step = f"Settling the setups of periods {first + 1} to {end} of {horizon}"
        left = _ROLLING_ENDS * search.options.time_limit - search.elapsed
        found = _solve_window(search, formulation, period, values, first, end, left / (len(starts) - done))
        if found is None:  # a dead end, or too little time: step back, and allow more
            found = _solve_window(search, formulation, period, values, max(0, first - width), end, left / 2)
        if found is None:
            search.warn(f"Relax and fix settled only {first} of {horizon} periods, so the rest was planned roughly.")
            return
        values = found
        if end < horizon:
            search.offer(fit(problem, search.model, read(values, formulation.lot)))
    search.offer(settle(search, formulation, values, np.ones(len(values), bool)).plan)


def _solve_window(
    search: Search, formulation: Formulation, period: Ints, values: Floats, first: int, end: int, seconds: float
) -> Floats | None:
    """Only whole-number decisions are settled: the quantities of all periods stay free."""

    def prove(proof: Proof) -> None:
        if first == 0:  # with nothing settled, the window's program is a relaxation of the whole
            search.offer_bound(proof.cost, *proof.service, with_changes=True)

    program = formulation.program.relaxed(period >= end)
    free = ~program.integer | (period >= first)
    effort = Effort(seconds, search.over, quick=True, rounding=True, nodes=_NODES, gap=2e-3, seed=search.options.seed)
    solution = solve_ranked(program.sliced(free, values), None, effort, on_proof=prove)
    if solution is None:
        return None
    values = values.copy()
    values[free] = solution
    return np.where(program.integer, values.round(), values)


def _period_of_columns(formulation: Formulation) -> Ints:
    period = np.zeros(len(formulation.program.lower) + 1, np.int64)
    for columns in formulation.columns.values():
        period[columns] = np.arange(columns.shape[-1])
    return period[:ABSENT]
