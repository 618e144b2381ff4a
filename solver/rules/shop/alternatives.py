"""Each way to make an item has its own lots, an extra cost per unit, and a least lot after a setup."""

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder
from solver.model.problem import Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of


class Alternatives(Rule):
    name = "alternatives"

    def user(self, problem: Instance, model: str) -> str | None:
        own = (problem.supplies >= 0) | (problem.extra_cost + problem.min_after_setup > 0)
        return first_of(problem.items, np.isin(np.arange(len(own)), problem.product[own]))

    def judge(self, ledger: Ledger) -> None:
        problem, plan = ledger.problem, ledger.plan
        if problem.extra_cost.any():
            ledger.charge("production", problem.extra_cost * plan.lots.sum(1))
        if problem.min_after_setup.any():
            too_small = plan.setup & (plan.lots < problem.min_after_setup[:, None] * (1 - 1e-7))
            ledger.forbid("The lot of {} in {} is below its minimum after a setup.", too_small)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        extra, least = mip.problem.extra_cost[:, None], mip.problem.min_after_setup[:, None]
        if extra.any():
            builder.minimise(COST, extra, mip.lot)
        if least.any():
            builder.rows((mip.setup != ABSENT) & (least > 0), (1, mip.lot), (-least, mip.setup), lower=0)
