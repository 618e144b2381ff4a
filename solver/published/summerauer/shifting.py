"""Demand shifting: a window of periods is made to build ahead what the periods after it have no room for."""

import numpy as np

from solver.model.problem import Floats
from solver.published.summerauer.level import Level


def shifted_demand(level: Level) -> Floats:
    """Item x period: the demand that has to move to before this period, beyond what its parents' shifts bring.

    As in formula 12c, a lot takes its later components' hours too, out of what the later items leave.
    """
    problem = level.problem
    ahead, pending = np.zeros(problem.shape), np.zeros(len(problem.items))
    unit_times = problem.unit_time + level.reserved_unit_time
    for period in range(len(problem.periods) - 1, 0, -1):
        pending += level.need[:, period]
        room = problem.capacity[:, period] - level.reserved[:, period]
        setup_times = problem.setup_time + level.reserved_setup_time[:, :, period]
        for item in problem.parents_first:
            unit_time, setup_time = unit_times[:, item], setup_times[:, item]
            wanted = pending[item] - sum(quantity * pending[parent] for parent, quantity in problem.parents_of[item])
            fits = np.divide(room - setup_time, unit_time, out=np.full(len(room), np.inf), where=unit_time > 0)
            if (made := max(0, min(wanted, fits.min(initial=np.inf)))) > 0:
                pending[item] -= made
                room -= unit_time * made + setup_time
            ahead[item, period] = wanted - made
    return ahead.clip(0)
