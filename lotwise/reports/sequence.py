"""The order of work on each resource within each period."""

import numpy as np
import pandas as pd

from solver.model.problem import Bools, Problem
from solver.model.result import Result

PLANNED = -1  # in the column `order`


def sequence(result: Result) -> pd.DataFrame:
    """One row per resource, period and item that runs, is set up or keeps its setup there, in working order.

    The lot whose setup is carried in comes first and the one whose setup is carried out last. Between them, production
    orders that have started come first, and components before their parents. With one changeover per period, that is
    the only possible order. `resource`, `period` and `item` are positions in the problem, and so is `order` in the row
    of a production order; `start` is the hours worked on the resource before it in the period.
    """
    problem = result.problem
    jobs = pd.concat([_orders(problem), _lots(result)], ignore_index=True)
    jobs["setup_hours"] = problem.setup_time[jobs.resource, jobs["item"]] * jobs.setup
    jobs["run_hours"] = problem.unit_time[jobs.resource, jobs["item"]] * jobs.quantity
    within = jobs["item"], -problem.level[jobs["item"]], jobs.setup, jobs.carried_out, ~jobs.carried_in
    jobs = jobs.iloc[np.lexsort((*within, jobs.period, jobs.resource))].reset_index(drop=True)
    hours = jobs.setup_hours + jobs.run_hours
    jobs["start"] = (hours.groupby([jobs.resource, jobs.period]).cumsum() - hours).clip(lower=0)
    return jobs


def for_late_items(result: Result, jobs: pd.DataFrame) -> Bools:
    """The planned lots among `jobs` whose item has late demand when they arrive, or in the period before."""
    item, late = jobs["item"].to_numpy(int), result.evaluation.late > 0
    arrival = (jobs.period.to_numpy(int) + result.problem.lead_time[item]).clip(0, late.shape[1] - 1)
    is_lot = ((jobs.order == PLANNED) & (jobs.quantity > 0)).to_numpy(bool)
    return is_lot & (late[item, arrival] | late[item, (arrival - 1).clip(0)])


def _lots(result: Result) -> pd.DataFrame:
    problem, plan = result.problem, result.plan
    routed_resource, routed_item = np.nonzero(problem.uses)
    route, period = np.nonzero(((plan.lots > 0) | plan.setup | plan.carried)[routed_item])
    item = routed_item[route]
    carried_out = np.column_stack([plan.carried[:, 1:], np.zeros(len(problem.items), bool)])
    return pd.DataFrame(
        {
            "resource": routed_resource[route],
            "period": period,
            "item": item,
            "quantity": plan.lots[item, period],
            "setup": plan.setup[item, period],
            "carried_in": plan.carried[item, period],
            "carried_out": carried_out[item, period],
            "order": PLANNED,
        }
    )


def _orders(problem: Problem) -> pd.DataFrame:
    orders = problem.production_orders
    runs = (orders["start"] < len(problem.periods)) & (orders["quantity"] > 0)
    resource, order = np.nonzero(problem.uses[:, orders["item"]] & runs)
    return pd.DataFrame(
        {
            "resource": resource,
            "period": orders["start"][order],
            "item": orders["item"][order],
            "quantity": orders["quantity"][order],
            "setup": ~orders["started"][order],
            "carried_in": False,
            "carried_out": False,
            "order": order,
        }
    )
