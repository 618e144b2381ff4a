"""What a plan comes to: stock, load, lateness, cost and broken rules."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from solver.model.problem import Floats


class Cost(NamedTuple):
    total: float
    setup: float
    holding: float
    overtime: float
    backlog: float


class Violation(NamedTuple):
    """A broken rule: `message` names the first of its `places`."""

    message: str
    places: int
    of_capacity: bool


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Arrays are item x period or resource x period."""

    arrivals: Floats  # lots by the period in which they arrive, without receipts
    usage: Floats  # consumed by parents
    delivered: Floats
    stock: Floats  # closing
    late: Floats  # demand still open at the period's end
    short: Floats  # the part of `late` that counts as shortage
    below_safety: Floats
    run_time: Floats
    setup_time: Floats
    above_capacity: Floats  # the hours beyond the regular ones, also in a model that charges nothing for them
    overtime: Floats
    cost: Cost
    urgent: tuple[float, ...]  # the lateness of each priority but the lowest, the highest first
    shortage: float
    shortfall: float  # unit-periods below safety stock
    violations: tuple[Violation, ...]
    changes: int = 0  # from the current plan
    change_charge: float = 0.0  # what the search counts for them; it is in no cost

    @property
    def load(self) -> Floats:
        return self.run_time + self.setup_time

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def service(self) -> tuple[float, ...]:
        """The goals that come before cost, in their order."""
        return *self.urgent, self.shortage, self.shortfall

    @property
    def objective(self) -> float:
        """The last goal: cost, and the charge for changes."""
        return self.cost.total + self.change_charge

    @property
    def rank(self) -> tuple[float, ...]:
        return *self.service, self.objective

    @property
    def shortage_limit(self) -> float:
        """The most shortage that a better plan can have."""
        return math.inf if any(self.urgent) else self.shortage

    def beats(self, other: Evaluation) -> bool:
        """Keeping the rules comes first, then each goal of service, then cost. Rounding noise is a tie."""
        if self.feasible != other.feasible:
            return self.feasible
        for mine, theirs, tie in zip(self.rank, other.rank, (*[1e-7] * len(self.service), 1e-10), strict=True):
            if abs(mine - theirs) > 1e-6 + tie * theirs:
                return mine < theirs
        return False
