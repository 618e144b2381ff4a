"""The order of work on each resource within each period."""

from functools import lru_cache

import numpy as np
import pandas as pd

from lotwise.reports.shop.running_order import running_ranks
from lotwise.reports.shop.ways import in_rows
from solver.model.batches import repeats_of
from solver.model.flows import batch_counts
from solver.model.instance import instance_of, order_flows, orders_by_way
from solver.model.problem import Bools, Floats, Problem
from solver.model.records import Records
from solver.model.result import Result, Solution

PLANNED = -1  # in the column `order`
OWN = -1  # in the column `serves`


@lru_cache(2)
def sequence(result: Result) -> pd.DataFrame:
    """One row per resource, period and way that runs, is set up or keeps its setup there, in working order.

    The lot whose setup is carried in comes first and the one whose setup is carried out last. Between them come the
    production orders, those that have started first, and then the lots in running order. With a timetable, all go by
    it. A crew also has a row for each setup of a resource that it `serves`. Charts and lists derive from this table.

    `resource`, `period`, `item` and `way` are positions in the problem, and so are `order` in the row of a production
    order and `before`, the item that a changeover follows. `start` is the hours worked before it in the period.
    """
    rows = in_rows(result)
    problem = rows.problem
    jobs = pd.concat([_orders(result.problem), _lots(rows)], ignore_index=True)
    jobs = jobs.assign(item=problem.product[jobs.way], serves=OWN)
    jobs = _with_changeovers(jobs, rows.evaluation.sequence)
    repeats = (jobs.batches - 1).clip(lower=0) * (jobs.order == PLANNED)
    jobs["setup_hours"] += repeats_of(problem).own_hours[jobs.resource, jobs.way] * repeats
    ranks = running_ranks(result)[jobs.way, jobs.period]
    within = ranks, jobs.order == PLANNED, jobs.setup, jobs.step, jobs.carried_out, ~jobs.carried_in
    jobs = _with_crews(problem, jobs.iloc[np.lexsort((*within, _turns(result, jobs)))].drop(columns="step"))
    jobs = jobs.iloc[np.lexsort((jobs.serves, jobs.period, jobs.resource))].reset_index(drop=True)
    hours = jobs.setup_hours + jobs.run_hours
    jobs["start"] = (hours.groupby([jobs.resource, jobs.period]).cumsum() - hours).clip(lower=0)
    return jobs


def _turns(result: Result, jobs: pd.DataFrame) -> Floats:
    """With a timetable: each job's place among the runs in time, and else the same for all."""
    if not result.evaluation.timetable:
        return np.zeros(len(jobs))
    cell, runs = ["resource", "period", "way", "order"], result.evaluation.timetable.runs
    runs = runs[np.lexsort((runs["end"], runs["start"]))]
    firsts = pd.DataFrame(runs[cell]).drop_duplicates()
    return pd.MultiIndex.from_frame(firsts).get_indexer(pd.MultiIndex.from_frame(jobs[cell])).astype(float)


def for_late_items(result: Result, jobs: pd.DataFrame) -> Bools:
    """The planned lots among `jobs` whose item has late demand when they arrive, or in the period before."""
    item, late = jobs["item"].to_numpy(int), result.evaluation.late > 0
    lead_time = instance_of(result.problem).lead_time[jobs.way.to_numpy(int)]
    arrival = (jobs.period.to_numpy(int) + lead_time).clip(0, late.shape[1] - 1)
    is_lot = ((jobs.order == PLANNED) & (jobs.quantity > 0)).to_numpy(bool)
    return is_lot & (late[item, arrival] | late[item, (arrival - 1).clip(0)])


def _with_changeovers(jobs: pd.DataFrame, steps: Records) -> pd.DataFrame:
    cell = ["resource", "period", "way"]
    step = pd.MultiIndex.from_arrays([steps[name] for name in cell]).get_indexer(pd.MultiIndex.from_frame(jobs[cell]))
    step = np.where(jobs.order == PLANNED, step, -1)
    return jobs.assign(
        step=step,
        before=np.append(steps["before"], -1)[step],
        changeover_cost=np.append(steps["cost"], 0)[step],
        setup_hours=np.where(step < 0, jobs.setup_hours, np.append(steps["hours"], 0)[step]),
    )


def _with_crews(problem: Problem, jobs: pd.DataFrame) -> pd.DataFrame:
    served = jobs[(problem.setup_crew[jobs.resource] >= 0) & (jobs.setup_hours > 0)]
    nothing_else = {"quantity": 0.0, "batches": 0.0, "run_hours": 0.0, "changeover_cost": 0.0, "carried_out": False}
    return pd.concat(
        [jobs, served.assign(serves=served.resource, resource=problem.setup_crew[served.resource], **nothing_else)]
    )


def _lots(result: Solution) -> pd.DataFrame:
    problem, plan = result.problem, result.plan
    routed_resource, routed_way = np.nonzero(problem.uses)
    route, period = np.nonzero(((plan.lots > 0) | plan.setup | plan.carried)[routed_way])
    resource, way = routed_resource[route], routed_way[route]
    carried_out = np.column_stack([plan.carried[:, 1:], np.zeros(len(problem.items), bool)])
    holds = problem.holds[resource, way]
    jobs = pd.DataFrame(
        {
            "resource": resource,
            "period": period,
            "way": way,
            "quantity": plan.lots[way, period],
            "setup": plan.setup[way, period],
            "carried_in": plan.carried[way, period],
            "carried_out": carried_out[way, period] & holds,
            "order": PLANNED,
            "batches": (count := batch_counts(problem, plan.lots[way, period], way)),
            "run_hours": problem.unit_time[resource, way] * plan.lots[way, period]
            + problem.batch_time[resource, way] * count,
            "setup_hours": problem.setup_time[resource, way] * plan.setup[way, period],
        }
    )
    return jobs[holds | jobs.setup | (jobs.quantity > 0)]


def _orders(problem: Problem) -> pd.DataFrame:
    """An order that runs on into further periods has a row in each, with that part of its quantity."""
    runs = order_flows(problem).runs
    orders, table = orders_by_way(problem)[runs["order"]], pd.DataFrame(runs)
    whole = table.groupby(["order", "resource"]).run.transform("sum").to_numpy(float)
    is_first = ~table.duplicated(["order", "resource"]).to_numpy(bool)
    share = np.divide(runs["run"], whole, out=is_first * 1.0, where=whole > 0)
    return pd.DataFrame(
        {
            "resource": runs["resource"],
            "period": runs["period"],
            "way": orders["item"],
            "quantity": orders["quantity"] * share,
            "setup": (~orders["started"] & is_first) | (runs["setup"] > 0) & (runs["run"] == 0),
            "carried_in": False,
            "carried_out": False,
            "order": runs["order"],
            "batches": np.where(share == 1, batch_counts(instance_of(problem), orders["quantity"], orders["item"]), 1),
            "run_hours": runs["run"],
            "setup_hours": runs["setup"],
        }
    )
