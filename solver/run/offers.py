"""Passes plans between related problems, so that luck in one search does not pass for the effect of a change."""

import dataclasses
from collections.abc import Iterable, Sequence

import numpy as np

from solver.model.current import as_current, frozen_cells
from solver.model.demand_classes import demand_classes
from solver.model.instance import instance_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Improvement, Result
from solver.model.ways import plan_by_item, plan_by_way
from solver.rules.evaluate import evaluate
from solver.rules.production_orders import excess_hours
from solver.run.plan_warnings import plan_warnings
from solver.run.search import CLOSED_GAP


def same_layout(one: Problem, other: Problem) -> bool:
    """Whether a plan for one problem can be read as a plan for the other."""
    return one.items == other.items and one.periods == other.periods


def serves_as_well(result: Result, other: Result) -> bool:
    """Whether a plan fits and is no worse on any goal of service, so that the costs are comparable."""
    pairs = [
        (overload(result), overload(other)),
        (result.evaluation.overflow, other.evaluation.overflow),
        *zip(result.evaluation.days_late[-1:], other.evaluation.days_late[-1:], strict=False),
        *urgent_lateness(result, other).values(),
        *zip(result.evaluation.service[-2:], other.evaluation.service[-2:], strict=True),
    ]
    return result.evaluation.feasible and not _worse(pairs)


def overload(result: Result) -> float:
    """The hours that production orders need and cannot get."""
    return float(excess_hours(result.problem, result.model).sum())


def urgent_lateness(one: Result, other: Result) -> dict[float, tuple[float, float]]:
    """Both plans' lateness by priority, the highest first, for those that rank ahead of shortage in both."""
    mine, theirs = (
        dict(zip(demand_classes(instance_of(each.problem)).priority.tolist(), each.evaluation.urgent, strict=False))
        for each in (one, other)
    )
    return {priority: (mine[priority], theirs[priority]) for priority in mine if priority in theirs}


def differs(one: float, other: float) -> bool:
    """Whether two shortages differ by more than the solver's tolerances."""
    return abs(one - other) > 1e-4 + 1e-6 * max(one, other)


def offer(result: Result, donor: Result) -> Result:
    """`result` with the donor's plan if that is better for its own problem, else `result` itself."""
    if not same_layout(result.problem, donor.problem):
        return result
    rows, plan = instance_of(result.problem), plan_by_way(result.problem, donor.plan)
    # What the result has of the freeze stays, which is all but the lots that were released.
    held = frozen_cells(rows) & as_current(rows, plan_by_way(result.problem, result.plan).lots)
    if not as_current(rows, plan.lots)[held].all():
        return result
    if plan.carried.any() and not has_carryover(result.model):
        plan = dataclasses.replace(plan, setup=plan.lots > 0, carried=plan.carried & False)
    plan = plan if plan.starts is not None or not rows.days else dataclasses.replace(plan, starts=np.zeros((0, 4)))
    plan = plan_by_item(result.problem, plan)
    own, offered = result.evaluation, evaluate(result.problem, result.model, plan)
    # A capacity-blind rule may be over capacity in both plans; no other broken rule is ever passed on.
    if not all(violation.of_capacity for violation in offered.violations) or own.beats(offered):
        return result
    cost = offered.cost.total
    if not offered.beats(own) and offered.objective >= own.objective:
        return result
    # A bound is for plans that do as well on every goal, and says nothing of one that trades a later for an earlier.
    covered = own.feasible and not _worse(zip(offered.service_beside(own), own.service_beside(offered), strict=True))
    bound = min(result.lower_bound, cost) if covered and result.lower_bound is not None else None
    closed = (
        bound is not None
        and bound >= offered.objective * (1 - CLOSED_GAP)
        and not any((*offered.service, *offered.days_late))
    )
    proven = closed or (covered and result.status == "optimal")
    before, after = (plan_warnings(result.problem, result.model, each) for each in (own, offered))
    return dataclasses.replace(
        result,
        plan=plan,
        evaluation=offered,
        method=donor.method,
        status="over-capacity" if offered.violations else "optimal" if proven else "feasible",
        lower_bound=bound,
        history=(*result.history, Improvement(result.seconds, cost, offered.shortage)),
        warnings=(*(warning for warning in result.warnings if warning not in before), *after),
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


def _worse(pairs: Iterable[tuple[float, float]]) -> bool:
    return any(mine > theirs and differs(mine, theirs) for mine, theirs in pairs)
