"""A good running order for lots that are given: a few orders for each period, and the best way through them."""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver.model.batches import lot_load
from solver.model.changeovers import changeover, changeovers_of
from solver.model.models import has_capacity, has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.rules.shop.changeovers import has_changeovers

_ALL_ORDERS_UP_TO = 6  # lots in a period
_MOST_FIRST, _MOST_LAST = 24, 8  # beyond that, so many lots are tried in these places
_BROKEN = 1e9  # outweighs any cost, for an hour beyond a limit or a setup whose lot is too small


def with_order(problem: Instance, model: str, plan: Plan) -> Plan:
    if not has_changeovers(problem).any():
        return plan
    return replace(plan, order=running_order(problem, model, plan.lots, plan.setup | plan.carried, None))


def usual_setup_costs(problem: Instance) -> Floats:
    """With the mean cost of the changeovers from the other items of each resource."""
    costs = problem.setup_cost.copy()
    for resource in np.flatnonzero(changeovers_of(problem).sequenced).tolist():
        ways = np.flatnonzero(problem.uses[resource])
        each = changeover(problem, resource, ways[:, None], ways)[1]
        costs[ways] += (each.sum(0) - each.diagonal()) / max(1, len(ways) - 1)
    return costs


def running_order(problem: Instance, model: str, lots: Floats, ready: Bools, given: Ints | None) -> Ints:
    """A `Plan.order` of the `ready` cells. Where `given` has one for a resource and period, that stays."""
    listed: dict[tuple[int, int], list[int]] = defaultdict(list)
    for resource, period, way in () if given is None else given.tolist():
        if ready[way, period] and problem.uses[resource, way]:
            listed[resource, period].append(way)
    spare, rows = problem.capacity - lot_load(problem, lots), []
    for resource in np.flatnonzero(has_changeovers(problem)).tolist():
        line = _Line(problem, model, resource, spare[resource], lots)
        for period in np.flatnonzero(ready[line.ways].any(0)).tolist():
            line.add(period, ready[line.ways], listed[resource, period])
        rows += line.best()
    return np.array(rows, np.int64).reshape(-1, 3)


class _Line:
    """It keeps the cheapest orders so far for each way that may run last. The position -1 stands for the start."""

    def __init__(self, problem: Instance, model: str, resource: int, spare: Floats, lots: Floats) -> None:
        self.ways, self._resource, self._remembers = (
            np.flatnonzero(problem.uses[resource]),
            resource,
            has_carryover(model),
        )
        before = np.append(self.ways, problem.initial_setup[resource] if self._remembers else -1)
        self._hours, cost = changeover(problem, np.array(resource), before[:, None], self.ways)
        self._cost = cost + problem.setup_cost[self.ways]
        self._carries = (
            np.vstack([np.eye(len(self.ways), dtype=bool), problem.starts_set_up[self.ways]]) & self._remembers
        )
        self._too_small = _BROKEN * (lots < problem.min_after_setup[:, None] * (1 - 1e-7))[self.ways]
        self._spare = spare if has_capacity(model) else np.full(len(spare), np.inf)
        self._overtime_cost, self._limit = problem.overtime_cost[resource], problem.max_overtime[resource]
        self._last, self._so_far = np.array([-1]), np.zeros(1)
        self._steps: list[tuple[int, Ints, Ints]] = []  # a period, its orders, and which of the last ones each follows

    def add(self, period: int, ready: Bools, listed: list[int]) -> None:
        orders = self._orders(period, ready, listed)
        opening, inner = (self._last[:, None], orders[:, 0]), (orders[:, :-1], orders[:, 1:])
        set_up, too_small = ~self._carries[opening], self._too_small[orders, period]
        hours = self._hours[opening] * set_up + self._hours[inner].sum(1)
        over = (hours - self._spare[period]).clip(0)
        cost = (self._cost[opening] + too_small[:, 0]) * set_up + (self._cost[inner] + too_small[:, 1:]).sum(1)
        cost += self._overtime_cost * over + _BROKEN * (over - self._limit[period] - 1e-6).clip(0) + 1e-6 * hours
        total = self._so_far[:, None] + cost
        by_cost = np.argsort(total.min(0), kind="stable")
        last = orders[:, -1] if self._remembers else np.full(len(orders), -1)
        kept = by_cost[np.unique(last[by_cost], True)[1]]
        self._steps.append((period, orders[kept], total.argmin(0)[kept]))
        self._last, self._so_far = last[kept], total.min(0)[kept] - total.min()

    def best(self) -> list[tuple[int, int, int]]:
        rows: list[tuple[int, int, int]] = []
        chosen = self._so_far.argmin()
        for period, orders, follows in reversed(self._steps):
            rows += [(self._resource, period, way) for way in self.ways[orders[chosen]].tolist()[::-1]]
            chosen = follows[chosen]
        return rows[::-1]

    def _orders(self, period: int, ready: Bools, listed: list[int]) -> Ints:
        here = np.flatnonzero(ready[:, period])
        if listed:
            return np.array([list(dict.fromkeys([*np.searchsorted(self.ways, listed).tolist(), *here.tolist()]))])
        if len(here) <= _ALL_ORDERS_UP_TO:
            return np.array(list(itertools.permutations(here)))
        by_cost, by_hours = self._cost + 1e-6 * self._hours, self._hours + 1e-9 * self._cost
        entry = (by_cost * ~self._carries)[self._last][:, here].min(0)
        first = np.argsort(entry, kind="stable")[:_MOST_FIRST]
        orders = here[np.vstack([_nearest_next(each[np.ix_(here, here)], first) for each in (by_cost, by_hours)])]
        goes_on = here[ready[here, period + 1 : period + 2].any(1) & self._remembers][:_MOST_LAST]
        return np.vstack(
            [orders, *(np.take_along_axis(orders, np.argsort(orders == way, 1, "stable"), 1) for way in goes_on)]
        )


def _nearest_next(distance: Floats, first: Ints) -> Ints:
    """An order from each first lot. What each lot takes in any place does not count."""
    distance = distance - np.where(np.eye(len(distance), dtype=bool), np.inf, distance).min(0)
    orders, done = [first], np.zeros((len(first), len(distance)), bool)
    for _ in range(len(distance) - 1):
        done[np.arange(len(first)), orders[-1]] = True
        orders.append(np.where(done, np.inf, distance[orders[-1]]).argmin(1))
    return np.column_stack(orders)
