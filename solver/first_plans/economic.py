"""Economic lots level by level, within the capacity that the items before have left."""

import numpy as np

from solver.first_plans.netting import net_lots
from solver.first_plans.running_order import usual_setup_costs
from solver.first_plans.wagner_whitin import last_periods
from solver.model.batches import mean_unit_time
from solver.model.models import has_capacity
from solver.model.problem import Floats, Instance
from solver.rules.lot_sizes import lot_size


def economic_lots(problem: Instance, model: str) -> Floats:
    """Wagner-Whitin per item, parents first, with overtime priced in. Lots may be ahead of their components.

    Each item may fill only the room that is left once lot for lot is reserved for the items still to come.
    """
    plain, horizon = net_lots(problem), len(problem.periods)
    room, setup_cost = problem.capacity.copy(), usual_setup_costs(problem)
    waits = np.arange(horizon) - np.arange(horizon)[:, None]  # start x last period served
    for resource, item in np.argwhere(problem.uses):
        room[resource] -= mean_unit_time(problem)[resource, item] * plain[item]
    overtime_cost = np.where(problem.max_overtime.min(1, initial=np.inf) > 0, problem.overtime_cost, 1e9)
    # A lot ahead of this period would need more of a component than its stock and lead time allow.
    unhurried = np.zeros(len(problem.items), int)
    for item in reversed(problem.parents_first):
        unhurried[item] = max((unhurried[c] + problem.lead_time[c] for c in problem.below[item]), default=0)

    def size(item: int, needed: Floats) -> Floats:
        on = problem.resources_of[item] if has_capacity(model) else []
        unit, setup = mean_unit_time(problem)[on, item, None], problem.setup_time[on, item, None]
        room[on] += unit * plain[item]
        before = np.append(0, needed[:-1])
        lot = (needed - before[:, None]).clip(0)  # start x last period served
        held = np.triu((needed - before) * waits).cumsum(1)
        overtime = (unit[:, :, None] * lot + setup[:, :, None] - room[on].clip(0)[:, :, None]).clip(0)
        cost = setup_cost[item] + problem.holding_cost[item] * held
        cost = np.where(lot > 0, cost + (overtime_cost[on, None, None] * overtime).sum(0), 0)
        barred = ~np.isnan(problem.locked_lots[item]) | ~problem.arrives_in_time[item]
        cost[barred[:, None] & (lot > 0)] = np.inf
        cost[(waits > problem.shelf_life[item]) & (lot > 0)] = np.inf
        early = np.arange(horizon)[:, None] < unhurried[item]
        cost[early & (lot > (needed - before)[:, None])] = np.inf
        last = last_periods(lambda start: cost[None, start, start:], 1, horizon)[0]
        lots, made, start = np.zeros(horizon), 0.0, 0
        while start < horizon:
            if (lack := needed[last[start]] - made) > 1e-9:
                lots[start] = lot_size(problem, item, max(lack, problem.min_after_setup[item]), up=True)
            made, start = made + lots[start], last[start] + 1
        room[on] -= unit * lots + setup * (lots > 0)
        return lots

    return net_lots(problem, size)
