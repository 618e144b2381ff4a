"""Shortages, stock below its safety level and overtime peaks, each with what causes it."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from lotwise.reports.headroom import Headroom, Limit
from lotwise.reports.lots import filled
from lotwise.text.formatting import listing, number
from solver.model.problem import Floats
from solver.model.result import Result
from solver.rules.production_orders import lacking_components, order_flows


def shortages(result: Result) -> pd.DataFrame:
    """One row per item and unbroken run of periods in which it is short, earliest first."""
    late, short = result.evaluation.late, result.evaluation.short
    spells = [(item, first, last) for item, first, last in _spells(late) if short[item, first : last + 1].any()]
    return _spell_table(result, late, spells, "Most short", lacking_components(result.problem, result.evaluation))


def safety_shortfalls(result: Result) -> pd.DataFrame:
    below = result.evaluation.below_safety
    return _spell_table(result, below, _spells(below), "Most below", np.zeros(below.shape))


def overtime_peaks(result: Result) -> pd.DataFrame:
    """One row per resource and period with overtime, the most hours first."""
    problem, hours = result.problem, result.evaluation.overtime
    headroom = Headroom(result, with_overtime=False)
    cells = sorted(np.argwhere(hours > 0).tolist(), key=lambda cell: -hours[cell[0], cell[1]])
    rows = [
        (
            problem.resources[resource],
            problem.periods[period],
            hours[resource, period],
            hours[resource, period] * problem.overtime_cost[resource],
            listing([problem.items[item] for item in _by_hours(result, resource, period)], 2) or "Production orders",
            _overtime_cause(headroom, resource, period),
        )
        for resource, period in cells
    ]
    columns = ["Resource", "Period", "Overtime (h)", "Overtime cost", "Largest lots", "Why"]
    return pd.DataFrame(rows, columns=columns)


def _spells(amounts: Floats) -> Iterator[tuple[int, int, int]]:
    """Item, first and last period of each unbroken run of amounts above 0."""
    edges = np.diff((amounts > 0).astype(int), prepend=0, append=0)
    for (item, first), (_, end) in zip(np.argwhere(edges > 0).tolist(), np.argwhere(edges < 0).tolist(), strict=True):
        yield item, first, end - 1


def _spell_table(
    result: Result, amounts: Floats, spells: Iterable[tuple[int, int, int]], peak: str, for_orders: Floats
) -> pd.DataFrame:
    problem, headroom = result.problem, Headroom(result, with_overtime=True)
    rows = [
        (
            problem.items[item],
            problem.descriptions[item],
            problem.periods[first],
            problem.periods[last],
            amounts[item, first : last + 1].max(),
            amounts[item, last] * (last == len(problem.periods) - 1),
            problem.units[item],
            _order_share(for_orders[item, first : last + 1]) + _lack_cause(headroom, item, amounts[item], first, last),
        )
        for item, first, last in sorted(spells, key=lambda spell: spell[1])
    ]
    columns = ["Item", "Description", "From", "Until", peak, "Open at the end", "Unit", "Why"]
    return filled(pd.DataFrame(rows, columns=columns))


def _order_share(lacking: Floats) -> str:
    return f"Production orders wait for up to {number(lacking.max())} of it. " if lacking.any() else ""


def _lack_cause(headroom: Headroom, item: int, lack: Floats, first: int, last: int) -> str:
    """Asks of each period in which the lack grows what kept more from arriving by then."""
    limits: dict[tuple[str, int, int], Limit] = {}
    tightest = None
    for period in range(first, last + 1):
        if period == first or lack[period] > lack[period - 1]:
            room, limit = headroom.arrived_by(item, period)
            tightest = tightest or limit
            if limit and room < lack[period] * (1 - 1e-6):
                limits[limit.kind, limit.item, limit.resource] = limit
    if limits:
        return " ".join(headroom.describe(limit, item) for limit in list(limits.values())[:2])
    if not tightest:
        return "No resource, component or lead time prevents it: a longer search should close it."
    problem = headroom.result.problem
    name = problem.resources[tightest.resource] if tightest.kind == "resource" else problem.items[tightest.item]
    hint = "" if headroom.result.status == "optimal" else " A longer search may reduce it."
    return f"No single limit explains it; the tightest is {name}.{hint}"


def _by_hours(result: Result, resource: int, period: int) -> list[int]:
    problem, plan = result.problem, result.plan
    hours = problem.unit_time[resource] * plan.lots[:, period] + problem.setup_time[resource] * plan.setup[:, period]
    busy = np.flatnonzero(hours)
    return busy[np.argsort(-hours[busy], kind="stable")].tolist()


def _overtime_cause(headroom: Headroom, resource: int, period: int) -> str:
    """Why the work was not done in regular hours before, and how much of it could have waited."""
    result = headroom.result
    problem, items = result.problem, _by_hours(result, resource, period)
    orders = order_flows(problem)
    taken, forced = orders.hours[resource, period], orders.above_capacity[resource, period]
    if not taken:
        return _cause_in_lots(headroom, resource, period, items)
    share = f"Production orders take {number(taken)} h" + (
        f", {number(forced)} h more than there are." if forced else "."
    )
    return f"{share} {_cause_in_lots(headroom, resource, period, items)}" if items else share


def _cause_in_lots(headroom: Headroom, resource: int, period: int, items: list[int]) -> str:
    result, problem = headroom.result, headroom.result.problem
    if result.method == "lot-for-lot":
        return "Lot for lot makes everything when it is needed, without looking at capacity."
    if not np.isnan(problem.locked_lots[items, period]).any():
        return "All of its lots in this period are locked."
    arrival = np.minimum(period + problem.lead_time[items], len(problem.periods) - 1)
    spare = result.evaluation.stock[items, arrival] - problem.safety_stock[items]
    ahead = spare.clip(0, result.plan.lots[items, period]) @ problem.unit_time[resource, items]
    waiting = f" {number(ahead)} h of this period's work is made ahead for later periods." if ahead >= 0.005 else ""
    return _why_not_earlier(headroom, resource, period, items) + waiting


def _why_not_earlier(headroom: Headroom, resource: int, period: int, items: list[int]) -> str:
    result = headroom.result
    problem, lots = result.problem, result.plan.lots[:, period]
    name, overtime = problem.resources[resource], result.evaluation.overtime[resource, period]
    overtime -= order_flows(problem).above_capacity[resource, period]
    free = headroom.free[resource, :period].sum()
    if not period:
        return f"{name} lacks the hours, and there is no earlier period to move work to."
    if free < overtime:
        room = f"has only {number(free)} h free" if free >= 0.005 else "is full"
        return f"{name} {room} in the periods before."
    movable, blocked = 0.0, []
    for item in items:
        if not np.isnan(problem.locked_lots[item, period]):
            continue
        room_before, limit = headroom.started_by(item, period - 1)
        movable += min(room_before, lots[item]) * problem.unit_time[resource, item]
        if limit and room_before < lots[item]:
            blocked.append(headroom.describe(limit, item))
        else:
            movable += problem.setup_time[resource, item] * result.plan.setup[item, period]
        if movable >= overtime:
            verdict = "which costs at least as much" if result.status == "optimal" else "and no cheaper way was found"
            return f"{name} has {number(free)} h free earlier, but using them takes more stock or setups, {verdict}."
    return f"The work cannot start earlier. {blocked[0] if blocked else 'Most of its lots are locked.'}"
