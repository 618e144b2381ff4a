"""A lot needs a setup in its period, or a carried one. In small buckets a resource changes over once a period."""

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder
from solver.model.flows import time_of
from solver.model.models import has_small_buckets
from solver.model.problem import Instance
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


class SmallBuckets(Rule):
    name = "small buckets"

    def user(self, problem: Instance, model: str) -> str | None:
        return model if has_small_buckets(model) else None

    def judge(self, ledger: Ledger) -> None:
        if has_small_buckets(ledger.model):
            twice = time_of(ledger.problem.holds, ledger.plan.setup) > (ledger.problem.outside_setups == 0)
            ledger.forbid_on_resource("{} changes over more than once in {}.", twice, of_capacity=True)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        if has_small_buckets(mip.model):
            resource, item = np.nonzero(mip.problem.holds)
            free = mip.problem.outside_setups == 0
            builder.add(builder.rows(np.ones(free.shape, bool), upper=free)[resource], 1, mip.setup[item])
