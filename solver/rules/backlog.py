"""Lateness is a shortage, unless the item has a backlog cost: then only what is open at the end is."""

import numpy as np

from solver.mip.builder import COST, SHORTAGE, Builder
from solver.model.problem import Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.importance import counts_as_short, shortage_weights


class Backlog(Rule):
    name = "planned backlog"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, np.isfinite(problem.backlog_cost))

    def judge(self, ledger: Ledger) -> None:
        cost, may_wait = ledger.problem.backlog_cost, np.isfinite(ledger.problem.backlog_cost)
        ledger.short = ledger.late * counts_as_short(ledger.problem)
        ledger.shortage = float((ledger.problem.importance * ledger.short.sum(1)).sum())
        ledger.charge("backlog", cost[may_wait] * ledger.late[may_wait].sum(1))

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        may_wait = np.isfinite(mip.problem.backlog_cost)
        builder.minimise(SHORTAGE, shortage_weights(mip.problem), mip.late)
        builder.minimise(COST, mip.problem.backlog_cost[may_wait, None], mip.late[may_wait])
