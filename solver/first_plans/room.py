"""Keeping a quick plan within its stores."""

from dataclasses import replace

import numpy as np

from solver.first_plans.expiry import expired, fixed_supply
from solver.model.evaluation import Evaluation
from solver.model.flows import usage_of
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.shop.stores import excess_space


class Shelves:
    """Closing stock as it will be if the parents make `expected` lots, while lots are added to it."""

    def __init__(self, problem: Instance, expected: Floats) -> None:
        self.problem, self.supply = problem, fixed_supply(problem)
        self.gross = problem.demand + usage_of(problem, expected)
        self.net, self.room = np.zeros(problem.shape), problem.store_capacity[:, None] * np.ones(len(problem.periods))
        for item in np.flatnonzero(problem.store >= 0).tolist():
            self._count(item)

    def most(self, way: int, period: int) -> float:
        """The largest lot that adds no overflow."""
        problem, item, arrival = self.problem, self.problem.product[way], period + self.problem.lead_time[way]
        if problem.store[item] < 0 or not problem.space[item]:
            return np.inf
        fits = self.room[problem.store[item]].clip(0) / problem.space[item] + (-self.net[item]).clip(0)
        return float(fits[arrival : int(min(len(fits), arrival + problem.shelf_life[item]))].min(initial=np.inf))

    def add(self, way: int, period: int, lot: float) -> None:
        if self.problem.store[item := self.problem.product[way]] >= 0:
            self.supply[item, period + self.problem.lead_time[way] :] += lot
            self._count(item)

    def _count(self, item: int) -> None:
        problem, row = self.problem, slice(item, item + 1)
        gone = expired(problem, row, self.supply[row], self.gross[row])[0]
        net = self.supply[item] - self.gross[item].cumsum() - gone
        self.room[problem.store[item]] -= problem.space[item] * (net.clip(0) - self.net[item].clip(0))
        self.net[item] = net


def with_room_made(problem: Instance, plan: Plan, evaluation: Evaluation) -> Plan:
    """Disposes of what overflows, as far as it may be: first of stock that nobody needs, never of what parents do."""
    supply = problem.initial_stock[:, None] + (problem.receipts + evaluation.arrivals - evaluation.usage).cumsum(1)
    gone, stock = evaluation.disposed.cumsum(1), evaluation.stock.copy()
    excess = excess_space(problem, evaluation.stored)
    for spare in (supply - problem.demand.cumsum(1), supply):
        for store, period in np.argwhere(excess).tolist():
            may_go = np.flatnonzero((problem.store == store) & np.isfinite(problem.shelf_life) & (problem.space > 0))
            for item in may_go[np.argsort(problem.disposal_cost[may_go] / problem.space[may_go], kind="stable")]:
                most = min(spare[item, period:].min() - gone[item, period], stock[item, period])
                if (amount := min(most, excess[store, period] / problem.space[item])) > 0:
                    more = (gone[item, period] + amount - gone[item, period:]).clip(0)
                    gone[item, period:] += more
                    freed = np.minimum(more, stock[item, period:])
                    stock[item, period:] -= freed
                    excess[store, period:] -= problem.space[item] * freed
    return replace(plan, disposals=np.diff(gone, prepend=0))
