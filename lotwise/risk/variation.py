"""What varies in a simulation, and by how much."""

import math
from dataclasses import dataclass

import numpy as np

from solver.model.problem import Floats, Problem, ProblemError

USUAL_FORECAST_ERROR = 20.0  # stands in where neither the data nor the planner names one
USUAL_DRAWS, MOST_DRAWS = 1_000, 1_000_000
_MOST = {"forecast_error": 1000, "yield_loss": 100, "setup_spread": 1000, "breakdowns": 100, "breakdown_length": 100}


@dataclass(frozen=True)
class Variation:
    """All but the seed and the reaction time are in percent."""

    seed: int = 0
    forecast_error: float | None = None  # of every item; None leaves each its own
    yield_loss: float = 0.0  # of a lot, on average
    setup_spread: float = 0.0  # the standard deviation of a setup's time
    breakdowns: float = 0.0  # the chance of one, for each resource and period
    breakdown_length: float = 20.0  # of the period's regular hours, on average
    reaction_time: int | None = None  # None leaves the plan its own

    def __post_init__(self) -> None:
        if self.reaction_time is not None and self.reaction_time < 1:
            raise ProblemError("The reaction time must be at least one period.")
        for name, most in _MOST.items():
            value = getattr(self, name) or 0
            if not (math.isfinite(value) and 0 <= value <= most):
                raise ProblemError(f"The {name.replace('_', ' ')} must be from 0 to {most} percent, not {value:g}.")

    def errors(self, problem: Problem) -> Floats:
        """Each item's forecast error."""
        if self.forecast_error is None:
            return problem.forecast_error
        return np.full(len(problem.items), float(self.forecast_error))
