"""A plan's lots in running order, on the resources that have changeovers."""

import numpy as np

from solver.model.changeovers import changeover, changeovers_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Ints, Problem
from solver.model.records import STEP, Records, records


def sequence_of(problem: Problem, model: str, plan: Plan) -> Records:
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


def _ranks(problem: Problem, plan: Plan, resource: Ints, period: Ints, way: Ints) -> Ints:
    if plan.order is None or not len(plan.order):
        return np.zeros(len(way), np.int64)
    steps = np.array([len(problem.periods) * len(problem.items), len(problem.items), 1])
    (listed, first), wanted = np.unique(plan.order @ steps, True), np.column_stack([resource, period, way]) @ steps
    place = np.searchsorted(listed, wanted).clip(max=len(listed) - 1)
    return np.where(listed[place] == wanted, first[place], len(plan.order))
