"""A production order is a lot that is already decided. Methods plan what the orders leave, and never see them.

Its quantity becomes a receipt, its hours come off the capacity and then off the overtime limit, and its components
become demand of the very first priority. So there is a plan whatever the orders ask for.
"""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.flows import per_item, time_of, usage_of
from solver.model.models import has_capacity, has_small_buckets
from solver.model.open_orders import unissued
from solver.model.problem import Floats, Problem, per_problem
from solver.model.records import CUSTOMER_ORDER, FOR_PRODUCTION, records
from solver.model.ways import by_way, has_ways
from solver.rules.priorities import late_by_class
from solver.rules.shop.crews import with_crews


class OrderFlows(NamedTuple):
    """What the orders bring and take: item x period, and from `run` on resource x period."""

    arrivals: Floats
    needs: Floats  # of components
    run: Floats
    setup: Floats
    changeovers: Floats
    above_capacity: Floats  # by the orders alone

    @property
    def hours(self) -> Floats:
        return self.run + self.setup


@per_problem
def order_flows(problem: Problem) -> OrderFlows:
    if has_ways(problem):
        flows, items = order_flows(by_way(problem)), slice(len(problem.items))
        return flows._replace(arrivals=flows.arrivals[items], needs=flows.needs[items])
    quantity, started = problem.production_orders["quantity"], problem.production_orders["started"]
    setups = _by_cell(problem, "start", ~started & (quantity > 0))
    run = time_of(problem.unit_time, _by_cell(problem, "start", quantity))
    setup = with_crews(problem, time_of(problem.setup_time, setups))
    above = run + setup - problem.capacity
    return OrderFlows(
        per_item(problem, _by_cell(problem, "period", quantity)),
        usage_of(problem, _by_cell(problem, "start", unissued(problem.production_orders))),
        run,
        setup,
        time_of(problem.holds, setups),
        np.where(above > 1e-9 + 1e-9 * problem.capacity, above, 0.0),
    )


def net_of_orders(problem: Problem) -> Problem:
    return _net(problem) if len(problem.production_orders) else problem


def with_orders(problem: Problem, model: str, net: Evaluation) -> Evaluation:
    """A plan's evaluation for the net problem, with the orders' hours and the overtime that they alone cause."""
    flows = order_flows(problem)
    overtime = flows.above_capacity * has_capacity(model)
    extra = float(problem.overtime_cost @ overtime.sum(1))
    return dataclasses.replace(
        net,
        run_time=net.run_time + flows.run,
        setup_time=net.setup_time + flows.setup,
        above_capacity=net.above_capacity + flows.above_capacity,
        overtime=net.overtime + overtime,
        cost=net.cost._replace(total=net.cost.total + extra, overtime=net.cost.overtime + extra),
    )


def excess_hours(problem: Problem, model: str) -> Floats:
    """Resource x period: what the orders alone need beyond capacity and overtime limit."""
    excess = order_flows(problem).above_capacity - problem.max_overtime
    return np.where((excess > 1e-6) & has_capacity(model), excess, 0.0)


def lacking_components(problem: Problem, evaluation: Evaluation) -> Floats:
    """Item x period: the part of `late` that orders are waiting for."""
    net = net_of_orders(problem)
    return late_by_class(net, evaluation.late)[demand_classes(net).priority == FOR_PRODUCTION].sum(0)


def order_warnings(problem: Problem, model: str, evaluation: Evaluation) -> Iterator[str]:
    if not len(problem.production_orders):
        return
    if (excess := excess_hours(problem, model)).any():
        resource, period, others = _first(excess)
        yield (
            f"Production orders alone need {_figure(excess[resource, period])} h more of {problem.resources[resource]} "
            f"in {problem.periods[period]} than its capacity and overtime limit allow{others}. The plan counts on "
            "them all the same: move them, or add hours."
        )
    if has_small_buckets(model) and (twice := order_flows(problem).changeovers > 1).any():
        resource, period, others = _first(twice)
        yield (
            f"Production orders alone change {problem.resources[resource]} over more than once in "
            f"{problem.periods[period]}{others}. The plan counts on them all the same: move them."
        )
    if (lacking := lacking_components(problem, evaluation)).any():
        item, period, _ = _first(lacking)
        yield (
            f"Production orders lack {_figure(lacking[item, period])} of {problem.items[item]} in "
            f"{problem.periods[period]}. The plan counts on them all the same: mark them as started if they have "
            "their components, or move them."
        )


@per_problem
def _net(problem: Problem) -> Problem:
    flows = order_flows(problem)
    item, period = np.nonzero(flows.needs)
    own = records(CUSTOMER_ORDER, item=item, period=period, quantity=flows.needs[item, period], priority=FOR_PRODUCTION)
    named = problem.customer_orders.copy()
    named["quantity"] = demand_classes(problem).quantity
    return problem.replace(
        receipts=problem.receipts + flows.arrivals,
        demand=problem.demand + flows.needs,
        customer_orders=np.concatenate([named, own]),
        capacity=(problem.capacity - flows.hours).clip(0),
        max_overtime=(problem.max_overtime - flows.above_capacity).clip(0),
        outside_setups=problem.outside_setups + flows.changeovers,
        production_orders=problem.production_orders[:0],
    )


def _by_cell(problem: Problem, when: str, amounts: np.ndarray) -> Floats:
    orders, total = problem.production_orders, np.zeros(problem.shape)
    inside = orders[when] < len(problem.periods)
    np.add.at(total, (orders["item"][inside], orders[when][inside]), amounts[inside].astype(float))
    return total


def _first(amounts: np.ndarray) -> tuple[int, int, str]:
    """The earliest filled cell, and words for the others."""
    (period, row), *others = np.argwhere(amounts.T).tolist()
    return row, period, f", and likewise in {len(others):,} more place{'s' * (len(others) > 1)}" if others else ""


def _figure(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"
