"""When an order can be promised: the earliest period that delays nobody, and what the wished one takes."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.changes import PromiseOrder, apply_changes
from lotwise.data.points import Case
from lotwise.reports.customers.delays import late_lines
from lotwise.reports.customers.promises import Wish, offer_of
from lotwise.whatif.trials import trial
from solver.formulation.freeze import with_freeze_locked
from solver.model.demand_classes import demand_classes
from solver.model.instance import net_of_orders
from solver.model.problem import Floats, Problem, ProblemError
from solver.model.records import CUSTOMER_ORDER, PROTECTED, Records, records
from solver.model.result import Result
from solver.rules.priorities import delivered_by_class, late_by_class
from solver.solve import solve

USUAL_SEARCHES = 3


def find_promise(
    start: Result, wish: Wish, *, on_progress: Callable[[list[Case]], None] | None = None, **options: Any
) -> list[Case]:
    """The present plan, one for the earliest safe period if there is any, and one for the wished period.

    `wish` is a protected order. `options` are those of `solve`, for each search. `promise_of` reads the cases.
    """
    if misfits := apply_changes(start.problem, start.model, [wish]).misfits:
        raise ProblemError(misfits[0])
    cases = [Case("The present plan", (), 0, start)]
    if on_progress:
        on_progress(cases)
    wished = start.periods.index(wish.period)
    order = _Order.of(start, wish)
    period, found = _earliest(start, order, wished, options)
    if safe := _confirmed(start, wish, [(period, found), (max(order.complete, wished), start)]):
        cases.append(safe)
        if safe.changes == (wish,):
            return cases
    found = solve(_ahead(start, order, wished), start.model, start=found, **options)
    return [*cases, trial(f"Wished for {wish.period}", start, [wish], found)]


class _Order(NamedTuple):
    """Everyone else is owed what the present plan delivers, when it does. So only new lateness counts in a search."""

    item: int
    size: float
    complete: int  # in the present plan; the period after the last for never
    owed: Floats  # to the others, item x period

    @classmethod
    def of(cls, start: Result, wish: Wish) -> "_Order":
        item, periods, owed = start.problem.items.index(wish.item), start.periods, _firm_deliveries(start).sum(0)
        if not isinstance(wish, PromiseOrder):
            return cls(item, wish.quantity, len(periods), owed)
        orders, due = start.problem.customer_orders, periods.index(wish.due)
        lines = (orders["order"] == wish.order) & (orders["item"] == item) & (orders["period"] == due)
        size = min(float(orders["quantity"][lines].sum()), start.problem.demand[item, due])
        late = late_lines(start).get((wish.order, wish.item, due + 1))
        complete = due if late is None else (late.delivered or len(periods) + 1) - 1
        own = np.zeros(len(periods))  # what it is known to have by each period
        own[due:], own[complete:] = size - (late.quantity if late else 0), size
        others = np.minimum.accumulate((owed[item].cumsum() - own)[::-1])[::-1]
        owed[item] = np.diff(others.clip(0), prepend=0)
        return cls(item, size, complete, owed)


def _firm_deliveries(start: Result) -> Floats:
    """Class x item x period. Nothing is owed to a forecast."""
    net = net_of_orders(start.problem)
    shares = delivered_by_class(net, start.evaluation.late)
    shares[-1] *= not demand_classes(net).forecast.any()
    return shares


def _earliest(start: Result, order: _Order, wished: int, options: dict[str, Any]) -> tuple[int, Result]:
    """The first period that delays nobody, or else the one after the last, and its plan.

    The least lateness need not be the earliest completion, so the next search aims at the period before the best.
    """
    best, found, aim = max(order.complete, wished), start, wished
    while aim < best:
        result = solve(_behind(start, order, aim), start.model, start=found, **options)
        late = late_by_class(result.problem, result.evaluation.late)
        classes = demand_classes(result.problem)
        own = late[classes.of_order[-1], order.item, aim:]
        complete = aim + int(np.append(own == 0, True).argmax())
        if complete < best and not late[classes.strict].any():
            best, found = complete, result
        if best > aim and (aim > wished or best == wished + 1):
            break
        aim = max(best - 1, wished + 1)
    return best, found


def _confirmed(start: Result, wish: Wish, plans: list[tuple[int, Result]]) -> Case | None:
    """The first that delays nobody as a plan for the real orders, where early stock may go to others than planned."""
    for period, found in plans:
        if period < len(start.periods):
            label = start.periods[period]
            case = trial(f"Promised for {label}", start, [dataclasses.replace(wish, period=label)], found)
            if not (offer := offer_of(start, case)).late and not offer.displaced:
                return case
    return None


def _behind(start: Result, order: _Order, period: int) -> Problem:
    items, periods = np.nonzero(order.owed)
    others = records(
        CUSTOMER_ORDER, item=items, period=periods, quantity=order.owed[items, periods], priority=PROTECTED
    )
    own = records(CUSTOMER_ORDER, item=order.item, period=period, quantity=order.size)
    return _with_order(start, order, period, np.concatenate([others, own]))


def _ahead(start: Result, order: _Order, period: int) -> Problem:
    """The order is protected, and the others keep their priorities."""
    net, shares = net_of_orders(start.problem), _firm_deliveries(start)
    owed = order.owed * shares / np.maximum(shares.sum(0), 1e-300)
    rank, items, periods = cells = np.nonzero(owed)
    priority = demand_classes(net).priority[rank]
    others = records(CUSTOMER_ORDER, item=items, period=periods, quantity=owed[cells], priority=priority)
    own = records(CUSTOMER_ORDER, item=order.item, period=period, quantity=order.size, priority=PROTECTED)
    return _with_order(start, order, period, np.concatenate([others, own]))


def _with_order(start: Result, order: _Order, period: int, orders: Records) -> Problem:
    problem = net_of_orders(with_freeze_locked(start.problem, start.model))
    demand = order.owed + demand_classes(problem).forecast
    demand[order.item, period] += order.size
    return problem.replace(demand=demand, customer_orders=orders, backlog_cost=np.inf)
