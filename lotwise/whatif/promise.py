"""When an order can be promised: the earliest period that delays nobody, and what the wished one takes."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotwise.data.changes import PromiseOrder, apply_changes
from lotwise.data.points import Case
from lotwise.reports.customers.delays import late_lines
from lotwise.reports.customers.promises import Wish, offer_of
from lotwise.reports.late_orders import lateness, periods_of
from lotwise.whatif.trials import trial
from solver.model.demand_classes import demand_classes
from solver.model.problem import Floats, Ints, Problem, ProblemError
from solver.model.records import CUSTOMER_ORDER, FOR_PRODUCTION, LAST_DAY, PROTECTED, Records, records
from solver.model.result import Result
from solver.rules.priorities import delivered_by_class, late_by_class
from solver.solve import solve
from solver.timetable.calendar import bounds_of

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
    order, wished = _Order.of(start, wish), _slot(start, wish.period, wish.day)
    slot, found = _earliest(start, order, wished, options)
    if safe := _confirmed(start, wish, [(slot, found), (max(order.complete, wished), start)]):
        cases.append(safe)
        if safe.changes == (wish,):
            return cases
    found = solve(_ahead(start, order, wished), start.model, start=found, **options)
    return [*cases, trial(f"Wished for {wish.day or wish.period}", start, [wish], found)]


class _Order(NamedTuple):
    """Everyone else is owed what the present plan delivers, when it does. So only new lateness counts in a search.

    A slot is a day where the plan has a timetable, and else a period.
    """

    item: int
    size: float
    complete: int  # in the present plan; the slot after the last for never
    owed: Floats  # to the others, item x slot

    @classmethod
    def of(cls, start: Result, wish: Wish) -> "_Order":
        item, owed = start.problem.items.index(wish.item), _firm_deliveries(start).sum(0)
        if not isinstance(wish, PromiseOrder):
            return cls(item, wish.quantity, owed.shape[1], owed)
        orders, period = start.problem.customer_orders, start.periods.index(wish.due)
        lines = (orders["order"] == wish.order) & (orders["item"] == item) & (orders["period"] == period)
        size = min(float(orders["quantity"][lines].sum()), start.problem.demand[item, period])
        due = complete = int(lateness(start)[0].customer_orders["period"][np.flatnonzero(lines)].max())
        if late := late_lines(start).get((wish.order, wish.item, period + 1)):
            complete = (
                _slot(start, start.periods[late.delivered - 1], late.delivery_date) if late.delivered else owed.shape[1]
            )
        own = np.zeros(owed.shape[1])  # what it is known to have by each slot
        own[due:], own[complete:] = size - (late.quantity if late else 0), size
        others = np.minimum.accumulate((owed[item].cumsum() - own)[::-1])[::-1]
        owed[item] = np.diff(others.clip(0), prepend=0)
        return cls(item, size, complete, owed)


def _slot(start: Result, period: str, day: str | None) -> int:
    """With no day, the period's last."""
    last = int(np.searchsorted(periods_of(start), start.periods.index(period), "right")) - 1
    return start.problem.days.index(day) if day and day in start.problem.days else last


def _firm_deliveries(start: Result) -> Floats:
    """Class x item x slot. Nothing is owed to a forecast, and production orders see to their own needs."""
    problem, late = lateness(start)
    shares, classes = delivered_by_class(problem, late), demand_classes(problem)
    shares[-1] *= not classes.forecast.any()
    shares[classes.priority == FOR_PRODUCTION] = 0
    return shares


def _earliest(start: Result, order: _Order, wished: int, options: dict[str, Any]) -> tuple[int, Result]:
    """The first slot that delays nobody, or else the one after the last, and its plan.

    The least lateness need not be the earliest completion, so the next search aims at the slot before the best.
    """
    best, found, aim = max(order.complete, wished), start, wished
    while aim < best:
        result = solve(_behind(start, order, aim), start.model, start=found, **options)
        problem, still_open = lateness(result)
        late, classes = late_by_class(problem, still_open), demand_classes(problem)
        own = late[classes.of_order[len(result.problem.customer_orders) - 1], order.item, aim:]
        complete = aim + int(np.append(own == 0, True).argmax())
        if complete < best and not late[classes.priority == PROTECTED].any():
            best, found = complete, result
        if best > aim and (aim > wished or best == wished + 1):
            break
        aim = max(best - 1, wished + 1)
    return best, found


def _confirmed(start: Result, wish: Wish, plans: list[tuple[int, Result]]) -> Case | None:
    """The first that delays nobody as a plan for the real orders, where early stock may go to others than planned."""
    for slot, found in plans:
        if slot < len(periods := periods_of(start)):
            is_wished = slot == _slot(start, wish.period, wish.day)
            day = start.problem.days[slot] if start.problem.days else ""
            promised = wish if is_wished else dataclasses.replace(wish, period=start.periods[periods[slot]], day=day)
            case = trial(f"Promised for {promised.day or promised.period}", start, [promised], found)
            if not (offer := offer_of(start, case)).late and not offer.displaced:
                return case
    return None


def _behind(start: Result, order: _Order, slot: int) -> Problem:
    items, slots = np.nonzero(order.owed)
    return _with_order(start, order, slot, np.inf, _lines(start, items, slots, order.owed[items, slots], PROTECTED))


def _ahead(start: Result, order: _Order, slot: int) -> Problem:
    """The order is protected, and the others keep their priorities."""
    shares = _firm_deliveries(start)
    owed = order.owed * shares / np.maximum(shares.sum(0), 1e-300)
    rank, items, slots = cells = np.nonzero(owed)
    others = _lines(start, items, slots, owed[cells], demand_classes(lateness(start)[0]).priority[rank])
    return _with_order(start, order, slot, PROTECTED, others)


def _lines(start: Result, item: ArrayLike, slot: Ints | int, quantity: ArrayLike, priority: ArrayLike) -> Records:
    period = periods_of(start)[slot]
    day = slot - bounds_of(start.problem)[period] if start.problem.days else LAST_DAY
    return records(CUSTOMER_ORDER, item=item, period=period, quantity=quantity, priority=priority, day=day)


def _with_order(start: Result, order: _Order, slot: int, priority: float, others: Records) -> Problem:
    orders = np.concatenate([others, _lines(start, order.item, slot, order.size, priority)])
    demand = demand_classes(start.problem).forecast.copy()
    np.add.at(demand, (orders["item"], orders["period"]), orders["quantity"])
    return start.problem.replace(demand=demand, customer_orders=orders, backlog_cost=np.inf)
