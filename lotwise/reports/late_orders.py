"""The customer orders that a plan does not deliver in full when they are due."""

from typing import NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.instance import net_of_orders
from solver.model.result import Result
from solver.rules.priorities import late_by_class


class LateOrder(NamedTuple):
    """Periods count from 1."""

    order: str
    customer: str
    item: str
    quantity: float  # still open at the end of the period in which it is due
    due: int
    delivered: int | None  # when it is complete


def late_orders(result: Result) -> list[LateOrder]:
    """A row per late line that has an order number, by due period and then as in the data. Planned backlog counts.

    An item's deliveries go by priority, then by due period, then by row. Demand that no row names comes last in its
    period.
    """
    problem = net_of_orders(result.problem)
    orders, classes = problem.customer_orders, demand_classes(problem)
    late = late_by_class(problem, result.evaluation.late)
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
            delivered = period + 1 + int(complete.argmax()) if complete.any() else None
            names = str(order["order"]), str(order["customer"]), problem.items[item]
            found[period, row] = LateOrder(*names, float(unmet[0]), period + 1, delivered)
    return [found[key] for key in sorted(found)]
