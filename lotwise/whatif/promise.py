"""When an order can be promised: the earliest period that delays nobody, and what the wished one takes."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from lotwise.data.changes import PromiseOrder, apply_changes
from lotwise.reports.comparisons.comparison import Case
from lotwise.reports.customers.delays import late_lines
from lotwise.reports.customers.promises import Wish, offer_of
from lotwise.whatif.trials import trial
from solver.formulation.freeze import effective_locks
from solver.model.problem import Floats, Problem, ProblemError
from solver.model.records import CUSTOMER_ORDER, PROTECTED, records
from solver.model.result import Result
from solver.rules.production_orders import net_of_orders
from solver.solve import solve

USUAL_SEARCHES = 3


def find_promise(
    start: Result, wish: Wish, *, on_progress: Callable[[list[Case]], None] | None = None, **options: Any
) -> list[Case]:
    """The present plan, one for the earliest safe period if there is any, and one for the wished period.

    `wish` is a protected order. `options` are those of `solve`, for each search. `promise_of` reads the cases.
    """
    problem, model, _, misfits = apply_changes(start.problem, start.model, [wish])
    if misfits:
        raise ProblemError(misfits[0])
    cases = [Case("The present plan", (), 0, start)]
    if on_progress:
        on_progress(cases)
    wished = start.periods.index(wish.period)
    period, found = _earliest(start, wish, wished, options)
    if period < len(start.periods):
        label = start.periods[period]
        safe = trial(f"Promised for {label}", start, [dataclasses.replace(wish, period=label)], found)
        if period > wished:
            cases.append(safe)
        elif not (offer := offer_of(start, safe)).late and not offer.displaced:
            return [*cases, safe]
    return [*cases, Case(f"Wished for {wish.period}", (wish,), 0, solve(problem, model, start=found, **options))]


def _earliest(start: Result, wish: Wish, wished: int, options: dict[str, Any]) -> tuple[int, Result]:
    """The period, which is the one after the last if there is none, and its plan.

    Everyone else is owed what the present plan delivers, when it does, and ahead of the order. The least lateness
    need not be the earliest completion, so the next search aims at the period before the best so far.
    """
    item = start.problem.items.index(wish.item)
    size, best, owed = _shares(start, wish, item)
    best, found, aim = max(best, wished), start, wished
    while aim < best:
        result = solve(_behind(start, owed, item, aim, size), start.model, start=found, **options)
        complete = aim + int(np.append(result.evaluation.late[item, aim:] == 0, True).argmax())
        if complete < best and not any(result.evaluation.urgent):
            best, found = complete, result
        if best > aim and (aim > wished or best == wished + 1):
            break
        aim = max(best - 1, wished + 1)
    return best, found


def _shares(start: Result, wish: Wish, item: int) -> tuple[float, int, Floats]:
    """The order's quantity, when the present plan completes it, and what that plan delivers to others."""
    periods, delivered = start.periods, start.evaluation.delivered.copy()
    if not isinstance(wish, PromiseOrder):
        return wish.quantity, len(periods), delivered
    orders, due = start.problem.customer_orders, periods.index(wish.due)
    lines = (orders["order"] == wish.order) & (orders["item"] == item) & (orders["period"] == due)
    size = min(float(orders["quantity"][lines].sum()), start.problem.demand[item, due])
    late = late_lines(start).get((wish.order, wish.item, due + 1))
    complete = due if late is None else (late.delivered or len(periods) + 1) - 1
    own = np.zeros(len(periods))  # what it is known to have by each period
    own[due:], own[complete:] = size - (late.quantity if late else 0), size
    others = np.minimum.accumulate((delivered[item].cumsum() - own)[::-1])[::-1]
    delivered[item] = np.diff(others.clip(0), prepend=0)
    return size, complete, delivered


def _behind(start: Result, owed: Floats, item: int, period: int, size: float) -> Problem:
    demand, (items, periods) = owed.copy(), np.nonzero(owed)
    demand[item, period] += size
    others = records(CUSTOMER_ORDER, item=items, period=periods, quantity=owed[items, periods], priority=PROTECTED)
    locks = effective_locks(start.problem, start.model)
    return net_of_orders(start.problem).replace(
        demand=demand, customer_orders=others, backlog_cost=np.inf, locked_lots=locks, frozen_periods=0
    )
