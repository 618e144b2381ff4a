"""The plan under work, changed one block at a time, with the deliveries and stock floors that it must keep."""

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.flows import time_of
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.run.search import Candidate


class Draft:
    """The annealer lowers cost at a given service: that of `start`.

    Items with a backlog cost and no other duty aim at `earliest` instead, and pay for being later than that.
    """

    def __init__(self, problem: Instance, model: str, start: Candidate, earliest: Evaluation) -> None:
        self.problem, self.model = problem, model
        self.lots, self.setup, self.carried = start.plan.lots.copy(), start.plan.setup.copy(), start.plan.carried.copy()
        self._order, self._disposals = start.plan.order, start.plan.disposals
        self.uses = problem.uses & has_capacity(model)
        self.usage = start.evaluation.usage.copy()
        self.load = start.evaluation.load.copy()
        self.setups_on = time_of(self.uses, self.setup) + problem.outside_setups
        self.carried_on = time_of(self.uses, self.carried)
        self.through_on = time_of(self.uses, through(self.carried))

        backlog_cost = np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)
        spent = problem.holding_cost * start.evaluation.stock.sum(1) + backlog_cost * start.evaluation.late.sum(1)
        self.cost_per_period = problem.holding_cost * self.lots.mean(1)  # of making one period's need a period early
        self.cost_per_lot = problem.setup_cost + spent / (self.lots > 0).sum(1).clip(1)

        self.may_lag = np.isfinite(problem.backlog_cost) & (problem.level == 0) & (problem.safety_stock == 0)
        classes = demand_classes(problem)
        self.may_lag &= ~classes.demand[classes.strict].any((0, 2))
        due, promise = problem.demand.cumsum(1), start.evaluation
        delivered = due - promise.late
        hoped = np.minimum(due - np.minimum(promise.late, earliest.late), delivered[:, -1:])
        floor = problem.safety_stock[:, None] - promise.below_safety
        # Cumulative, by period of arrival: what lots must cover besides their parents' use.
        self.lack = np.where(self.may_lag[:, None], hoped, delivered + floor)
        self.lack -= problem.initial_stock[:, None] + (problem.receipts - earliest.disposed).cumsum(1)

    def plan(self) -> Plan:
        return Plan(self.lots.copy(), self.setup.copy(), self.carried.copy(), self._order, self._disposals)

    def rows(self, members: Ints) -> Plan:
        return Plan(self.lots[members], self.setup[members], self.carried[members])

    def replace_rows(self, members: Ints, rows: Plan) -> None:
        problem, old = self.problem, self.rows(members)
        more, uses = rows.lots - old.lots, self.uses[:, members]
        for item, change in zip(members, more, strict=True):
            for component, quantity in problem.components_of[item]:
                self.usage[component] += quantity * change
        self.load += time_of(problem.unit_time[:, members], more)
        self.load += time_of(problem.setup_time[:, members], _gain(rows.setup, old.setup))
        self.setups_on += time_of(uses, _gain(rows.setup, old.setup))
        self.carried_on += time_of(uses, _gain(rows.carried, old.carried))
        self.through_on += time_of(uses, _gain(through(rows.carried), through(old.carried)))
        self.lots[members], self.setup[members], self.carried[members] = rows.lots, rows.setup, rows.carried


def through(carried: Bools) -> Bools:
    """Carried both into the period and out of it."""
    passing = np.zeros(carried.shape, bool)
    passing[:, :-1] = carried[:, :-1] & carried[:, 1:]
    return passing


def _gain(new: Bools, old: Bools) -> Floats:
    return new.astype(float) - old
