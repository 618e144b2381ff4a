"""The finished runs as figures: each policy's mean and range, and how far their difference can be trusted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotwise.risk.weeks.game import Played
from lotwise.risk.weeks.policies import ErpRule
from lotwise.risk.weeks.terms import Terms
from lotwise.text.formatting import cost_labels
from solver.model.problem import Floats, Problem

POLICIES = ("Lotwise", "ERP rule")
_CONFIDENCE = 0.95


class Figure(NamedTuple):
    label: str
    values: Floats  # policy x run

    @property
    def difference(self) -> float:
        """Lotwise's mean less the rule's."""
        return float((self.values[0] - self.values[1]).mean())

    @property
    def margin(self) -> float:
        """Half the confidence interval of the difference, which is taken run by run. One run gives none."""
        from scipy.special import stdtrit  # slow to import

        if (runs := self.values.shape[1]) < 2:
            return np.inf
        return float(stdtrit(runs - 1, (1 + _CONFIDENCE) / 2) * np.diff(self.values, axis=0).std(ddof=1) / runs**0.5)

    @property
    def is_same(self) -> bool:
        return bool(np.allclose(self.values[0], self.values[1], rtol=1e-7, atol=1e-6))

    @property
    def is_noise(self) -> bool:
        return self.is_same or abs(self.difference) <= self.margin


@dataclass(frozen=True, eq=False)
class Outcome:
    problem: Problem
    model: str
    terms: Terms
    rule: ErpRule
    runs: Mapping[int, tuple[Played, ...]]  # by number, in order; at least one

    def of(self, figure: Callable[[Played], float | Floats]) -> Floats:
        """Policy x run, and x item for a figure by item."""
        return np.array([[figure(run[policy]) for run in self.runs.values()] for policy in range(len(POLICIES))], float)

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The cost, its parts, and then the rest. A part that neither policy ever has is left out."""
        costs = [played.cost for run in self.runs.values() for played in run]
        parts = {kind: (label, self._cost(kind)) for kind, label in cost_labels(*costs).items()}
        parts["still_to_make"] = "Open at the end, still to make", self.of(lambda played: played.still_to_make)
        parts["stock_left"] = "Credit for stock left", self.of(lambda played: 0 - played.stock_left)
        demand, on_time = self.of(lambda played: played.demand.sum()), self.of(lambda played: played.on_time.sum())
        found = {
            "cost": ("Total cost", self.of(lambda played: played.settled)),
            **{f"{kind}_cost": part for kind, part in parts.items() if part[1].any()},
            "on_time": ("Units on time, of 100", _per_hundred(on_time, demand)),
            "still_open": ("Units open at the end", self.of(lambda played: played.still_open)),
            "overtime_hours": ("Overtime (h)", self.of(lambda played: played.overtime)),
            "changes": ("Changes to the plan", self.of(lambda played: played.changes)),
        }
        if self.problem.stores:
            found["overflow"] = "Overflow of stores", self.of(lambda played: played.overflow)
        return {name: Figure(*figure) for name, figure in found.items()}

    def on_time_by_item(self) -> tuple[Floats, Floats]:
        """Over all runs together: each item's demand, and policy x item the units of 100 that were on time."""
        demand = self.of(lambda played: played.demand).sum(1)
        return demand[0], _per_hundred(self.of(lambda played: played.on_time).sum(1), demand)

    def _cost(self, kind: str) -> Floats:
        return self.of(lambda played: getattr(played.cost, kind))


def _per_hundred(on_time: Floats, demand: Floats) -> Floats:
    return 100 * np.divide(on_time, demand, np.ones(demand.shape), where=demand > 0)
