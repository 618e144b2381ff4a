"""Plans for several variants of one problem, made by one background run. Each travels with its changes."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from lotwise.data.changes import Change, apply_changes, changes_from_json, changes_to_json
from lotwise.data.points import SweepPoint
from lotwise.reports.comparisons.comparison import Case
from solver.model.result import Improvement, Result
from solver.model.ways import plan_by_item, plan_by_way
from solver.rules.evaluate import evaluate
from solver.run.plan_warnings import plan_warnings

_KEY = "trial"


def trial(name: str, present: Result, changes: Sequence[Change], found: Result) -> Case:
    """A plan that was `found` for some other problem, as a plan for the present one with these changes."""
    problem, model, extra_cost, _ = apply_changes(present.problem, present.model, changes)
    plan = plan_by_item(problem, plan_by_way(problem, found.plan))
    evaluation = evaluate(problem, model, plan)
    result = dataclasses.replace(
        found,
        problem=problem,
        plan=plan,
        evaluation=evaluation,
        status="feasible" if evaluation.feasible else "over-capacity",
        lower_bound=None,
        history=(Improvement(found.seconds, evaluation.cost.total, evaluation.shortage),),
        warnings=(*problem.warnings, *plan_warnings(problem, model, evaluation)),
    )
    return Case(name, tuple(changes), extra_cost, result)


def as_task(
    search: Callable[..., list[Case]], on_progress: Callable[[list[SweepPoint]], None], **arguments: Any
) -> list[SweepPoint]:
    """Runs a search for a worker. `cases_of` reads its points."""
    del arguments["problem"], arguments["model"]  # they are those of the plan that it starts from
    return _points(search(on_progress=lambda cases: on_progress(_points(cases)), **arguments))


def cases_of(points: Sequence[SweepPoint]) -> list[Case]:
    marks = [(point.result.problem.provenance[_KEY], point.result) for point in points]
    return [Case(name, changes_from_json(changes), extra_cost, result) for (name, changes, extra_cost), result in marks]


def _points(cases: Sequence[Case]) -> list[SweepPoint]:
    points = []
    for name, changes, extra_cost, result in cases:
        provenance = {**result.problem.provenance, _KEY: [name, changes_to_json(changes), extra_cost]}
        points.append(
            SweepPoint(100, dataclasses.replace(result, problem=result.problem.replace(provenance=provenance)))
        )
    return points
