"""What a run hands back, while it goes and when it ends: plain data."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.evaluation import Cost, Evaluation
from solver.model.plan import Plan
from solver.model.problem import Instance, Problem


class Improvement(NamedTuple):
    seconds: float
    cost: float
    shortage: float


@dataclass(frozen=True, eq=False)
class Result:
    """The best plan of a run. Progress reports are results too, with `step` saying what the run is doing."""

    problem: Problem
    model: str
    method: str
    status: str  # optimal, feasible or over-capacity
    seconds: float
    plan: Plan = field(repr=False)
    evaluation: Evaluation = field(repr=False)
    lower_bound: float | None = None  # no plan that delivers as well as this one costs less
    history: tuple[Improvement, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()  # the problem's and the run's
    step: str = "Finished"
    spread: float | None = None  # how far from it the nearest other search of the whole plant ended, as a share
    least_shortage: float = 0.0  # no plan has less; 0 where nothing is proven
    given: Problem | None = field(default=None, repr=False)  # where `problem` is that one without its timetable

    @property
    def cost(self) -> Cost:
        return self.evaluation.cost

    @property
    def shortage(self) -> float:
        return self.evaluation.shortage

    @property
    def periods(self) -> tuple[str, ...]:
        return self.problem.periods


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A result for the solver's instance: by way, and without the hours of production orders."""

    problem: Instance
