"""Why work is done in overtime, and not in regular hours before."""

import numpy as np

from lotwise.reports.reasons.causes import Cause, Limit
from lotwise.reports.reasons.headroom import headroom_of
from lotwise.reports.reasons.trial import Trial
from lotwise.reports.reasons.words import describe
from lotwise.reports.shop.running_order import setup_hours_on
from lotwise.reports.shop.ways import in_rows, way_title
from lotwise.text.formatting import number
from solver.model.batches import lot_hours, mean_unit_time
from solver.model.current import change_cost_of
from solver.model.instance import order_flows
from solver.model.result import Result, Solution

_MOST_TRIED = 8  # of a period's lots, the largest first
_SHARE = 0.01  # of a lot, which is tried in an earlier period


def overtime_cause(result: Result, resource: int, period: int) -> Cause:
    ways, orders = lots_by_hours(result, resource, period), order_flows(result.problem)
    taken, forced = orders.hours[resource, period], orders.above_capacity[resource, period]
    if (
        idle := result.evaluation.overtime[resource, period]
        - max(result.evaluation.load[resource, period] - result.problem.capacity[resource, period], 0)
    ) >= 0.005:
        text = f"{number(idle)} h of it are not for more work, but make the days longer, so that lots are ready sooner."
        return Cause((_own_hours(result, resource, period),), text)
    cause = _in_lots(result, resource, period, ways) if ways else Cause((_own_hours(result, resource, period),), "")
    if not taken:
        return cause
    excess = f", {number(forced)} h more than there are" if forced else ""
    return cause._replace(text=f"Production orders take {number(taken)} h{excess}. {cause.text}".strip())


def lots_by_hours(result: Result, resource: int, period: int) -> list[int]:
    """The ways that load the resource in the period, the most hours first."""
    rows = in_rows(result)
    hours = lot_hours(
        rows.problem, resource, np.arange(len(rows.problem.items)), rows.plan.lots[:, period]
    ) + setup_hours_on(rows, resource, period)
    busy = np.flatnonzero(hours)
    return busy[np.argsort(-hours[busy], kind="stable")].tolist()


def _own_hours(result: Result, resource: int, period: int) -> Limit:
    return Limit("resource", -1, (period,), resource, float(result.evaluation.overtime[resource, period]))


def _in_lots(given: Result, resource: int, period: int, ways: list[int]) -> Cause:
    result = in_rows(given)
    problem, product = result.problem, result.problem.product[ways]
    if result.method == "lot-for-lot":
        return Cause((), "Lot for lot makes everything when it is needed, without looking at capacity.")
    arrival = np.minimum(period + problem.lead_time[ways], len(problem.periods) - 1)
    spare = result.evaluation.stock[product, arrival] - problem.safety_stock[product]
    ahead = spare.clip(0, result.plan.lots[ways, period]) @ mean_unit_time(problem)[resource, ways]
    waiting = f" {number(ahead)} h of the work is made ahead for later demand." if ahead >= 0.005 else ""
    limits, text = _why_not_earlier(result, resource, period, ways, (_own_hours(given, resource, period),))
    return Cause(limits, text + waiting + _other_way(given, resource, period, ways))


def _other_way(result: Result, resource: int, period: int, ways: list[int]) -> str:
    """An alternative that has regular hours for a part of one of the largest lots."""
    rows, room = in_rows(result), headroom_of(in_rows(result), False, True)
    problem, lots = rows.problem, rows.plan.lots[:, period]
    for way in (way for way in ways[:_MOST_TRIED] if lots[way]):
        item = problem.product[way]
        for other in (other for other in room.ways[item] if resource not in room.loaded(other)):
            start = period + problem.lead_time[way] - problem.lead_time[other]
            if start >= 0 and room.has_room(other, start, _SHARE * lots[way]):
                verdict = "that is no better" if result.status == "optimal" else "no better plan was found that way"
                return f" Some of {problem.items[item]} could go by {way_title(result.problem, other)}, but {verdict}."
    return ""


def _why_not_earlier(result: Solution, resource: int, period: int, ways: list[int], own: tuple[Limit]) -> Cause:
    problem, room, lots = result.problem, headroom_of(result, False, True), result.plan.lots[:, period]
    name = problem.resources[resource]
    running = [
        way for way in ways if lots[way] and problem.unit_time[resource, way] + problem.batch_time[resource, way]
    ][:_MOST_TRIED]
    if not period:
        return Cause(own, f"{name} lacks the hours, and no work can move to before the plan's start.")
    if (free := room.free[resource, :period].sum()) < 0.005:
        return Cause(own, f"{name} lacks the hours, and is full before then.")
    if not running:
        return Cause(own, f"{name} lacks the hours for its setups.")
    blocked = []
    for way in running:
        trial, item = Trial.of_earlier(room, way, period, _SHARE * lots[way]), int(problem.product[way])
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
