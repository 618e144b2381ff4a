"""What is done to an ant's plan after the decomposition. Summerauer has no such step."""

import numpy as np

from solver.formulation.improve import best_quantities, improve
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.run.search import Candidate, Search

_PERIODS, _NODES = 3, 20
_LARGEST_MENDED = 5_000  # item-periods


def mend(search: Search, formulation: Formulation, found: Candidate) -> Candidate:
    """The best quantities for the plan's setups, and further setups just ahead of any overtime or shortage.

    Reserved hours only have to add up over time, which does not always leave room for components of components.
    """
    if found.plan.lots.size > _LARGEST_MENDED:
        return found
    found = best_quantities(search, formulation, found, Effort(search.remaining, search.over))
    troubled = found.evaluation.overtime.any(0) | found.evaluation.short.any(0)
    if not troubled.any():
        return found
    ahead = np.convolve(troubled, np.ones(_PERIODS))[_PERIODS - 1 :] > 0
    effort = Effort(search.remaining, search.over, quick=True, nodes=_NODES, gap=1e-3, seed=search.options.seed)
    closed = ahead & ~(found.plan.setup | found.plan.carried)
    return improve(search, formulation, found, effort, closed, np.ones(closed.shape, bool))
