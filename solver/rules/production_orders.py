"""A production order is a lot that is already decided. Methods plan what the orders leave, and never see them.

Its quantity becomes a receipt, its hours come off the capacity and then off the overtime limit, and its components
become demand of the very first priority. So there is a plan whatever the orders ask for.
"""

import dataclasses
from collections.abc import Iterator

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.flows import time_of, usage_of
from solver.model.models import has_capacity
from solver.model.problem import Floats, Problem, per_problem
from solver.model.records import CUSTOMER_ORDER, FOR_PRODUCTION, records
from solver.rules.priorities import late_by_class


def net_of_orders(problem: Problem) -> Problem:
    return _net(problem) if len(problem.production_orders) else problem


def order_hours(problem: Problem) -> tuple[Floats, Floats]:
    """Resource x period: the orders' run and setup hours."""
    orders = problem.production_orders
    setups = _by_cell(problem, "start", ~orders["started"] & (orders["quantity"] > 0))
    return time_of(problem.unit_time, _by_cell(problem, "start", orders["quantity"])), time_of(
        problem.setup_time, setups
    )


def with_orders(problem: Problem, model: str, net: Evaluation) -> Evaluation:
    """A plan's evaluation for the net problem, with the orders' hours and the overtime that they alone cause."""
    run, setup = order_hours(problem)
    forced = _forced(problem)
    extra = float(problem.overtime_cost @ forced.sum(1)) * has_capacity(model)
    return dataclasses.replace(
        net,
        run_time=net.run_time + run,
        setup_time=net.setup_time + setup,
        above_capacity=net.above_capacity + forced,
        overtime=net.overtime + forced * has_capacity(model),
        cost=net.cost._replace(total=net.cost.total + extra, overtime=net.cost.overtime + extra),
    )


def order_warnings(problem: Problem, model: str, evaluation: Evaluation) -> Iterator[str]:
    excess = (_forced(problem) - problem.max_overtime) * has_capacity(model)
    if (excess > 1e-6).any():
        period, resource = np.argwhere(excess.T > 1e-6)[0]
        others = int((excess > 1e-6).sum()) - 1
        yield (
            f"Production orders alone need {excess[resource, period]:,.4g} h more of {problem.resources[resource]} in "
            f"{problem.periods[period]} than its capacity and overtime limit allow"
            + (f", and too much in {others:,} more place{'s' * (others > 1)}" if others else "")
            + ". The plan counts on them all the same: move them, or add hours."
        )
    net = net_of_orders(problem)
    if (net.customer_orders["priority"] == FOR_PRODUCTION).any():
        missing = late_by_class(net, evaluation.late)[0]
        if (missing > 1e-6).any():
            period, item = np.argwhere(missing.T > 1e-6)[0]
            yield (
                f"Production orders lack {missing[item, period]:,.6g} of {problem.items[item]} in "
                f"{problem.periods[period]}. The plan counts on them all the same: mark them as started if they have "
                "their components, or move them."
            )


@per_problem
def _net(problem: Problem) -> Problem:
    orders, hours = problem.production_orders, sum(order_hours(problem))
    needs = usage_of(problem, _by_cell(problem, "start", orders["quantity"] * ~orders["started"]))
    item, period = np.nonzero(needs)
    own = records(CUSTOMER_ORDER, item=item, period=period, quantity=needs[item, period], priority=FOR_PRODUCTION)
    named = problem.customer_orders.copy()
    named["quantity"] = demand_classes(problem).quantity
    return problem.replace(
        receipts=problem.receipts + _by_cell(problem, "period", orders["quantity"]),
        demand=problem.demand + needs,
        customer_orders=np.concatenate([named, own]),
        capacity=(problem.capacity - hours).clip(0),
        max_overtime=(problem.max_overtime - _forced(problem)).clip(0),
        production_orders=orders[:0],
    )


@per_problem
def _forced(problem: Problem) -> Floats:
    above = sum(order_hours(problem)) - problem.capacity
    return np.where(above > 1e-9 + 1e-9 * problem.capacity, above, 0.0)


def _by_cell(problem: Problem, when: str, amounts: np.ndarray) -> Floats:
    orders, total = problem.production_orders, np.zeros(problem.shape)
    inside = orders[when] < len(problem.periods)
    np.add.at(total, (orders["item"][inside], orders[when][inside]), amounts[inside].astype(float))
    return total
