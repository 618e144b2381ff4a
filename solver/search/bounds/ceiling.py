"""How far an item can run ahead of its need, in the hours that all needs so far leave free."""

import numpy as np

from solver.model.flows import arrivals_of, time_of, usage_of
from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Floats, Problem


def most_made(problem: Problem, model: str, need: Floats, due: Floats, most_overtime: Floats) -> Floats:
    """Item x start period: the most that can have started by then, in a plan that starts `need` and delivers `due`.

    `most_overtime` is by resource, over all periods.
    """
    ahead = np.full(problem.shape, np.inf)
    if not has_capacity(model):
        return ahead
    hours = (problem.capacity * (1 + 1e-7) + 1e-6).cumsum(1)
    hours += np.minimum(problem.max_overtime.cumsum(1), most_overtime[:, None])
    set_up = (need > 0) & ~(problem.starts_set_up & has_carryover(model))[:, None]
    free = (hours - time_of(problem.unit_time, need) - time_of(problem.setup_time, set_up)).clip(0)
    given = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    left_over = (given + _arrived(problem, need) - usage_of(problem, need) - due).clip(0)
    # Beyond `from_stock`, a unit also takes the hours of all that goes into it without a lead time.
    with_parts, from_stock = problem.unit_time.T.copy(), np.zeros(problem.shape)
    for item in reversed(problem.parents_first):
        ahead[item] = _fitting(free, problem.unit_time[:, item])
        for part, quantity in problem.components_of[item]:
            arrived = np.append(np.zeros(problem.lead_time[part]), ahead[part])[: len(problem.periods)]
            ahead[item] = np.minimum(ahead[item], (left_over[part] + arrived) / quantity)
            if not problem.lead_time[part]:
                with_parts[item] += quantity * with_parts[part]
                from_stock[item] = np.maximum(from_stock[item], (left_over[part] + from_stock[part]) / quantity)
        ahead[item] = np.minimum(ahead[item], from_stock[item] + _fitting(free, with_parts[item]))
    return np.minimum.accumulate((need + ahead)[:, ::-1], 1)[:, ::-1]


def _arrived(problem: Problem, made: Floats) -> Floats:
    return arrivals_of(problem, np.diff(made, prepend=0)).cumsum(1)


def _fitting(free: Floats, unit_time: Floats) -> Floats:
    used = np.flatnonzero(unit_time)
    return (free[used] / unit_time[used, None]).min(0, initial=np.inf)
