"""Demand shifting: a window of periods is made to build ahead what the periods after it have no room for."""

import numpy as np

from solver.model.problem import Floats
from solver.published.summerauer.level import Level


def shifted_demand(level: Level) -> Floats:
    """Item x period: the demand that has to move to before this period, beyond what its parents' shifts bring."""
    problem = level.problem
    ahead, pending = np.zeros(problem.shape), np.zeros(len(problem.items))
    hours = problem.unit_time.sum(0)
    dearest_to_hold_first = np.argsort(-problem.holding_cost / np.where(hours > 0, hours, np.inf), kind="stable")
    for period in range(len(problem.periods) - 1, 0, -1):
        pending += level.need[:, period]
        room = problem.capacity[:, period].copy()
        for item in dearest_to_hold_first[pending[dearest_to_hold_first] > 0]:
            unit_time, setup_time = problem.unit_time[:, item], problem.setup_time[:, item]
            fits = np.divide(room - setup_time, unit_time, out=np.full(len(room), np.inf), where=unit_time > 0)
            if (made := min(pending[item], fits.min())) > 0:
                pending[item] -= made
                room -= unit_time * made + setup_time
        ahead[:, period] = pending
    own = ahead.copy()
    for parent, component, quantity in problem.bom:
        own[component] -= quantity * ahead[parent]
    return own.clip(0)
