"""The customer orders that a plan does not deliver in full when they are due."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.instance import net_of_orders
from solver.model.problem import Floats, Ints, Problem
from solver.model.result import Result
from solver.rules.priorities import late_by_class
from solver.timetable.deliveries import by_day


class LateOrder(NamedTuple):
    """Periods count from 1."""

    order: str
    customer: str
    item: str
    quantity: float  # still open at the end of the period or day on which it is due
    due: int
    delivered: int | None  # when it is complete
    due_date: str | None = None  # with a timetable, the days count, and not the periods
    delivery_date: str | None = None

    @property
    def wait(self) -> float:
        """In days or else in periods."""
        if self.due_date and self.delivery_date:
            return (date.fromisoformat(self.delivery_date) - date.fromisoformat(self.due_date)).days
        return self.delivered - self.due if self.delivered else np.inf

    def record(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if self.due_date or not name.endswith("_date")}


def lateness(result: Result) -> tuple[Problem, Floats]:
    """The demand by day where the plan has a timetable and else by period, and what is open at the end of each."""
    problem, found = net_of_orders(result.problem), result.evaluation
    return (by_day(problem), found.late_daily) if found.timetable else (problem, found.late)


def periods_of(result: Result) -> Ints:
    """The period of each day or period that `lateness` goes by."""
    return np.repeat(np.arange(len(result.periods)), result.problem.period_days if result.evaluation.timetable else 1)


def late_orders(result: Result) -> list[LateOrder]:
    """A row per late line that has an order number, by due period and then as in the data. Planned backlog counts.

    An item's deliveries go by priority, then by due period, then by row. Demand that no row names comes last in its
    period.
    """
    (problem, still_open), periods = lateness(result), (periods_of(result) + 1).tolist()
    orders, classes = problem.customer_orders, demand_classes(problem)
    late = late_by_class(problem, still_open)
    dates = [*(problem.periods if result.evaluation.timetable else [None] * len(periods)), None]
    due = classes.demand.cumsum(2)
    at_risk = np.flatnonzero(late[classes.of_order, orders["item"], orders["period"]])
    claimed: dict[tuple[int, int, int], float] = {}
    found = {}
    for row in at_risk[np.argsort(orders["priority"][at_risk], kind="stable")].tolist():
        order, size = orders[row], float(classes.quantity[row])
        place, item, period = cell = int(classes.of_order[row]), int(order["item"]), int(order["period"])
        claimed[cell] = claimed.get(cell, due[cell] - classes.demand[cell]) + size
        unmet = (claimed[cell] - (due[place, item] - late[place, item])[period:]).clip(0, size)
        complete = unmet <= 1e-6 + 1e-9 * claimed[cell]
        if order["order"] and not complete[0]:
            end = period + int(np.append(complete, True).argmax())
            names = str(order["order"]), str(order["customer"]), problem.items[item]
            found[period, row] = LateOrder(
                *names, float(unmet[0]), periods[period], [*periods, None][end], dates[period], dates[end]
            )
    return [found[key] for key in sorted(found)]
