"""The resource that a form offers first."""

from lotwise.reports.load import busiest_first
from lotwise.ui.common import workspace
from solver.first_plans.rough_cut import tightest_first
from solver.model.problem import Problem


def usual_resource(problem: Problem) -> int:
    """The busiest in the open scenario's plan. Without a plan for these resources, the one that demand fills most."""
    scenario = workspace.current()
    plan = workspace.plan(scenario) if scenario else None
    return (busiest_first(plan) if plan and plan.problem.resources == problem.resources else tightest_first(problem))[0]
