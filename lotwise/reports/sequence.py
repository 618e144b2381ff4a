"""The order of work on each resource within each period."""

import numpy as np
import pandas as pd

from solver.model.result import Result


def sequence(result: Result) -> pd.DataFrame:
    """One row per resource, period and item that runs, is set up or keeps its setup there, in working order.

    The lot whose setup is carried in comes first and the one whose setup is carried out last. Between them, components
    come before their parents. With one changeover per period, that is the only possible order. `resource`, `period`
    and `item` are positions in the problem; `start` is the hours worked on the resource before it in the period.
    """
    problem, plan = result.problem, result.plan
    routed_resource, routed_item = np.nonzero(problem.uses)
    route, period = np.nonzero(((plan.lots > 0) | plan.setup | plan.carried)[routed_item])
    resource, item = routed_resource[route], routed_item[route]
    carried_out = np.column_stack([plan.carried[:, 1:], np.zeros(len(problem.items), bool)])
    jobs = pd.DataFrame(
        {
            "resource": resource,
            "period": period,
            "item": item,
            "quantity": plan.lots[item, period],
            "setup": plan.setup[item, period],
            "carried_in": plan.carried[item, period],
            "carried_out": carried_out[item, period],
            "setup_hours": problem.setup_time[resource, item] * plan.setup[item, period],
            "run_hours": problem.unit_time[resource, item] * plan.lots[item, period],
        }
    )
    order = np.lexsort((item, -problem.level[item], jobs.carried_out, ~jobs.carried_in, period, resource))
    jobs = jobs.iloc[order].reset_index(drop=True)
    hours = jobs.setup_hours + jobs.run_hours
    jobs["start"] = (hours.groupby([jobs.resource, jobs.period]).cumsum() - hours).clip(lower=0)
    return jobs
