"""Sends lots that are forbidden on their line another way, and leaves the rest of the plan as it is."""

from dataclasses import replace

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate

_MOST_LOTS = 5  # each takes an evaluation for each way


def rerouted(problem: Problem, model: str, plan: Plan) -> Plan:
    """For a problem by way. A lot that has no free way with its lead time stays."""
    for way, period in np.argwhere((problem.locked_lots == 0) & (plan.lots > 0))[:_MOST_LOTS].tolist():
        alike = (problem.product == problem.product[way]) & (problem.lead_time == problem.lead_time[way])
        others = np.flatnonzero(alike & np.isnan(problem.locked_lots[:, period])).tolist()
        if moved := [_moved(problem, plan, way, other, period) for other in others]:
            plan = min(moved, key=lambda each: evaluate(problem, model, each).rank)
    return plan


def _moved(problem: Problem, plan: Plan, way: int, other: int, period: int) -> Plan:
    """A setup that was carried right through the period on the other way's resources is made anew after it."""
    lots, setup, carried = plan.lots.copy(), plan.setup.copy(), plan.carried.copy()
    lots[other, period] += lots[way, period]
    lots[way, period] = 0
    if not (setup[other, period] or carried[other, period]):
        setup[other, period] = True
        if period + 1 < lots.shape[1]:
            ended = problem.holds[problem.holds[:, other]].any(0) & carried[:, period] & carried[:, period + 1]
            setup[ended, period + 1], carried[ended, period + 1] = True, False
    return replace(plan, lots=lots, setup=setup, carried=carried)
