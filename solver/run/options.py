"""What a caller can choose about a run."""

from dataclasses import dataclass

from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import ProblemError

DEFAULT_SECONDS = 10.0
FORMULATIONS = ("standard", "plant-location")
VARIANTS = (1, 2, 3, 4)


@dataclass(frozen=True)
class Options:
    """The arguments of `solve`, checked. `time_limit` is infinite where only `iterations` ends the run."""

    model: str
    time_limit: float
    iterations: int | None
    seed: int
    threads: int
    start: Plan | None
    variant: int
    formulation: str
    engine: str
    wait_for_compiler: bool = False

    def __post_init__(self) -> None:
        require_choice("model", self.model, MODELS)
        require_choice("formulation", self.formulation, FORMULATIONS)
        require_choice("variant", self.variant, VARIANTS)
        if not self.time_limit > 0:
            raise ProblemError("The time limit must be above 0 seconds.")
        if self.iterations is not None and self.iterations < 1:
            raise ProblemError("The number of iterations must be at least 1.")
        if self.threads < 1:
            raise ProblemError("The number of threads must be at least 1.")
        if self.seed < 0:
            raise ProblemError("The seed must be 0 or more.")


def require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ProblemError(f"There is no {name} '{value}': choose from {', '.join(map(str, choices))}.")
