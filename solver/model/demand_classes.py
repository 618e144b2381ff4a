"""Demand by priority."""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats, Ints, Problem, per_problem
from solver.model.records import PROTECTED

MOST_CLASSES = 12  # each is a goal of its own; lower priorities share the last


class Classes(NamedTuple):
    """The most urgent first. Demand that no order names is in the last, or else forecasts are and it is before them."""

    demand: Floats  # class x item x period
    priority: Floats  # by class
    of_order: Ints  # each customer order's class
    quantity: Floats  # and what it counts for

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
    is_firm = (unnamed > forecast).any()
    priorities = np.unique(orders["priority"][quantity > 0])
    if is_firm or (not forecast.any() and not (priorities > PROTECTED).any()):
        priorities = np.union1d(priorities, [np.inf])
    priorities = priorities[:MOST_CLASSES]
    of_order = np.searchsorted(priorities, orders["priority"]).clip(0, max(0, len(priorities) - 1))
    demand = np.zeros((len(priorities) + bool(forecast.any()), *problem.shape))
    np.add.at(demand, (of_order, *cells), quantity)
    if forecast.any():
        priorities = np.append(priorities, np.inf)
        demand[-2:-1] += unnamed - forecast
    rest = problem.demand - demand[:-1].sum(0)
    demand[-1] = np.where(rest > 1e-9 * problem.demand, rest, 0)
    return Classes(demand, priorities, of_order, quantity)
