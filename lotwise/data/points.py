"""The plans that a run makes: one for each percentage of a sweep, or one for each set of changes that it tries."""

from typing import NamedTuple

from lotwise.data.changes import Change
from lotwise.text.formatting import COST_LABELS
from solver.model.result import Result

SHIFTS = "Added hours"


class SweepPoint(NamedTuple):
    percent: float  # of the capacity; 100 outside a sweep
    result: Result


class Case(NamedTuple):
    """A scenario with a plan that is up to date."""

    name: str
    changes: tuple[Change, ...]
    extra_cost: float
    result: Result

    @property
    def total(self) -> float:
        return self.result.cost.total + self.extra_cost

    @property
    def costs(self) -> dict[str, float]:
        cost = self.result.cost
        return {label: getattr(cost, kind) for kind, label in COST_LABELS.items()} | {SHIFTS: self.extra_cost}


Point = SweepPoint | Case
