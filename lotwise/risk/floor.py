"""The shop floor in a batch of draws. What lacks components or hours waits, and is made as soon as it can be."""

import numpy as np

from lotwise.risk.draws import Luck
from lotwise.risk.grouping import least_shares, summed
from lotwise.risk.stockroom import Stockroom
from lotwise.risk.work import Work
from solver.model.models import has_capacity
from solver.model.problem import Floats, Ints
from solver.model.result import Result
from solver.rules.production_orders import excess_hours


class Floor:
    """Arrays have a column per draw. Those by resource are of the period that was worked last."""

    def __init__(self, result: Result, work: Work, luck: Luck, numbers: range) -> None:
        problem = result.problem
        self._capacity, self._work, self._luck, self._numbers = problem.capacity, work, luck, numbers
        self._limit = problem.max_overtime + excess_hours(problem, result.model)
        if not has_capacity(result.model):
            self._limit = np.full(problem.capacity.shape, np.inf)
        self._leeway = 1e-6 + 1e-7 * problem.capacity  # the evaluator's
        self._waiting = np.zeros((len(work.item), len(numbers)))
        self._setups = np.zeros((len(work.routes.queue), len(numbers)))  # the hours still to do
        self.extra_cost, self._period = np.zeros(len(numbers)), 0

    def work(self, period: int, room: Stockroom) -> None:
        work, routes = self._work, self._work.routes
        self._waiting += work.due[:, period, None]
        new = np.flatnonzero(routes.setup_time[:, period])
        factors = self._luck.setups.draw(period, self._numbers, work.item[routes.queue[new]])
        self._setups[new] += routes.setup_time[new, period, None] * factors
        regular = self._capacity[:, period, None] * self._luck.uptimes.draw(period, self._numbers)
        regular, self._period = regular + work.lent[:, period, None], period
        self._load, self.slipped = np.zeros(regular.shape), np.zeros(regular.shape, bool)
        busy = self._waiting.max(1) > 0
        busy[routes.queue[self._setups.any(1)]] = True
        limit, leeway = self._limit[:, period, None], self._leeway[:, period, None]
        self._bring_by_products(period, room, self._waiting)
        for stage in np.unique(work.stage[busy]):
            self._make(period, np.flatnonzero(busy & (work.stage == stage)), room, regular + limit + leeway)
        self._bring_by_products(period, room, -self._waiting)
        self.above_capacity = np.minimum(self._load - regular, limit) * (self._load - regular > leeway)

    def awaited(self, items: Ints) -> Floats:
        """What the waiting lots will take of these items."""
        needs, amounts = self._work.needs, np.zeros((len(items), len(self._numbers)))
        rows = np.flatnonzero(np.isin(needs.component, items))
        found, sums = summed(
            needs.component[rows], needs.quantity[rows, self._period, None] * self._waiting[needs.queue[rows]]
        )
        amounts[np.searchsorted(items, found)] = sums
        return amounts

    def _make(self, period: int, queues: Ints, room: Stockroom, hours: Floats) -> None:
        work, made = self._work, self._waiting[queues]
        lines = np.flatnonzero(np.isin(work.needs.queue, queues))
        user, component = np.searchsorted(queues, work.needs.queue[lines]), work.needs.component[lines]
        quantity = work.needs.quantity[lines, period, None]
        components, wanted = summed(component, quantity * made[user])
        shares = room.shares(components, wanted)[np.searchsorted(components, component)]
        made *= least_shares(user, np.where(quantity > 0, shares, 1), len(made))
        self._run(period, queues, made, hours - self._load)
        room.issue(*summed(component, quantity * made[user]))
        self._waiting[queues] -= made
        self.extra_cost += (work.extra_cost[queues, None] * made).sum(0)
        good = made * self._luck.yields.draw(period, self._numbers, work.item[queues])
        room.expect(period, period + work.lead_time[queues], work.item[queues], good, made - good)

    def _bring_by_products(self, period: int, room: Stockroom, made: Floats) -> None:
        """Like the plan, the period's lots count on each other's. Those of lots that then wait are taken back."""
        queue, item, each = self._work.by_products
        if len(queue):
            amounts = each[:, period, None] * made[queue]
            room.expect(period, period + self._work.lead_time[queue], item, amounts, 0 * amounts)

    def _run(self, period: int, queues: Ints, made: Floats, hours_left: Floats) -> None:
        """Books the hours, and cuts `made` to what they allow."""
        routes = self._work.routes
        rows = np.flatnonzero(np.isin(routes.queue, queues))
        rows = rows[np.lexsort((routes.turn[rows, period], routes.resource[rows]))]
        user, resource = np.searchsorted(queues, routes.queue[rows]), routes.resource[rows]
        setup, unit_time = self._setups[rows], routes.unit_time[rows, period, None]
        hours = setup + unit_time * made[user]
        used, total = summed(resource, hours)
        self._setups[rows] = 0
        if (over := total > hours_left[used]).any():
            self.slipped[used] |= over
            cut, fitting = _in_turn(resource, hours, hours_left, used[over.any(1)])
            run, running = hours[cut] - setup[cut], (fitting - setup[cut]).clip(0)
            part = np.divide(running, run, out=np.zeros(run.shape), where=run > 0)
            made *= least_shares(user[cut], np.where(fitting < hours[cut], part, 1), len(made))
            self._setups[rows[cut]] = (setup[cut] - fitting).clip(0)
            setup[cut] = np.minimum(setup[cut], fitting)
            used, total = summed(resource, setup + unit_time * made[user])
        self._load[used] += total


def _in_turn(resource: Ints, hours: Floats, hours_left: Floats, overloaded: Ints) -> tuple[Ints, Floats]:
    """The rows that do not fit in every draw, and their hours that do. Rows are sorted by resource and turn."""
    beyond = np.zeros(hours.shape)
    for each, first, end in zip(overloaded, *np.searchsorted(resource, [overloaded, overloaded + 1]), strict=True):
        beyond[first:end] = hours[first:end].cumsum(0) - hours_left[each]
    cut = np.flatnonzero(beyond.max(1) > 0)
    return cut, (hours[cut] - beyond[cut].clip(0)).clip(0)
