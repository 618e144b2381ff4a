"""Bounds on cost and on shortage under shop rules, in as many rounds as `progress` has."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.formulation.limits import within_cost
from solver.mip.builder import COST, SHORTAGE, SHORTFALL
from solver.mip.program import Program
from solver.model.current import change_cost_of
from solver.model.evaluation import Evaluation
from solver.model.problem import Instance
from solver.search.bounds.shop.prices import best_prices
from solver.search.bounds.shop.program import ShopProgram

_OVERFLOW = 0  # the first goal, where there are stores
_SHARES = 6_000  # wider windows gain less than the slower steps lose


def cost_bound(
    problem: Instance, model: str, known: Evaluation, progress: Iterable[float]
) -> tuple[float, tuple[float, ...]]:
    """For every plan with no more overflow, shortage and shortfall than `known`, and the prices of the last two."""
    problem = within_cost(problem.replace(change_cost=0) if change_cost_of(problem) else problem, known)
    program = ShopProgram(problem, model, known.shortage, _SHARES).boxed()
    limits = {_OVERFLOW: known.overflow} if problem.stores else {}
    for goal, most in (limits | {SHORTAGE: known.shortage, SHORTFALL: known.shortfall}).items():
        program = _limited(program, goal, most)
    value, prices = best_prices(program, COST, known.cost.total, progress)
    return value, tuple((-prices[-2:]).tolist())


def shortage_bound(problem: Instance, model: str, known: Evaluation, progress: Iterable[float]) -> float:
    """For every plan. Only hours and stock decide it, so the narrowest shares will do."""
    program = ShopProgram(problem, model, known.shortage, 0).boxed()
    return min(best_prices(program, SHORTAGE, known.shortage, progress)[0], known.shortage)


def _limited(program: Program, goal: int, most: float) -> Program:
    """With a row for the limit. A limit of 0 is put on the columns, and leaves the row empty."""
    weights = program.goals[goal]
    if not most:
        program = replace(program, upper=np.where(weights > 0, 0, program.upper))
    return program.with_rows(sparse.csr_array(weights[None] * (most > 0)), -np.inf, most * (1 + 1e-8))
