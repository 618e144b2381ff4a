"""Bounds on production and lateness that some best plan keeps: big-M values and the basis of lower bounds."""

import numpy as np

from solver.model.evaluation import Evaluation
from solver.model.flows import echelon_need, usage_of
from solver.model.problem import Floats, Problem
from solver.rules.changes import least_kept
from solver.rules.lot_sizes import lot_size


def least_short(problem: Problem) -> Floats:
    """Item x period: the shortage that lead times force on every plan."""
    short = (problem.demand.cumsum(1) - _most_available(problem)).clip(0)
    short[np.isfinite(problem.backlog_cost), :-1] = 0
    return short


def most_late(problem: Problem, shortage_limit: float) -> Floats:
    """Item x period: the most demand that can be open at the period's end in a plan within the shortage limit."""
    due, most = problem.demand.cumsum(1), np.zeros(problem.shape)
    if shortage_limit:
        forced = least_short(problem)
        unforced = shortage_limit - forced.sum()
        most = np.minimum(due, forced + (unforced if unforced > 1e-9 * forced.sum() else 0))
    may_wait = np.isfinite(problem.backlog_cost)
    most[may_wait, :-1] = due[may_wait, :-1]
    return most


def least_stock(problem: Problem, late: Floats, shortfall_limit: float) -> Floats:
    """Item x period: the closing stock that every plan keeps that is at most `late` and within the shortfall limit."""
    safety, delivered = problem.safety_stock[:, None], problem.demand.cumsum(1) - late
    most_held = _most_available(problem) - delivered - usage_of(problem, echelon_need(problem, delivered))
    forced = safety - np.minimum(safety, most_held.clip(0))
    return (safety - forced - max(0.0, shortfall_limit - forced.sum())).clip(0)


def within_cost(problem: Problem, known: Evaluation) -> Problem:
    """The problem without the overtime that alone costs more than a known plan, if no plan can deliver better.

    A finite limit bounds each lot by capacity, which tightens big-M far more than demand does.
    """
    if any(known.leading) or known.shortfall or known.shortage > least_short(problem).sum() * (1 + 1e-9):
        return problem
    with np.errstate(divide="ignore"):
        affordable = (known.objective + 1) / problem.overtime_cost[:, None]
    return problem.replace(max_overtime=np.minimum(problem.max_overtime, affordable))


def most_useful(problem: Problem, late: Floats) -> Floats:
    """Item x start period: the most worth making from that period on, where demand is at most `late` behind."""
    horizon = len(problem.periods)
    least = np.maximum(problem.min_lot, problem.lot_multiple)
    smallest = np.array([lot_size(problem, item, quantity, up=True) for item, quantity in enumerate(least.tolist())])
    extra = smallest + _worth_converting(problem, smallest, late)
    locked = _from_then_on(np.nan_to_num(problem.locked_lots) + least_kept(problem))
    need = _from_then_on(problem.demand) + problem.safety_stock[:, None]
    need[:, 1:] += late[:, :-1]
    most = np.zeros(problem.shape)
    for item in problem.parents_first:
        starts = max(0, horizon - int(problem.lead_time[item]))
        net = np.minimum(need[item, horizon - starts :], max(0.0, need[item, 0] - problem.initial_stock[item]))
        most[item, :starts] = net + extra[item] + locked[item, :starts]
        for component, quantity in problem.components_of[item]:
            need[component] += quantity * most[item]
    return most


def _worth_converting(problem: Problem, smallest_lot: Floats, late: Floats) -> Floats:
    """How much of each item it can pay to make beyond any need, just to use up components that are there anyway.

    That pays only from the period on in which holding the item to the end, free during its lead time, costs less than
    holding its components. Opening stock that real needs have taken by then is not there any more.
    """
    given = problem.receipts.sum(1) + np.nansum(problem.locked_lots, 1) + smallest_lot + least_kept(problem).sum(1)
    taken = usage_of(problem, echelon_need(problem, problem.demand.cumsum(1) - late))
    taken = np.column_stack([np.zeros(len(taken)), taken])  # before each period
    periods_left = np.arange(len(problem.periods), 0, -1)
    from_stock, from_given, worth = np.zeros((3, len(problem.items)))
    for item in reversed(problem.parents_first):
        if lines := problem.components_of[item]:
            from_stock[item] = max((problem.initial_stock[c] + from_stock[c]) / q for c, q in lines)
            from_given[item] = sum((given[c] + from_given[c]) / q for c, q in lines)
            saved = sum(q * problem.holding_cost[c] for c, q in lines) * periods_left
            pays = saved > problem.holding_cost[item] * (periods_left - problem.lead_time[item])
            if (pays & problem.arrives_in_time[item]).any():
                first = pays.argmax()
                left = max((problem.initial_stock[c] + from_stock[c] - taken[c, first]) / q for c, q in lines)
                worth[item] = max(0.0, left) + from_given[item]
    return worth


def _from_then_on(amounts: Floats) -> Floats:
    return amounts[:, ::-1].cumsum(1)[:, ::-1].copy()


def _most_available(problem: Problem) -> Floats:
    """Item x period: the most that can have come in by then, if the item had its components to itself."""
    available = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    for item in reversed(problem.parents_first):
        started = np.full(len(problem.periods), np.inf)
        for component, quantity in problem.components_of[item]:
            started = np.minimum(started, available[component] / quantity)
        arriving = available[item, problem.lead_time[item] :]
        arriving += started[: len(arriving)]
    return available
