"""An item's shortage counts by its importance. With an unmet cost, what stays open is paid for and is no shortage."""

import numpy as np

from solver.mip.builder import COST, Builder
from solver.model.problem import Bools, Floats, Instance, per_problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of


class Importance(Rule):
    name = "importance or unmet costs"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, (problem.importance != 1) | problem.may_lapse)

    def judge(self, ledger: Ledger) -> None:
        lapses = ledger.problem.may_lapse
        ledger.charge("backlog", ledger.problem.unmet_cost[lapses] * ledger.late[lapses, -1])

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        lapses = mip.problem.may_lapse
        builder.minimise(COST, mip.problem.unmet_cost[lapses], mip.late[lapses, -1])


def shortage_weights(problem: Instance) -> Floats:
    """Item x period: what a unit that is open at the period's end adds to the shortage."""
    return problem.importance[:, None] * counts_as_short(problem)


@per_problem
def counts_as_short(problem: Instance) -> Bools:
    counts = np.ones(problem.shape, bool)
    counts[np.isfinite(problem.backlog_cost), :-1] = counts[problem.may_lapse, -1] = False
    return counts
