"""Changeovers: what a setup takes after another item, and a plan's running order with its setups."""

from typing import NamedTuple

import numpy as np

from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, per_problem
from solver.model.records import STEP, Records, records


class Changeovers(NamedTuple):
    """Items that no row tells apart on a resource are of one kind there. Each resource has a matrix over its kinds."""

    sequenced: Bools  # by resource
    kind: Ints  # resource x item, for those that it makes or starts set up for
    size: Ints  # how many kinds each resource has
    first: Ints  # where its matrix begins
    time: Floats  # all matrices in a row, by the kind before and the kind after; -1 stands for the routing's time
    cost: Floats

    def place(self, resource: Ints | int, before: Ints | int, after: Ints | int) -> Ints:
        """Of a changeover between two items, in `time` and `cost`."""
        return self.first[resource] + self.kind[resource, before] * self.size[resource] + self.kind[resource, after]


@per_problem
def changeovers_of(problem: Instance) -> Changeovers:
    rows, resources = problem.changeovers, np.array(problem.resources, str)
    sequenced = (problem.holds_setup > 0) & (np.isin(resources, rows["resource"]) | (rows["resource"] == "").any())
    kind, size = np.zeros(problem.uses.shape, np.int64), np.zeros(len(resources), np.int64)
    names = np.array([problem.items, problem.families or [""] * len(problem.items)], str).T[problem.product]
    chosen = [np.zeros(0, np.int64)]
    for resource in np.flatnonzero(sequenced):
        made = np.isin(problem.product, [*problem.product[problem.uses[resource]], problem.initial_setup[resource]])
        own = np.concatenate([np.flatnonzero(rows["resource"] == name) for name in ("", resources[resource])])
        told = np.where(np.isin(names[made], [rows["before"][own], rows["after"][own]]), names[made], "")
        kinds, which = np.unique(told, axis=0, return_inverse=True)
        kind[resource, made], size[resource] = which.ravel(), len(kinds)
        chosen.append(np.append(own, -1)[_winning_rows(rows[own], kinds)].ravel())
    time, cost = np.append(rows["time"], -1)[np.concatenate(chosen)], np.append(rows["cost"], 0)[np.concatenate(chosen)]
    return Changeovers(sequenced, kind, size, np.cumsum(size**2) - size**2, time, cost)


def changeover(problem: Instance, resource: Ints | int, before: Ints, after: Ints) -> tuple[Floats, Floats]:
    """The hours of setups on resources with changeovers, and their cost on top. A `before` of -1 is no item."""
    table, usual = changeovers_of(problem), problem.setup_time[resource, after]
    place = table.place(resource, before, after)
    return np.where((before < 0) | (table.time[place] < 0), usual, table.time[place]), table.cost[place] * (before >= 0)


def _winning_rows(rows: Records, kinds: np.ndarray) -> Ints:
    """Kind x kind: the row with the most specific `after`, then `before`, and of those the last. -1 where none fits."""
    number = {name: place for place, name in enumerate(dict.fromkeys(["", *kinds.ravel().tolist()]))}
    row_of = np.full((len(number), len(number)), -1)
    for row, (before, after) in enumerate(rows[["before", "after"]].tolist()):
        if before in number and after in number:
            row_of[number[before], number[after]] = row
    item, family = np.array([[number[name] for name in each] for each in kinds.tolist()], np.int64).reshape(-1, 2).T
    anything, winner = np.zeros(len(kinds), np.int64), np.full((len(kinds), len(kinds)), -1)
    levels = [anything, family, np.where(item > 0, item, family)]  # an unnamed level falls back on the one before
    for rank, after in enumerate(levels):
        is_new = (after != levels[rank - 1]) | (rank == 0)
        for before in levels:
            found = row_of[before[:, None], after]
            winner = np.where((found >= 0) & is_new, found, winner)
    return winner


def sequence_of(problem: Instance, model: str, plan: Plan) -> Records:
    """A carried lot comes first and the one carried on last. The others keep the plan's order, or else go by kind."""
    table = changeovers_of(problem)
    resource, way = np.nonzero(problem.uses & table.sequenced[:, None])
    route, period = np.nonzero((plan.setup | plan.carried)[way])
    resource, way = resource[route], way[route]
    goes_on = np.column_stack([plan.carried[:, 1:], np.zeros(len(plan.lots), bool)])
    part = np.where(plan.carried[way, period], 0, 1 + goes_on[way, period])
    ranks = _ranks(problem, plan, resource, period, way)
    order = np.lexsort((way, table.kind[resource, way], ranks, part, period, resource))
    resource, period, way = resource[order], period[order], way[order]
    before = np.roll(problem.product[way], 1)
    opens = np.diff(resource, prepend=-1) != 0
    if has_carryover(model):
        before[opens] = problem.initial_setup[resource[opens]]
    else:
        before[opens | (np.diff(period, prepend=-1) != 0)] = -1
    hours, cost = np.multiply(changeover(problem, resource, before, way), plan.setup[way, period])
    return records(STEP, resource=resource, period=period, way=way, before=before, hours=hours, cost=cost)


def order_of(sequence: Records) -> Ints:
    """As a plan holds it."""
    return np.column_stack([sequence["resource"], sequence["period"], sequence["way"]])


def _ranks(problem: Instance, plan: Plan, resource: Ints, period: Ints, way: Ints) -> Ints:
    if plan.order is None or not len(plan.order):
        return np.zeros(len(way), np.int64)
    steps = np.array([len(problem.periods) * len(problem.items), len(problem.items), 1])
    (listed, first), wanted = np.unique(plan.order @ steps, True), np.column_stack([resource, period, way]) @ steps
    place = np.searchsorted(listed, wanted).clip(max=len(listed) - 1)
    return np.where(listed[place] == wanted, first[place], len(plan.order))
