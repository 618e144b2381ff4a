"""Parts of a plan: its first periods, and as many of its lots as keep the rules."""

from collections.abc import Iterator

import numpy as np

from solver.model.batches import mean_unit_time
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.rules.evaluate import evaluate


def beginning(plan: Plan, periods: Bools) -> Plan:
    return Plan(plan.lots * periods, plan.setup & periods, plan.carried & periods, plan.order)


def order_among(order: Ints | None, lots: Floats) -> Ints | None:
    return None if order is None else order[lots[order[:, 2], order[:, 1]] > 0]


def thinned(problem: Instance, model: str, plan: Plan) -> Plan:
    """Takes the lots in time order, components, locked lots and small ones first, and leaves out each that fails.

    A lot fails if it breaks a rule or adds to the shortage. They are tried in groups, which are halved where one does.
    """
    row, period = np.nonzero(plan.lots)
    hours = mean_unit_time(problem).sum(0)[row] * plan.lots[row, period]
    turn = np.lexsort((hours, np.isnan(problem.locked_lots[row, period]), -problem.level[row], period))
    free, best = problem.replace(locked_lots=np.nan), Plan.from_lots(np.zeros(problem.shape))
    shortage, groups = evaluate(free, model, best).shortage, [turn]
    while groups:
        group, kept = groups.pop(), best.lots > 0
        kept[row[group], period[group]] = True
        for trial in _with_only(plan, kept, best):
            if (found := evaluate(free, model, trial)).feasible and found.shortage <= shortage + 1e-6:
                best, shortage = trial, found.shortage
                break
        else:
            groups += np.array_split(group, 2)[::-1] if len(group) > 1 else []
    return best


def _with_only(plan: Plan, kept: Bools, so_far: Plan) -> Iterator[Plan]:
    """The new lots with the carryovers that they had, if those still have a setup to carry, and then with none."""
    settled = so_far.setup | so_far.carried
    new = Plan(plan.lots * (kept & (so_far.lots == 0)), plan.setup & (kept | (plan.lots == 0)), plan.carried).trimmed()
    setup, carried = so_far.setup | (new.setup & ~settled), so_far.carried | (new.carried & ~settled)
    for period in range(1, kept.shape[1]):
        carried[:, period] &= setup[:, period - 1] | carried[:, period - 1]
    yield Plan(plan.lots * kept, setup | (kept & ~carried), carried, plan.order).trimmed()
    if (carried != so_far.carried).any():
        yield Plan(plan.lots * kept, so_far.setup | (kept & ~so_far.carried), so_far.carried, plan.order)
