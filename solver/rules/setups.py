"""A lot needs a setup in its period, or a carried one."""

from solver.mip.builder import ABSENT, COST, Builder
from solver.model.flows import time_of
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule


class Setups(Rule):
    name = "setups"

    def judge(self, ledger: Ledger) -> None:
        plan = ledger.plan
        ledger.setup_time = time_of(ledger.problem.setup_time, plan.setup)
        ledger.charge("setup", ledger.problem.setup_cost * plan.setup.sum(1))
        ledger.forbid("{} is made in {} without a setup.", (plan.lots > 0) & ~(plan.setup | plan.carried))

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        largest = mip.largest_lot
        builder.rows(mip.lot != ABSENT, (1, mip.lot), (-largest, mip.setup), (-largest, mip.carried), upper=0)
        builder.minimise(COST, mip.problem.setup_cost[:, None], mip.setup)
