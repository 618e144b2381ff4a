"""On a resource with changeovers, a setup's time and cost depend on the item before it."""

import numpy as np

from solver.model.changeovers import changeovers_of
from solver.model.problem import Problem
from solver.model.records import STEP, records
from solver.model.sequence import sequence_of
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Rule, first_of

_NO_SEQUENCE = records(STEP)


class Changeovers(Rule):
    name = "changeovers"

    def user(self, problem: Problem, model: str) -> str | None:
        return first_of(problem.resources, changeovers_of(problem).sequenced) if len(problem.changeovers) else None

    def judge(self, ledger: Ledger) -> None:
        ledger.sequence = _NO_SEQUENCE
        if len(ledger.problem.changeovers):
            steps = ledger.sequence = sequence_of(ledger.problem, ledger.model, ledger.plan)
            ledger.setup_time[changeovers_of(ledger.problem).sequenced] = 0
            np.add.at(ledger.setup_time, (steps["resource"], steps["period"]), steps["hours"])
            ledger.charge("setup", steps["cost"])
