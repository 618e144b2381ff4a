"""Why work is done in overtime, and not in regular hours before."""

import numpy as np

from lotwise.reports.reasons.causes import Cause, Limit
from lotwise.reports.reasons.headroom import headroom_of
from lotwise.reports.reasons.trial import Trial
from lotwise.reports.reasons.words import describe
from lotwise.text.formatting import number
from solver.model.current import change_cost_of
from solver.model.result import Result
from solver.rules.production_orders import order_flows

_MOST_TRIED = 8  # of a period's lots, the largest first
_SHARE = 0.01  # of a lot, which is tried in an earlier period


def overtime_cause(result: Result, resource: int, period: int) -> Cause:
    items, orders = lots_by_hours(result, resource, period), order_flows(result.problem)
    taken, forced = orders.hours[resource, period], orders.above_capacity[resource, period]
    cause = _in_lots(result, resource, period, items) if items else Cause((_own_hours(result, resource, period),), "")
    if not taken:
        return cause
    excess = f", {number(forced)} h more than there are" if forced else ""
    return cause._replace(text=f"Production orders take {number(taken)} h{excess}. {cause.text}".strip())


def lots_by_hours(result: Result, resource: int, period: int) -> list[int]:
    """The items that load the resource in the period, the most hours first."""
    problem, plan = result.problem, result.plan
    hours = problem.unit_time[resource] * plan.lots[:, period] + problem.setup_time[resource] * plan.setup[:, period]
    busy = np.flatnonzero(hours)
    return busy[np.argsort(-hours[busy], kind="stable")].tolist()


def _own_hours(result: Result, resource: int, period: int) -> Limit:
    return Limit("resource", -1, (period,), resource, float(result.evaluation.overtime[resource, period]))


def _in_lots(result: Result, resource: int, period: int, items: list[int]) -> Cause:
    problem = result.problem
    if result.method == "lot-for-lot":
        return Cause((), "Lot for lot makes everything when it is needed, without looking at capacity.")
    arrival = np.minimum(period + problem.lead_time[items], len(problem.periods) - 1)
    spare = result.evaluation.stock[items, arrival] - problem.safety_stock[items]
    ahead = spare.clip(0, result.plan.lots[items, period]) @ problem.unit_time[resource, items]
    waiting = f" {number(ahead)} h of this period's work is made ahead for later periods." if ahead >= 0.005 else ""
    limits, text = _why_not_earlier(result, resource, period, items)
    return Cause(limits, text + waiting)


def _why_not_earlier(result: Result, resource: int, period: int, items: list[int]) -> Cause:
    problem, room, lots = result.problem, headroom_of(result, False, True), result.plan.lots[:, period]
    name, own = problem.resources[resource], (_own_hours(result, resource, period),)
    running = [item for item in items if lots[item] and problem.unit_time[resource, item]][:_MOST_TRIED]
    if not period:
        return Cause(own, f"{name} lacks the hours, and there is no earlier period to move work to.")
    if (free := room.free[resource, :period].sum()) < 0.005:
        return Cause(own, f"{name} lacks the hours, and is full in the periods before.")
    if not running:
        return Cause(own, f"{name} lacks the hours for its setups.")
    blocked = []
    for item in running:
        trial = Trial.of_earlier(room, item, period, _SHARE * lots[item])
        if limits := trial.limits:
            blocked.append((limits, item))
            continue
        steady = tuple(trial.steadiness)
        proven = result.status == "optimal" and not change_cost_of(problem)
        verdict = "which costs at least as much" if proven else "and no better way was found"
        text = f"{name} has {number(free)} h free earlier, but using them takes more stock or setups, {verdict}."
        return Cause(
            (Limit("stock", item, (period,), resource), *steady), f"{text} {describe(room, steady, item)}".strip()
        )
    limits, item = min(blocked, key=lambda pair: len(pair[0]))
    return Cause(limits, f"{problem.items[item]} cannot start earlier in regular hours. {describe(room, limits, item)}")
