"""From a rule's lots to a plan."""

import numpy as np

from solver.first_plans.fit import fit
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.rules.evaluate import evaluate
from solver.run.search import Search


def plan_without_capacity(problem: Problem, lots: Floats) -> Plan:
    """The lots as they are, or delayed where they would be ahead of their components."""
    plan = Plan.from_lots(lots)
    return plan if evaluate(problem, "mlls", plan).feasible else fit(problem, "mlls", lots)


def warn_of_backlog(search: Search) -> None:
    if np.isfinite(search.problem.backlog_cost).any():
        search.warn("This method never delivers late on purpose, even where a backlog would be cheaper.")
