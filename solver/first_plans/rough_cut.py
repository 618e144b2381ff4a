"""What the demand asks of the plant before any planning."""

from typing import NamedTuple

import numpy as np

from solver.first_plans.expiry import expired
from solver.first_plans.running_order import with_order
from solver.model.batches import repeat_hours, run_hours
from solver.model.changeovers import changeovers_of, sequence_of
from solver.model.flows import net_usage, time_of, with_crews
from solver.model.instance import instance_of, order_flows
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Problem, per_problem


class RoughCut(NamedTuple):
    """Net requirements exploded through the BOM the usual way, with no lot sizing and no regard to capacity."""

    lots: Floats  # item x start period
    too_early: Floats  # by item, what would have to start before the first period
    run_hours: Floats  # resource x period, production orders included
    setup_hours: Floats  # with a setup for every lot


@per_problem
def rough_cut(given: Problem) -> RoughCut:
    orders, problem, count = order_flows(given), instance_of(given), len(given.items)
    need, lots, too_early = problem.demand.copy(), np.zeros(problem.shape), np.zeros(len(problem.items))
    length = len(problem.periods)
    supply = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    with np.errstate(over="ignore", invalid="ignore"):
        for level in range(problem.level.max() + 1):
            items = np.flatnonzero(problem.level == level)
            gross = need[items].cumsum(1) + expired(problem, items, supply[items], need[items])
            due = np.maximum.accumulate(np.where(gross > supply[items] * (1 + 1e-9), gross - supply[items], 0), 1)
            lead = np.minimum(problem.lead_time[items], length)[:, None]
            started = np.take_along_axis(due, np.minimum(np.arange(length) + lead, length - 1), 1)
            lots[items] = np.diff(started, prepend=0)
            too_early[items] = np.take_along_axis(due, np.maximum(lead - 1, 0), 1)[:, 0] * (lead[:, 0] > 0)
            need += net_usage(problem, lots, problem.level == level)
        run, setup = run_hours(problem, lots), _setup_hours(problem, lots > 1e-6) + repeat_hours(problem, lots)
    return RoughCut(lots[:count], too_early[:count], run + orders.run, setup + orders.setup)


def _setup_hours(problem: Instance, made: Bools) -> Floats:
    hours = time_of(problem.setup_time * ~changeovers_of(problem).sequenced[:, None], made)
    steps = sequence_of(problem, "mlclsp", with_order(problem, "mlclsp", Plan.from_lots(made.astype(float))))
    np.add.at(hours, (steps["resource"], steps["period"]), steps["hours"])
    return with_crews(problem, hours)


def tightest_first(problem: Problem) -> list[int]:
    """The resources by how much the demand fills them over the whole horizon."""
    need = rough_cut(problem)
    share = (need.run_hours + need.setup_hours).sum(1) / problem.capacity.sum(1).clip(1e-9)
    return np.argsort(-share, kind="stable").tolist()
