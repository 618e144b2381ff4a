"""A resource's setup hours also load its crew. A pool of people has hours, but holds no setup."""

import numpy as np

from solver.mip.builder import Builder
from solver.model.flows import with_crews
from solver.model.problem import Instance, Ints
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.changeovers import has_changeovers


class Crews(Rule):
    name = "crews"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.resources, (problem.setup_crew >= 0) | (problem.holds != problem.uses).any(1))

    def judge(self, ledger: Ledger) -> None:
        ledger.setup_time = with_crews(ledger.problem, ledger.setup_time)


def add_setup_hours(mip: Decisions, builder: Builder, rows: Ints) -> None:
    """To rows by resource and period, those of crews included."""
    problem, sequenced = mip.problem, has_changeovers(mip.problem)
    fixed = with_crews(problem, problem.setup_time * ~sequenced[:, None])
    resource, way = np.nonzero(fixed)
    builder.add(rows[resource], fixed[resource, way, None], mip.setup[way])
    if sequenced.any():
        served = problem.setup_crew >= 0
        builder.add(rows, 1, mip.changeover_hours)
        builder.add(rows[problem.setup_crew[served]], 1, mip.changeover_hours[served])
