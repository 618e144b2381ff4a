"""Which item x period cells a subproblem frees."""

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Bools, Instance, Problem

_ALL_LOTS_UP_TO = 1_200  # item-periods; a larger plant frees only the lots near the setups


def cells(problem: Instance, items: list[int], first: int = 0, end: int | None = None) -> Bools:
    mask = np.zeros(problem.shape, bool)
    mask[items, first:end] = True
    return mask


def with_carryovers(problem: Problem, plan: Plan, setups: Bools) -> Bools:
    """`setups` and the cells that compete with them for a carryover: whatever their resources carry in or out."""
    wider = setups.copy()
    wider[:, 1:] |= setups[:, :-1] & plan.carried[:, 1:]
    for resource in np.flatnonzero(problem.holds[:, setups.any(1)].any(1)):
        on = problem.holds[resource]
        periods = setups[on].any(0)
        periods[1:] |= periods[:-1].copy()
        wider[on] |= plan.carried[on] & periods
    return wider


def lots_around(problem: Instance, setups: Bools, size: int = _ALL_LOTS_UP_TO) -> Bools:
    """About `size` cells whose quantities may follow the setups: BOM neighbours first, then resource mates."""
    if setups.size <= size:
        return np.ones(setups.shape, bool)
    chosen = np.flatnonzero(setups.any(1)).tolist()
    wanted = max(size // len(problem.periods), 2 * len(chosen))
    near = dict.fromkeys(chosen)
    for lines in (problem.below, problem.above):
        queue = list(chosen)
        for item in queue:
            if len(near) < wanted:
                queue += [other for other in lines[item] if other not in near]
                near |= dict.fromkeys(queue)
    near |= dict.fromkeys(np.flatnonzero(problem.uses[problem.uses[:, chosen].any(1)].any(0)).tolist())
    return cells(problem, list(near)[:wanted])
