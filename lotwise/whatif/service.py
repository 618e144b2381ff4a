"""The price of service: one problem planned at several target fill rates."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from lotwise.data.findings import control
from lotwise.data.points import SweepPoint
from lotwise.data.tables import Tables
from lotwise.reading.item_figures import item_figures, with_item_figures
from lotwise.whatif.sweep import MOST_POINTS, Series, plan_series
from solver.model.problem import Problem, ProblemError
from solver.model.result import Result
from solver.model.uncertainty import is_uncertain
from solver.rules.evaluate import evaluate

USUAL_RATES = (90.0, 93.0, 95.0, 97.0, 98.0, 99.0, 99.5)


def service_sweep(problem: Problem, percents: Sequence[float] = USUAL_RATES, **options: Any) -> list[SweepPoint]:
    """A plan per target, which holds for every item with a forecast error. `options` are those of `sweep`."""
    if not is_uncertain(problem).any():
        remedy = f"Enter forecast_error in Items, or set {control('forecast_error', 'PERCENT')}."
        raise ProblemError(f"No item with demand has a forecast error, so service has no price. {remedy}")
    if not (0 < len(percents) <= MOST_POINTS and all(1 < percent <= 100 for percent in percents)):
        raise ProblemError(f"Give 1 to {MOST_POINTS} fill rates in percent, up to 100, such as 95, 97 and 99.")
    problems = {percent: problem.replace(fill_rate=percent * is_uncertain(problem)) for percent in percents}
    return plan_series(Series("fill rate", problems, lambda point, _: point.result), percents, **options)


def is_for(point: SweepPoint, problem: Problem, model: str) -> bool:
    """Whether the point was planned for this data, whatever its targets."""
    return point.result.model == model and point.result.problem.replace(fill_rate=0) == problem.replace(fill_rate=0)


def with_one_target(tables: Tables, percent: float) -> Tables:
    """It takes the place of the items' own."""
    emptied = with_item_figures(tables, "fill_rate", dict.fromkeys(item_figures(tables, "fill_rate")))
    return dataclasses.replace(emptied, fill_rate=percent)


def as_plan_for(problem: Problem, result: Result) -> Result:
    """A point's plan, for the data once that has the point's target."""
    own = [warning for warning in result.warnings if warning not in result.problem.warnings]
    evaluation = evaluate(problem, result.model, result.plan)
    return dataclasses.replace(result, problem=problem, evaluation=evaluation, warnings=(*problem.warnings, *own))
