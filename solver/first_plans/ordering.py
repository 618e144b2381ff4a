"""A running order as a planner would choose it: like with like, and then the changeover that costs least."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from solver.model.changeovers import changeover, changeovers_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem

_FEW_KINDS = 8  # of so many in a period, each is tried as the first
_TIE = 1e-6  # the price of an hour where overtime has none


def with_order(problem: Problem, model: str, plan: Plan) -> Plan:
    """For a problem by way."""
    table, order = changeovers_of(problem), []
    if not table.sequenced.any():
        return plan
    goes_on = np.column_stack([plan.carried[:, 1:], np.zeros(len(plan.lots), bool)])
    for resource in np.flatnonzero(table.sequenced & problem.uses.any(1)).tolist():
        ways, kind = np.flatnonzero(problem.uses[resource]), table.kind[resource].tolist()
        tour, initial = _tours(problem, resource), int(problem.initial_setup[resource])
        last = kind[initial] if initial >= 0 else -1
        for period in range(len(problem.periods)):
            if due := ways[plan.setup[ways, period]].tolist():
                closing = next((kind[way] for way in due if goes_on[way, period]), -1)
                kinds = frozenset(kind[way] for way in due) - {closing}
                visits = tour(last if has_carryover(model) else -1, kinds, closing)
                order += [(resource, period, way) for way in sorted(due, key=lambda way: visits.index(kind[way]))]
                last = visits[-1]
    return replace(plan, order=np.array(order, np.int64).reshape(-1, 3))


def usual_setup_costs(problem: Problem) -> Floats:
    """With the mean cost of the changeovers from the other items of each resource."""
    costs = problem.setup_cost.copy()
    for resource in np.flatnonzero(changeovers_of(problem).sequenced).tolist():
        ways = np.flatnonzero(problem.uses[resource])
        each = changeover(problem, resource, ways[:, None], ways)[1]
        costs[ways] += (each.sum(0) - each.diagonal()) / max(1, len(ways) - 1)
    return costs


def _tours(problem: Problem, resource: int) -> Callable[[int, frozenset[int], int], list[int]]:
    table, among = changeovers_of(problem), np.flatnonzero(problem.uses[resource])
    one_of_each = np.full(table.size[resource] + 1, -1)  # the last stands for no item
    if (initial := problem.initial_setup[resource]) >= 0:
        one_of_each[table.kind[resource, initial]] = initial
    one_of_each[table.kind[resource, among]] = among
    hours, cost = changeover(problem, resource, one_of_each[:, None], one_of_each)
    price = cost + (problem.overtime_cost[resource] + _TIE) * hours
    price[:, -1] = 0
    return cache(partial(_tour, price.tolist()))


def _tour(price: list[list[float]], last: int, kinds: frozenset[int], closing: int) -> list[int]:
    """The kinds from the one after `last` up to `closing`. Either may be -1 for none."""

    def nearest_first(visits: list[int]) -> list[int]:
        while left := sorted(kinds.difference(visits[1:])):
            visits.append(min(left, key=price[visits[-1]].__getitem__))
        return [*visits, closing]

    openings = [[last], *([last, first] for first in sorted(kinds) if len(kinds) <= _FEW_KINDS)]
    best = min(map(nearest_first, openings), key=lambda way: sum(price[a][b] for a, b in itertools.pairwise(way)))
    return [kind for kind in best[1:] if kind >= 0]
