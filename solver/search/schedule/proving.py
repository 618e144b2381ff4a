"""Proving jobs: lower bounds, and the whole MIP where it can close the gap."""

import itertools
import time

import numpy as np

from solver.formulation.cuts import tighten
from solver.formulation.improve import bound_cost_alone, solve_whole
from solver.formulation.limits import within_cost
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.search import tuning
from solver.search.schedule.jobs import Budget, Finding, Job


def lagrangean(budget: Budget, seconds: float) -> Job:
    from solver.search.bounds.lagrangean import lagrangean_bounds

    search, known, limit = budget.search, budget.search.best.evaluation, budget.deadline(seconds)
    steps = None if budget.timed else 20 + int(seconds * tuning.STEPS_PER_SECOND / (1000 + search.problem.demand.size))

    def work() -> Finding:
        deadline, bound = time.perf_counter() + limit, -np.inf
        for bound in itertools.islice(lagrangean_bounds(search.problem, search.model, known), steps):
            if time.perf_counter() > deadline or search.over() or bound >= known.cost.total * (1 - 1e-9):
                break
        return lambda _: search.offer_bound(bound, known.shortage, known.shortfall) if bound >= 0 else None

    return Job(seconds, work)


def with_inequalities(budget: Budget, lp_seconds: float, mip_seconds: float) -> Job:
    """The (l,S) bound, and then, if it gets any time, branch and bound on the tightened program."""
    search, side = budget.search, budget.search.branch()
    known = side.best.evaluation
    nodes = None if budget.timed else 1 + int(mip_seconds * tuning.NODES_PER_SECOND)

    def over() -> bool:
        return search.over() or side.proven

    def work() -> Finding:
        formulation = Formulation(within_cost(search.problem, known), search.model, known.shortage_limit)
        effort = Effort(budget.deadline(lp_seconds), over)
        bound_cost_alone(side, effort)
        bound, program = tighten(formulation, known.shortage, known.shortfall, effort)
        if bound >= 0:
            side.offer_bound(bound, known.shortage, known.shortfall, with_changes=True)
        if mip_seconds:
            solve_whole(side, formulation, Effort(budget.deadline(mip_seconds), over, nodes=nodes), program)
        return lambda _: search.absorb(side)

    return Job(lp_seconds + mip_seconds, work)
