"""On a resource with changeovers, a setup's time and cost depend on the item before it.

Its part of the MIP is in `sequencing`.
"""

import numpy as np

from solver.model.changeovers import changeovers_of, sequence_of
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, per_problem
from solver.model.records import STEP, records
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Rule, first_of

_NO_SEQUENCE = records(STEP)


class Changeovers(Rule):
    name = "changeovers"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.resources, changeovers_of(problem).sequenced) if len(problem.changeovers) else None

    def judge(self, ledger: Ledger) -> None:
        ledger.sequence = _NO_SEQUENCE
        if len(ledger.problem.changeovers):
            steps = ledger.sequence = sequence_of(ledger.problem, ledger.model, ledger.plan)
            ledger.setup_time[changeovers_of(ledger.problem).sequenced] = 0
            np.add.at(ledger.setup_time, (steps["resource"], steps["period"]), steps["hours"])
            ledger.charge("setup", steps["cost"])

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        if not len(steps := evaluation.sequence):
            return {}
        hours, cost = np.zeros((2, *problem.capacity.shape))
        np.add.at(hours, (steps["resource"], steps["period"]), steps["hours"])
        np.add.at(cost, (steps["resource"], steps["period"]), steps["cost"])
        return {"changeover_hours": hours, "changeover_cost": cost}


@per_problem
def has_changeovers(problem: Instance) -> Bools:
    """By resource."""
    return changeovers_of(problem).sequenced if len(problem.changeovers) else np.zeros(len(problem.resources), bool)


def is_in_sequence(problem: Instance) -> Bools:
    """By way: whether it runs on a resource with changeovers, where even a setup with no lot can be of use."""
    return problem.uses[has_changeovers(problem)].sum(0) > 0


def shortest_setups(problem: Instance) -> Floats:
    """Resource x way: the hours that no setup undercuts."""
    hours = problem.setup_time.copy()
    for resource in np.flatnonzero(has_changeovers(problem)):
        table, ways = changeovers_of(problem), problem.uses[resource]
        size = table.size[resource]
        times = table.time[table.first[resource] :][: size**2].reshape(size, size)
        least = np.where(times < 0, np.inf, times).min(0, initial=np.inf)
        hours[resource, ways] = np.minimum(hours[resource, ways], least[table.kind[resource, ways]])
    return hours
