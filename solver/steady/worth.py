"""Whether a little better service is worth the changes that it takes."""

import numpy as np

from solver.model.current import change_cost_of
from solver.model.evaluation import Evaluation
from solver.model.problem import Instance

_SHARE = 0.1  # of the current lots may change for any gain in service, and more only for a gain of this share
_FEW = 10  # changes are never too many


def is_worth_its_changes(problem: Instance, first: Evaluation, found: Evaluation) -> bool:
    """`first` is the plan that the search began with. Overflow and the higher priorities are worth any change."""
    allowed = max(_FEW, _SHARE * np.count_nonzero(problem.current_lots > 0))
    if not (change_cost_of(problem) and first.feasible) or found.changes - first.changes <= allowed:
        return True
    pays = found.objective <= first.objective or any(np.less(found.leading, np.subtract(first.leading, 1e-6)))
    pays |= any(now < (1 - _SHARE) * was for now, was in zip(found.days_late, first.days_late, strict=False))
    return pays or any(
        now < (1 - _SHARE) * was for now, was in zip(found.service[-2:], first.service[-2:], strict=True)
    )
