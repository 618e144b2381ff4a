"""Carryovers for lots that are given, chosen quickly."""

import numpy as np

from solver.model.flows import time_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.rules.production_orders import net_of_orders


def with_carryovers(problem: Problem, model: str, lots: Floats) -> Plan:
    """Of the lots that follow one of the same item, those that save the most in setups and overtime are carried."""
    if not has_carryover(model):
        return Plan.from_lots(lots)
    problem, made = net_of_orders(problem), lots > 0
    over = (time_of(problem.unit_time, lots) + time_of(problem.setup_time, made) - problem.capacity).clip(0)
    gain, (resource, item) = np.zeros(lots.shape) + problem.setup_cost[:, None], np.nonzero(problem.uses)
    relief = np.minimum(over[resource], problem.setup_time[resource, item, None])
    np.add.at(gain, item, problem.overtime_cost[resource, None] * relief)
    shared = time_of(problem.uses.T, time_of(problem.uses, made) + problem.outside_setups > 1) > 0
    follows = made & np.column_stack([problem.starts_set_up, made[:, :-1]]) & problem.routed[:, None]
    carried = np.zeros((len(lots), lots.shape[1] + 1), bool)  # with an empty period beyond either end
    taken: list[set[int]] = [set() for _ in problem.periods]
    for item, period in np.argwhere(follows)[np.argsort(-gain[follows], kind="stable")].tolist():
        if taken[period].isdisjoint(route := problem.resources_of[item]):
            disturbed_before = carried[item, period - 1] and shared[item, period - 1]
            if not (disturbed_before or carried[item, period + 1] and shared[item, period]):
                taken[period].update(route)
                carried[item, period] = True
    return Plan(lots, made & ~carried[:, :-1], carried[:, :-1])
