"""Changes that overrule the plan, as opposed to changing the plant or the demand."""

from collections.abc import Sequence

import numpy as np

from lotwise.data.changes import Change, Freeze, LockLot
from solver.model.result import Result
from solver.model.ways import plan_by_way, way_names


def without_overrides(changes: Sequence[Change]) -> tuple[Change, ...]:
    return tuple(change for change in changes if not isinstance(change, LockLot | Freeze))


def freeze(result: Result, periods: int) -> Freeze:
    """Holds the plan's lots in its first periods."""
    problem, lots = result.problem, plan_by_way(result.problem, result.plan).lots[:, :periods]
    names, listed = way_names(problem), set(problem.ways["item"].tolist())
    held = []
    for row, period in np.argwhere(lots):
        item, alternative = names[row]
        lot = problem.items[item], problem.periods[period], lots[row, period]
        held.append((*lot, alternative) if item in listed else lot)
    return Freeze(problem.periods[:periods], tuple(held))


def with_change(changes: Sequence[Change], new: Change) -> tuple[Change, ...]:
    """Appends a change. A new lock replaces an older one on the same lot, so that the list shows only what holds."""

    def replaced(old: Change) -> bool:
        if isinstance(old, LockLot) and isinstance(new, LockLot):
            return (old.item, old.period) == (new.item, new.period) and new.alternative in (None, old.alternative)
        return isinstance(old, Freeze) and isinstance(new, Freeze)

    return (*(old for old in changes if not replaced(old)), new)
