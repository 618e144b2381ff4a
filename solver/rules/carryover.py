"""A resource may carry one setup into the next period, and through it if nothing else is set up then."""

import numpy as np

from solver.mip.builder import ABSENT, Builder, shifted
from solver.model.evaluation import Evaluation
from solver.model.flows import time_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule


class Carryover(Rule):
    name = "setup carryover"

    def user(self, problem: Instance, model: str) -> str | None:
        return model if has_carryover(model) else None

    def judge(self, ledger: Ledger) -> None:
        problem, setup, carried = ledger.problem, ledger.plan.setup, ledger.plan.carried
        if not carried.any():
            return
        ready_before = np.column_stack([problem.starts_set_up, (setup | carried)[:, :-1]])
        ledger.forbid("{} is both set up and carried in {}.", setup & carried)
        ledger.forbid("{} has no setup to carry into {}.", carried & ~(ready_before & can_carry(problem, ledger.model)))
        through = time_of(problem.holds, carried[:, :-1] & carried[:, 1:]) > 0
        changed = (time_of(problem.holds, setup) + problem.outside_setups)[:, :-1] > 0
        ledger.forbid_on_resource("{} carries two setups into {}.", time_of(problem.holds, carried) > 1)
        ledger.forbid_on_resource(
            "{} carries a setup through {} although another item is set up then.", through & changed
        )

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        if not has_carryover(mip.model):
            return
        setup, carried, (resource, item) = mip.setup, mip.carried, np.nonzero(mip.problem.holds)
        grid = np.ones(mip.problem.capacity.shape, bool)
        builder.add(builder.rows(grid, upper=1)[resource], 1, carried[item])
        builder.rows(carried != ABSENT, (1, setup), (1, carried), upper=1)
        later = (carried != ABSENT) & (np.arange(carried.shape[1]) > 0)
        builder.rows(later, (1, carried), (-1, shifted(setup, 1)), (-1, shifted(carried, 1)), upper=0)
        # A setup passes through a period only if nothing is set up on the resource in it. `carried out - setup`
        # is 1 just for such a pass, which is tighter than the usual `carried in + carried out - 1`.
        alone = mip.problem.outside_setups == 0
        undisturbed = builder.variables("undisturbed", grid, upper=alone, tie="resource")[resource]
        routed = np.ones(undisturbed.shape, bool)
        builder.rows(routed, (1, setup[item]), (1, undisturbed), upper=1)
        builder.rows(routed, (1, shifted(carried, -1)[item]), (-1, setup[item]), (-1, undisturbed), upper=0)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"undisturbed": time_of(problem.holds, plan.setup) + problem.outside_setups == 0}


def can_carry(problem: Instance, model: str) -> Bools:
    """Item x period: whether some plan could carry the item's setup into the period."""
    possible = np.zeros(problem.shape, bool)
    if has_carryover(model):
        possible[:, 0], possible[:, 1:] = problem.starts_set_up, problem.holds.sum(0)[:, None] > 0
    return possible
