"""Demand by priority."""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats, Ints, Problem, per_problem
from solver.model.records import PROTECTED

FIRM = 1e12  # the priority of orders that have none, beside a forecast
MOST_CLASSES = 12  # each is a goal of its own; lower priorities share the last


class Classes(NamedTuple):
    """The most urgent first. Demand that no order names is in the last, unless that is the forecast's."""

    demand: Floats  # class x item x period
    priority: Floats  # by class
    of_order: Ints  # each customer order's class
    quantity: Floats  # and what it counts for
    forecast: Floats  # item x period

    @property
    def strict(self) -> Bools:
        """The classes that are late even for an item with a backlog cost."""
        return self.priority <= PROTECTED

    @property
    def mixed(self) -> Bools:
        """The items with demand in several classes."""
        return (self.demand.sum(2) > 0).sum(0) > 1


@per_problem
def demand_classes(problem: Problem) -> Classes:
    orders, named = problem.customer_orders, np.zeros(problem.shape)
    cells = orders["item"], orders["period"]
    np.add.at(named, cells, orders["quantity"])
    excessive = named > problem.demand * (1 + 1e-9)
    quantity = orders["quantity"] * np.divide(problem.demand, named, out=np.ones(named.shape), where=excessive)[cells]
    unnamed = problem.demand - np.minimum(named, problem.demand)
    unnamed = np.where(unnamed > 1e-9 * problem.demand, unnamed, 0)
    forecast = unnamed * problem.has_forecast[:, None]
    last = FIRM if forecast.any() else np.inf  # of firm demand
    stated = np.minimum(orders["priority"], last)
    priorities = np.unique(stated[quantity > 0])
    if (unnamed > forecast).any() or not (forecast.any() or (priorities > PROTECTED).any()):
        priorities = np.union1d(priorities, [last])
    priorities = priorities[:MOST_CLASSES]
    of_order = np.searchsorted(priorities, stated).clip(0, max(0, len(priorities) - 1))
    priorities = np.append(priorities, [np.inf] * bool(forecast.any()))
    demand = np.zeros((len(priorities), *problem.shape))
    np.add.at(demand, (of_order, *cells), quantity)
    demand[-2:-1] += (unnamed - forecast) * forecast.any()
    rest = problem.demand - demand[:-1].sum(0)
    demand[-1] = np.where(rest > 1e-9 * problem.demand, rest, 0)
    return Classes(demand, priorities, of_order, quantity, forecast)
