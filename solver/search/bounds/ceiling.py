"""How far items can run ahead of their need, in the hours that all needs so far leave free.

Prices see to this only on average, over a mixture of paths of which some are far ahead.
"""

import numpy as np

from solver.model.flows import arrivals_of, time_of, usage_of
from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Floats, Instance, Ints


def free_hours(problem: Instance, model: str, need: Floats, most_overtime: Floats) -> Floats:
    """Resource x period, cumulative: what is left in a plan that starts `need`. The overtime is over all periods."""
    if not has_capacity(model):
        return np.full(problem.capacity.shape, np.inf)
    hours = (problem.capacity * (1 + 1e-7) + 1e-6).cumsum(1)
    hours += np.minimum(problem.max_overtime.cumsum(1), most_overtime[:, None])
    set_up = (need > 0) & ~(problem.starts_set_up & has_carryover(model))[:, None]
    return (hours - time_of(problem.unit_time, need) - time_of(problem.setup_time, set_up)).clip(0)


def most_made(problem: Instance, need: Floats, due: Floats, free: Floats) -> Floats:
    """Item x start period: the most that can have started by then, in a plan that starts `need` and delivers `due`."""
    arrivals = problem.receipts + arrivals_of(problem, np.diff(need, prepend=0))
    given = problem.initial_stock[:, None] + arrivals.cumsum(1)
    left_over = (given - usage_of(problem, need) - due).clip(0)
    # Beyond `from_stock`, a unit also takes the hours of all that goes into it without a lead time.
    with_parts, (ahead, from_stock) = problem.unit_time.T.copy(), np.zeros((2, *problem.shape))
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


def longest_pass(problem: Instance, need: Floats, ceiling: Floats, free: Floats, most: int) -> Ints:
    """Item x period: through how many periods up to this one its setup can pass, if fewer than `most`.

    All else on its resources must have made the need of those periods before them.
    """
    (resource, item), horizon = np.nonzero(problem.holds), len(problem.periods)
    longest = np.full(problem.shape, most)
    for length in range(min(most, horizon - 1), 0, -1):
        later, noise = need[:, length:], 1e-9 * (1 + need[:, length:])
        early, stuck = later - need[:, :-length], later - noise > ceiling[:, :-length]
        hours = time_of(problem.unit_time, early)[resource] - problem.unit_time[resource, item, None] * early[item]
        route, before = np.nonzero(
            (hours > free[resource, :-length]) | (time_of(problem.holds, stuck)[resource] > stuck[item])
        )
        longest[item[route], before + length] = length - 1
    return longest


def _fitting(free: Floats, unit_time: Floats) -> Floats:
    used = np.flatnonzero(unit_time)
    return (free[used] / unit_time[used, None]).min(0, initial=np.inf)
