"""A resource's setup hours also load its crew. A pool of people has hours, but holds no setup."""

import numpy as np

from solver.model.problem import Floats, Problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Rule, first_of


class Crews(Rule):
    name = "crews"

    def user(self, problem: Problem, model: str) -> str | None:
        return first_of(problem.resources, (problem.setup_crew >= 0) | (problem.holds != problem.uses).any(1))

    def judge(self, ledger: Ledger) -> None:
        ledger.setup_time = with_crews(ledger.problem, ledger.setup_time)


def with_crews(problem: Problem, setup_hours: Floats) -> Floats:
    """By resource: its own setup hours, and those of the resources that it serves."""
    total, served = setup_hours.copy(), problem.setup_crew >= 0
    np.add.at(total, problem.setup_crew[served], setup_hours[served])
    return total
