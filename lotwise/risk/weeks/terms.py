"""What the planner can choose about playing the weeks forward."""

import math
from dataclasses import dataclass, replace

from lotwise.risk.variation import Variation
from lotwise.text.formatting import listing
from solver.first_plans.erp.rules import rule_names
from solver.model.problem import Problem, ProblemError
from solver.search.schedule.jobs import SECONDS_PER_ITERATION

MOST_RUNS = 1000
_ITERATIONS = (125, 250, 500, 1000, 2000)  # a re-plan starts from the last plan, so a short search will do
_CELLS_PER_ITERATION = 6
_START_SECONDS, _PERIOD_SECONDS, _CELL_SECONDS = 3.0, 0.05, 1e-3  # beside the search, measured once


@dataclass(frozen=True)
class Terms:
    variation: Variation = Variation()  # only its seed and forecast error count
    runs: int = 20
    periods: int | None = None  # to play; None: all
    frozen: int = 0
    change_cost: float | None = None  # None: the usual one
    rule: str | None = None  # the ERP's; None: its best
    method: str = "auto"
    iterations: int | None = None  # of each re-plan; None: by the plant's size

    def periods_in(self, problem: Problem) -> int:
        return len(problem.periods) if self.periods is None else self.periods

    def iterations_for(self, problem: Problem) -> int:
        usual = next(
            (each for each in _ITERATIONS if each * _CELLS_PER_ITERATION >= problem.demand.size), _ITERATIONS[-1]
        )
        return usual if self.iterations is None else self.iterations

    def seconds_for(self, problem: Problem, slots: int) -> float:
        """A rough estimate, for so many runs at once."""
        search = self.iterations_for(problem) * SECONDS_PER_ITERATION
        each = search + _PERIOD_SECONDS + _CELL_SECONDS * problem.demand.size
        return _START_SECONDS + math.ceil(self.runs / slots) * self.periods_in(problem) * each

    def checked(self, problem: Problem) -> "Terms":
        """With the rule spelt as it is listed."""
        if not 1 <= self.runs <= MOST_RUNS:
            raise ProblemError(f"The number of runs must be from 1 to {MOST_RUNS:,}, not {self.runs:,}.")
        if not 1 <= self.periods_in(problem) <= len(problem.periods):
            raise ProblemError(f"The periods to play must be from 1 to {len(problem.periods)}, not {self.periods}.")
        if self.frozen < 0 or not 0 <= (self.change_cost or 0) < math.inf:
            raise ProblemError("The frozen periods and the change cost must be numbers of 0 or more.")
        if self.iterations_for(problem) < 1:
            raise ProblemError("The number of iterations must be at least 1.")
        if not problem.demand.any():
            raise ProblemError("There is no demand in the horizon, so there are no weeks to play.")
        rules = {name.casefold(): name for name in rule_names(problem)}
        if self.rule is not None and self.rule.casefold() not in rules:
            known = listing([f"'{name}'" for name in rules.values()], len(rules))
            raise ProblemError(f"There is no ERP rule '{self.rule}' for this horizon. There are {known}.")
        return replace(self, rule=self.rule and rules[self.rule.casefold()])
