"""A plan that a search has found for a variant, together with the changes that make that variant."""

import dataclasses
from collections.abc import Sequence

from lotwise.data.changes import Change, apply_changes
from lotwise.data.points import Case
from solver.model.instance import order_flows
from solver.model.result import Improvement, Result
from solver.model.ways import plan_by_item, plan_by_way
from solver.rules.evaluate import evaluate
from solver.run.plan_warnings import plan_warnings


def trial(name: str, present: Result, changes: Sequence[Change], found: Result) -> Case:
    """A plan that was `found` for some other problem, as a plan for the present one with these changes."""
    problem, model, extra_cost, _ = apply_changes(present.problem, present.model, changes)
    plan = plan_by_way(problem, found.plan)
    if found.evaluation.timetable:  # hours that were overtime may now be regular ones
        shared = slice(min(len(problem.resources), len(found.problem.resources)))
        hours = (found.problem.capacity + found.evaluation.overtime)[shared] - problem.capacity[shared]
        plan = dataclasses.replace(plan, overtime=(hours - order_flows(problem).above_capacity[shared]).clip(0))
    plan = plan_by_item(problem, plan)
    evaluation = evaluate(problem, model, plan)
    result = dataclasses.replace(
        found,
        problem=problem,
        given=None,
        plan=plan,
        evaluation=evaluation,
        status="feasible" if evaluation.feasible else "over-capacity",
        lower_bound=None,
        history=(Improvement(found.seconds, evaluation.cost.total, evaluation.shortage),),
        warnings=(*problem.warnings, *plan_warnings(problem, model, evaluation)),
    )
    return Case(name, tuple(changes), extra_cost, result)
