"""Why an item is late, or below its safety stock."""

from functools import lru_cache

import numpy as np

from lotwise.reports.reasons.causes import Cause, Limit, merged
from lotwise.reports.reasons.headroom import Headroom, headroom_of
from lotwise.reports.reasons.trial import Trial
from lotwise.reports.reasons.words import describe
from lotwise.text.formatting import number
from solver.model.current import change_cost_of
from solver.model.demand_classes import demand_classes
from solver.model.instance import net_of_orders
from solver.model.problem import Bools, Floats
from solver.model.result import Result
from solver.rules.priorities import late_by_class

# The smallest share of a lack that meets a limit is the one explained: a larger one would blame what does not bind.
_SHARES = (0.001, 0.1, 1.0)


def late_cause(result: Result, item: int, due: int, until: int | None = None) -> Cause:
    """Why the item is late from the period `due` on, up to `until` or for as long as it stays so. Both count from 0."""
    late = result.evaluation.late[item]
    if not late[due]:
        return Cause((), "")
    periods, planned = _telling_periods(late, due, until), planned_backlog(result)[item]
    forced = _cause(headroom_of(result, True, False), item, late, [at for at in periods if not planned[at]])
    chosen = _backlog_cause(result, item, [at for at in periods if planned[at]], forced.limits)
    return Cause(merged([*forced.limits, *chosen.limits]), f"{forced.text} {chosen.text}".strip())


def safety_cause(result: Result, item: int, first: int) -> Cause:
    """Why the item is below its safety stock from the period `first` on."""
    below = result.evaluation.below_safety[item]
    # Planned backlog is made up for before any stock builds, and less of it is no better service.
    owed = result.evaluation.late[item] * planned_backlog(result)[item]
    return _cause(headroom_of(result, True, True), item, below, _telling_periods(below, first, None), owed)


def first_limits(result: Result, item: int, due: int) -> tuple[Limit, ...]:
    """What stands in the way of making the item any less late in the period `due`."""
    return _trial(headroom_of(result, True, False), item, result.evaluation.late[item], due, _SHARES[0]).limits


def limits_on_all(result: Result, item: int, lack: Floats, due: int) -> tuple[Limit, ...]:
    """What stands in the way of making up for all of a lack in the period `due`."""
    return _trial(headroom_of(result, True, False), item, lack, due, 1.0).limits


@lru_cache(4)
def planned_backlog(result: Result) -> Bools:
    """Item x period: where all that is late may be so at a price."""
    net, evaluation = net_of_orders(result.problem), result.evaluation
    strict = late_by_class(net, evaluation.late)[demand_classes(net).strict].any(0)
    return (evaluation.late > 0) & (evaluation.short == 0) & ~strict


def _telling_periods(lack: Floats, first: int, until: int | None) -> list[int]:
    """Where a spell begins, is at its worst, and ends."""
    last = _last_of_spell(lack, first) if until is None else max(first, min(until, _last_of_spell(lack, first)))
    return sorted({first, first + int(lack[first : last + 1].argmax()), last})


def _last_of_spell(lack: Floats, first: int) -> int:
    return first + int(np.append(lack[first:], 0).astype(bool).argmin()) - 1


def _trial(room: Headroom, item: int, lack: Floats, due: int, share: float, owed: Floats | int = 0) -> Trial:
    wanted, spell = np.zeros(len(lack)), slice(due, _last_of_spell(lack, due) + 1)
    wanted[spell] = np.minimum(lack[spell], max(share * lack[due], 1e-6))
    return Trial.of_more(room, item, wanted + owed * (wanted > 0))


def _cause(room: Headroom, item: int, lack: Floats, periods: list[int], owed: Floats | int = 0) -> Cause:
    if not periods:
        return Cause((), "")
    for share in _SHARES:
        if limits := merged(limit for due in periods for limit in _trial(room, item, lack, due, share, owed).limits):
            part = (
                ""
                if share == _SHARES[0] or room.result.evaluation.timetable
                else " There is room for a part of it, which a longer search may use."
            )
            return Cause(limits, describe(room, limits, item) + (part or _other_ways(room, item, lack, periods)))
    if room.result.evaluation.timetable:
        return Cause((), "Hours, components and lead times allow it by periods, but no timetable was found that does.")
    return Cause((), "No resource, component or lead time prevents it: a longer search should close it.")


def _other_ways(room: Headroom, item: int, lack: Floats, periods: list[int]) -> str:
    if len(room.ways[item]) > 1 and all(room.easiest_way(item, due, _SHARES[0] * lack[due])[0] for due in periods):
        return " Each of its alternatives is held back."
    return ""


def _backlog_cause(result: Result, item: int, periods: list[int], said: tuple[Limit, ...]) -> Cause:
    if not periods:
        return Cause((), "")
    room, late = headroom_of(result, True, True), result.evaluation.late[item]
    trials = [_trial(room, item, late, due, _SHARES[0]) for due in periods]
    chosen = [trial for trial in trials if not trial.limits]
    limits = merged([*(limit for trial in trials for limit in trial.limits), *(chosen[0].steadiness if chosen else [])])
    price = f"{number(result.problem.backlog_cost[item])} per unit and period"
    if result.problem.may_lapse[item] and result.problem.unmet_cost[item] and periods[-1] == len(late) - 1:
        price += f", and {number(result.problem.unmet_cost[item])} per unit that is never delivered"
    if not chosen or "steady" in {limit.kind for limit in limits}:
        verdict = f"It is planned backlog, at {price}."
    elif result.status == "optimal" and not change_cost_of(result.problem):
        verdict = f"It is planned backlog: it is cheaper to deliver {'part of it ' * bool(limits)}late, at {price}."
    else:
        verdict = f"It is planned backlog, at {price}: no better way was found than to deliver late."
    known = {(limit.kind, limit.item, limit.resource) for limit in said}
    new = [limit for limit in limits if (limit.kind, limit.item, limit.resource) not in known]
    return Cause((*limits, Limit("backlog", item, tuple(periods))), f"{describe(room, new, item)} {verdict}".strip())
