"""In small buckets a resource changes over at most once a period."""

import numpy as np

from solver.mip.builder import Builder
from solver.model.flows import time_of
from solver.model.models import has_small_buckets
from solver.model.problem import Problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule


class SmallBuckets(Rule):
    name = "small buckets"

    def user(self, problem: Problem, model: str) -> str | None:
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
