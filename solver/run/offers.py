"""Passes plans between related problems, so that luck in one search does not pass for the effect of a change."""

import dataclasses
from collections.abc import Sequence

from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Improvement, Result
from solver.rules.evaluate import evaluate
from solver.run.search import CLOSED_GAP


def same_layout(one: Problem, other: Problem) -> bool:
    """Whether a plan for one problem can be read as a plan for the other."""
    return one.items == other.items and one.periods == other.periods


def serves_as_well(result: Result, other: Result) -> bool:
    """Whether a plan fits and is no worse on shortage and safety stock, so that the costs are comparable."""
    pairs = zip(result.evaluation.service[-2:], other.evaluation.service[-2:], strict=True)
    return result.evaluation.feasible and not any(mine > theirs and differs(mine, theirs) for mine, theirs in pairs)


def differs(one: float, other: float) -> bool:
    """Whether two shortages differ by more than the solver's tolerances."""
    return abs(one - other) > 1e-4 + 1e-6 * max(one, other)


def offer(result: Result, donor: Result) -> Result:
    """`result` with the donor's plan if that is better for its own problem, else `result` itself."""
    if not same_layout(result.problem, donor.problem):
        return result
    plan = donor.plan
    if plan.carried.any() and not has_carryover(result.model):
        plan = Plan.from_lots(plan.lots)
    own, offered = result.evaluation, evaluate(result.problem, result.model, plan)
    # A capacity-blind rule may be over capacity in both plans; no other broken rule is ever passed on.
    if not all(violation.of_capacity for violation in offered.violations) or own.beats(offered):
        return result
    cost = offered.cost.total
    if not offered.beats(own) and cost >= own.cost.total:
        return result
    bound = None if result.lower_bound is None or not own.feasible else min(result.lower_bound, cost)
    closed = bound is not None and bound >= cost * (1 - CLOSED_GAP) and not (offered.shortage or offered.shortfall)
    proven = closed or result.status == "optimal"
    return dataclasses.replace(
        result,
        plan=plan,
        evaluation=offered,
        method=donor.method,
        status="over-capacity" if offered.violations else "optimal" if proven else "feasible",
        lower_bound=bound,
        history=(*result.history, Improvement(result.seconds, cost, offered.shortage)),
    )


def exchange(results: Sequence[Result]) -> list[Result]:
    """Each result with the best of all their plans. One that gains nothing is returned as it is."""
    best = list(results)
    for position, own in enumerate(results):
        for donor in results:
            if donor is not own:
                best[position] = offer(best[position], donor)
    return best


def best_start(problem: Problem, model: str, donors: Sequence[Result]) -> Plan | None:
    """The donors' plan that does best on this problem; the first, for the solver to repair, if none keeps its rules."""
    best = None
    for donor in donors:
        if same_layout(problem, donor.problem):
            evaluation = evaluate(problem, model, donor.plan)
            if best is None or (evaluation.feasible and evaluation.beats(best[1])):
                best = donor.plan, evaluation
    return best[0] if best else None
