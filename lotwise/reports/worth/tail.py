"""The last periods, in which load falls only because the data has no demand beyond them."""

import math

import numpy as np

from lotwise.data.provenance import period_noun
from lotwise.text.formatting import count
from solver.model.result import Result

_LOW = 0.95  # of the earlier periods' mean load


def tail_start(result: Result) -> int:
    """The first of them, or the number of periods if there is none.

    They are those in which the shop would be working for later demand, as far as their load is in fact low.
    """
    problem, load = result.problem, result.evaluation.load.sum(0)
    horizon, demanded = len(load), np.flatnonzero(problem.demand.any(0))
    if not (load.any() and len(demanded)):
        return horizon
    first = max(int(demanded[-1]) + 1 - math.ceil(_periods_ahead(result) - 1e-9), 1)
    low = _LOW * load[:first].mean()
    return next((at for at in range(first, horizon) if max(load[at], load[at:].mean()) < low), horizon)


def tail_sentence(result: Result) -> str:
    """Nothing where there is no such period."""
    problem, length = result.problem, len(result.periods) - tail_start(result)
    last = count(length, period_noun(problem)).removeprefix("1 ")
    return f"Shaded: in the last {last}, load and stock fall because the data has no later demand." * bool(length)


def _periods_ahead(result: Result) -> float:
    """How long before its demand the plan's work is done, weighted by hours. A lot's last unit waits twice the mean."""
    problem, found, lots = result.problem, result.evaluation, result.plan.lots.sum(1)
    cycle = (found.stock - problem.safety_stock[:, None]).clip(0)
    made = np.minimum(cycle, found.arrivals.cumsum(1)).sum(1)  # opening stock is no work done ahead
    ahead = problem.lead_time + 2 * made / np.where(lots > 0, lots, np.inf)
    for item in problem.parents_first:
        taken = [(lots[parent] * each, ahead[parent]) for parent, each in problem.parents_of[item]]
        if total := sum(amount for amount, _ in taken):
            ahead[item] += sum(amount * periods for amount, periods in taken) / (total + problem.demand[item].sum())
    hours = problem.unit_time.sum(0) * lots + (problem.setup_time + problem.batch_time).sum(0) * result.plan.setup.sum(
        1
    )
    return float(ahead @ hours / hours.sum()) if hours.any() else 0.0
