"""The local search with which relax-and-fix and the capacitated ant system use the rest of their time."""

import numpy as np

from solver.formulation.improve import improve
from solver.formulation.neighbourhoods import cells, lots_around, with_carryovers
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.model.models import has_carryover
from solver.run.search import Search

POLISHING = "Polishing the plan"
_PERIODS, _NODES = 4, 50


def polish(search: Search) -> None:
    """Re-plans each resource's items over a few periods at a time, until a pass gains nothing."""
    search.step, problem, before = POLISHING, search.problem, None
    formulation = Formulation(problem, search.model, search.best.evaluation.shortage_limit)
    groups = [np.flatnonzero(items).tolist() for items in (*problem.uses, ~problem.uses.any(0)) if items.any()]
    while before is not search.best:
        before = search.best
        for first in range(0, len(problem.periods), _PERIODS // 2):
            for items in groups:
                if search.over():
                    return
                setups = cells(problem, items, first, first + _PERIODS)
                if has_carryover(search.model):
                    setups = with_carryovers(problem, search.best.plan, setups)
                seconds = min(search.remaining, max(0.5, search.options.time_limit / 20))
                effort = Effort(seconds, search.over, quick=True, nodes=_NODES, gap=1e-3, seed=search.options.seed)
                search.offer(
                    improve(search, formulation, search.best, effort, setups, lots_around(problem, setups)).plan
                )
