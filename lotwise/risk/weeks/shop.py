"""The plant between two periods: what it holds and owes, how a planner sees it, and a period's work."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.first_plans.construct import best_of, lot_for_lot, repaired
from solver.first_plans.fit import fit
from solver.first_plans.running_order import with_order
from solver.model.batches import repeats_of
from solver.model.changeovers import sequence_of
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Cost, Evaluation
from solver.model.flows import arrivals_of, batch_counts
from solver.model.instance import instance_of, order_flows
from solver.model.models import has_capacity, has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, Problem
from solver.model.records import CUSTOMER_ORDER, FOR_PRODUCTION, records
from solver.model.ways import lots_with_ways
from solver.rules.evaluate import evaluate
from solver.rules.priorities import late_by_class
from solver.rules.shop.changeovers import has_changeovers
from solver.rules.shop.shelf_life import fresh_stock, too_old
from solver.rules.shop.stores import excess_space

_BY_PERIOD = [name for name, shape in Instance.arrays().items() if shape.axes[1:] == ("periods",)]


class Worked(NamedTuple):
    """What happened in one period."""

    cost: Cost
    demand: Floats  # of customers, by item
    on_time: Floats
    overtime: float
    overflow: float


@dataclass(frozen=True, eq=False)
class Shop:
    """At the start of `period`."""

    problem: Instance
    model: str
    ordered_overtime: Floats  # resource x period: what production orders alone need
    period: int
    stock: Floats
    waiting: Floats  # class x item: demand that is still open
    started: Floats  # way x period: the lots so far, which give the stock's age and what is under way
    set_up_for: Ints
    expiring: Floats  # item x period to come: the stock that the last plan leaves to expire
    plan: Plan | None = None  # what is left of the last one

    @classmethod
    def opened(cls, given: Problem, model: str) -> Shop:
        problem = instance_of(given).replace(details={}, provenance={}, warnings=())
        overtime = order_flows(given).above_capacity * has_capacity(model)
        waiting, started = np.zeros(demand_classes(problem).demand.shape[:2]), np.zeros(problem.shape)
        return cls(problem, model, overtime, 0, problem.initial_stock, waiting, started, problem.initial_setup, started)

    def to_plan(self, frozen: int = 0, change_cost: float | None = None) -> Instance:
        """The periods to come, on the forecast, with the last plan as the current one.

        A problem takes opening stock for fresh, so what is `expiring` stands in it as a need of its own.
        """
        if self.plan is None:
            return self.problem
        priorities = np.append(demand_classes(self.problem).priority, FOR_PRODUCTION)
        ahead = self._ahead(np.concatenate([self._due(1.0), self.expiring[None]]), priorities)
        return ahead.replace(
            current_lots=self.plan.lots,
            current_ways=lots_with_ways(ahead, self.plan, sequence_of(ahead, self.model, self.plan)),
            frozen_periods=min(frozen, len(ahead.periods)),
            change_cost=change_cost,
        )

    def work(self, seen: Instance, plan: Plan, surprise: Floats) -> tuple[Shop, Worked]:
        """Starts the first period's lots of a `workable` plan for `seen`. Then the forecast x `surprise` is ordered."""
        problem, now, classes = self.problem, self.period, demand_classes(self.problem)
        due = self._due(surprise)
        actual = self._ahead(due, classes.priority)
        found = evaluate(actual, self.model, replace(plan, disposals=np.zeros(actual.shape)))
        waiting = np.zeros(self.waiting.shape)
        own = np.searchsorted(classes.priority, demand_classes(actual).priority).clip(max=len(waiting) - 1)
        np.add.at(waiting, own, late_by_class(actual, found.late)[:, :, 0])
        started = self.started.copy()
        started[:, now] = plan.lots[:, 0]

        left = found.stock[:, 0] + found.disposed[:, 0]
        stock = np.minimum(left, fresh_stock(problem, arrivals_of(problem, started))[:, now])
        if np.isfinite(problem.shelf_life).any():
            planned = evaluate(seen, self.model, plan)
            stock -= (stock - planned.stock[:, 0]).clip(0, planned.disposed[:, 0])

        after = replace(
            self, period=now + 1, stock=stock, waiting=waiting, started=started,
            set_up_for=self._setups_after(plan, found),
        )._with_rest_of(plan, actual.demand + found.usage)  # fmt: skip
        ordered = (due[:, :, 0] - self.waiting)[sold := classes.priority != FOR_PRODUCTION]
        overtime = found.overtime[:, 0] + self.ordered_overtime[:, now]
        cost = after._cost(plan, found, overtime, left - stock)
        on_time = (ordered - waiting[sold]).clip(0).sum(0)
        return after, Worked(cost, ordered.sum(0), on_time, float(overtime.sum()), after._overflow())

    def under_way(self) -> Floats:
        """By item: the lots that have started and not arrived."""
        return arrivals_of(self.problem, self.started)[:, self.period :].sum(1)

    def _due(self, surprise: Floats | float) -> Floats:
        """Class x item x period to come. Only the first has the surprise, and what is waiting."""
        classes = demand_classes(self.problem)
        due = classes.demand[:, :, self.period :].copy()
        due[classes.priority != FOR_PRODUCTION, :, 0] *= surprise
        due[:, :, 0] += self.waiting
        return due

    def _ahead(self, due: Floats, priorities: Floats) -> Instance:
        problem, rest = self.problem, slice(self.period, None)
        place, item, period = cells = np.nonzero(due * np.isfinite(priorities)[:, None, None])
        orders = records(CUSTOMER_ORDER, item=item, period=period, quantity=due[cells], priority=priorities[place])
        lines = problem.special_lines.copy()
        lines["first"], lines["last"] = (lines["first"] - self.period).clip(0), lines["last"] - self.period
        fields = {name: getattr(problem, name)[:, rest] for name in _BY_PERIOD}
        fields["receipts"] = (problem.receipts + arrivals_of(problem, self.started))[:, rest]
        return problem.replace(
            **fields | {"demand": due.sum(0), "current_lots": np.nan, "expiring": 0},
            special_lines=lines[lines["last"] >= 0],
            purchase_orders=problem.purchase_orders[:0],
            periods=problem.periods[rest],
            customer_orders=orders,
            current_ways=problem.current_ways[:0],
            initial_stock=self.stock,
            initial_setup=self.set_up_for,
        )

    def _with_rest_of(self, plan: Plan, needs: Floats) -> Shop:
        """The arguments and `expiring` still begin with the period that has just ended."""
        needs = needs[:, 1:].cumsum(1) + self.waiting.sum(0)[:, None]
        expiring, disposals = self._left_to_expire(needs), plan.disposals
        if disposals is not None:
            disposals = ((disposals + self.expiring)[:, 1:] - expiring).clip(0)
        order = None if plan.order is None else plan.order[plan.order[:, 1] > 0] - np.array([0, 1, 0], np.int64)
        rest = Plan(plan.lots[:, 1:], plan.setup[:, 1:], plan.carried[:, 1:], order, disposals)
        return replace(self, expiring=expiring, plan=rest)

    def _left_to_expire(self, needs: Floats) -> Floats:
        """Of the stock, by cumulative `needs` that take the oldest first."""
        problem, now = self.problem, self.period
        arrived = problem.initial_stock[:, None] + (problem.receipts + arrivals_of(problem, self.started)).cumsum(1)
        arrived[:, now:] = arrived[:, now - 1, None]
        unused = too_old(problem, slice(None), arrived)[:, now:] - (arrived[:, -1] - self.stock)[:, None] - needs
        return np.diff(np.maximum.accumulate(np.where(unused > 1e-6, unused, 0), 1), prepend=0)

    def _setups_after(self, plan: Plan, found: Evaluation) -> Ints:
        """Where a resource's lots have no order, the last is the one carried on, or else the one needed soonest."""
        problem = self.problem
        if not has_carryover(self.model):
            return self.set_up_for
        last = np.where((problem.outside_setups[:, self.period] > 0) & ~has_changeovers(problem), -1, self.set_up_for)
        soonest = np.column_stack([plan.lots[:, 1:] > 0, np.ones(len(plan.lots))]).argmax(1)
        for way in sorted(np.flatnonzero(plan.setup[:, 0]), key=lambda way: -soonest[way]):
            last[problem.holds[:, way]] = problem.product[way]
        for way in np.flatnonzero(plan.carried[:, 1:2].any(1)):
            last[problem.holds[:, way]] = problem.product[way]
        for resource, way in found.sequence[found.sequence["period"] == 0][["resource", "way"]].tolist():
            last[resource] = problem.product[way]
        return last

    def _cost(self, plan: Plan, found: Evaluation, overtime: Floats, disposed: Floats) -> Cost:
        """Of the period that has just ended."""
        problem, late = self.problem, self.waiting.sum(0)
        may_wait, lapsed = np.isfinite(problem.backlog_cost), self.lapsed()
        parts = {
            "setup": problem.setup_cost @ plan.setup[:, 0]
            + found.sequence["cost"] @ (found.sequence["period"] == 0)
            + repeats_of(problem).cost @ (batch_counts(problem, plan.lots[:, :1])[:, 0] - 1).clip(0),
            "holding": problem.holding_cost @ self.stock,
            "overtime": problem.overtime_cost @ overtime,
            "backlog": problem.backlog_cost[may_wait] @ late[may_wait] + problem.unmet_cost[lapsed] @ late[lapsed],
            "production": problem.extra_cost @ plan.lots[:, 0],
            "disposal": problem.disposal_cost @ disposed,
        }
        return Cost(float(sum(parts.values())), **{name: float(amount) for name, amount in parts.items()})

    def lapsed(self) -> Bools:
        """The items whose open demand is paid for and gone, since the horizon is over."""
        return self.problem.may_lapse & (self.period == len(self.problem.periods))

    def _overflow(self) -> float:
        problem, kept = self.problem, self.problem.store >= 0
        stored = np.bincount(problem.store[kept], (problem.space * self.stock)[kept], len(problem.stores))
        return float(excess_space(problem, stored[:, None].astype(float)).sum())


def workable(problem: Instance, model: str, plan: Plan) -> Plan:
    """What the shop makes of any plan: a lot that lacks components or hours waits, even if it is locked or frozen.

    Where that delivers better, lots are split so that what is needed at once goes before what is made for later.
    """
    free = problem.replace(locked_lots=np.nan, current_lots=np.nan, current_ways=problem.current_ways[:0])
    if (delayed := repaired(free, model, plan)) is plan:
        return plan
    needs = [lot_for_lot(free.replace(safety_stock=stock)).lots for stock in (0, free.safety_stock)]
    urgent = [np.diff(np.minimum(lots.cumsum(1), plan.lots.cumsum(1)), prepend=0) for lots in needs]
    fitted = best_of(free, model, [delayed, fit(free, model, plan.lots, urgent=urgent)])
    return best_of(free, model, [fitted, with_order(free, model, fitted)])
