"""Carryovers for lots that are given, chosen quickly."""

import numpy as np

from solver.first_plans.running_order import usual_setup_costs, with_order
from solver.model.batches import lot_load
from solver.model.flows import time_of
from solver.model.instance import instance_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Problem
from solver.model.ways import plan_by_item, plan_by_way


def with_carryovers(problem: Problem, model: str, lots: Floats) -> Plan:
    """Of the lots that follow one of the same way, those that save the most in setups and overtime are carried.

    `lots` are by way, or else by item for the usual way. They get a sensible running order.
    """
    rows, plan = instance_of(problem), plan_by_way(problem, Plan.from_lots(lots))
    return plan_by_item(problem, with_order(rows, model, _carried(rows, plan.lots) if has_carryover(model) else plan))


def _carried(problem: Instance, lots: Floats) -> Plan:
    made = lots > 0
    over = (lot_load(problem, lots) + time_of(problem.setup_time, made) - problem.capacity).clip(0)
    gain, (resource, item) = np.zeros(lots.shape) + usual_setup_costs(problem)[:, None], np.nonzero(problem.uses)
    relief = np.minimum(over[resource], problem.setup_time[resource, item, None])
    np.add.at(gain, item, problem.overtime_cost[resource, None] * relief)
    shared = time_of(problem.holds.T, time_of(problem.holds, made) + problem.outside_setups > 1) > 0
    follows = made & np.column_stack([problem.starts_set_up, made[:, :-1]]) & (problem.holds.sum(0) > 0)[:, None]
    carried = np.zeros((len(lots), lots.shape[1] + 1), bool)  # with an empty period beyond either end
    holders = [[each for each in route if problem.holds_setup[each]] for route in problem.resources_of]
    taken: list[set[int]] = [set() for _ in problem.periods]
    for item, period in np.argwhere(follows)[np.argsort(-gain[follows], kind="stable")].tolist():
        if taken[period].isdisjoint(route := holders[item]):
            disturbed_before = carried[item, period - 1] and shared[item, period - 1]
            if not (disturbed_before or carried[item, period + 1] and shared[item, period]):
                taken[period].update(route)
                carried[item, period] = True
    return Plan(lots, made & ~carried[:, :-1], carried[:, :-1])
