"""Clears a result's lots of the noise that solvers and sums leave in them, such as 6.999999999 for 7."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.problem import Floats
from solver.model.result import Solution
from solver.rules.evaluate import evaluate

_STEPS = ((6, 1e-13), (4, 1e-9), (1, 1e-7), (0, 1e-6))  # decimals, and how near to such a figure a lot must be


def with_round_lots(result: Solution) -> Solution:
    """A step is taken only if it breaks no rule and costs no more than noise on any goal."""
    plan, evaluation, rank = result.plan, result.evaluation, np.array(result.evaluation.rank)
    for decimals, share in _STEPS:
        lots = _snapped(plan.lots, decimals, share)
        if not np.array_equal(lots, plan.lots):
            disposals = None if plan.disposals is None else _snapped(plan.disposals, decimals, share)
            found = evaluate(result.problem, result.model, trial := replace(plan, lots=lots, disposals=disposals))
            if len(found.violations) <= len(evaluation.violations) and np.all(found.rank <= rank * (1 + 1e-6)):
                plan, evaluation = trial, found
    if plan is result.plan:
        return result
    bound = result.lower_bound and min(result.lower_bound, evaluation.cost.total)
    least = min(result.least_shortage, evaluation.shortage)
    return replace(result, plan=plan, evaluation=evaluation, lower_bound=bound, least_shortage=least)


def _snapped(amounts: Floats, decimals: int, share: float) -> Floats:
    near = amounts.round(decimals)
    return np.where(abs(amounts - near) <= np.minimum(share * amounts, 1e-4), near, amounts)
