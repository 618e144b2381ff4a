"""Prices the current plan as it stands, with no search."""

from typing import NamedTuple

import numpy as np

from solver.first_plans.runnable import clear_of_orders, in_current_order, untimed
from solver.formulation.setups import with_best_setups
from solver.model.current import current_order, has_current
from solver.model.evaluation import Evaluation, Violation
from solver.model.instance import instance_of
from solver.model.models import MODELS, gives_timetable, usual_model
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate
from solver.rules.stock import ARRIVES_TOO_LATE
from solver.run.options import require_choice
from solver.run.plan_warnings import plan_warnings
from solver.steady.disposals import with_best_disposals
from solver.timetable.calendar import by_period, without_timetable

_MOST_LOTS = 6_000  # counted rather than timed, so that the same plan gets the same price
_SECONDS = 5  # only for plans that break limits on many resources, or are unusually hard


class Priced(NamedTuple):
    plan: Plan
    evaluation: Evaluation
    broken: tuple[str, ...]  # a sentence for each rule that the plan breaks
    warnings: tuple[str, ...]  # on production orders, missed targets, and lots that the horizon is too short to show


def price(problem: Problem, model: str | None = None) -> Priced:
    """The current lots with the best setups that they allow, in their running order or, with none given, a good one.

    Nothing is made after the current plan's last period.
    """
    require_choice("model", model := model or usual_model(problem), MODELS)
    if not has_current(problem):
        raise ProblemError("There is no current plan to price: give a list of its lots.")
    problem = problem if gives_timetable(model, "auto") else without_timetable(problem)
    rows = by_period(timed := instance_of(problem))
    plan = with_best_setups(
        rows, model, np.nan_to_num(rows.current_lots), _SECONDS, _MOST_LOTS, order=current_order(rows)
    )
    plan = with_best_disposals(rows, model, plan, _SECONDS)
    plans = [in_current_order(timed, clear_of_orders(timed, plan))] if timed.days else [plan]
    plans += [untimed(plans[0])] if timed.days and not evaluate(timed, model, plans[0]).timetable else []
    plan = plan_by_item(problem, plans[-1])
    evaluation = evaluate(problem, model, plan)
    beyond = [found for found in evaluation.violations if found.message.endswith(ARRIVES_TOO_LATE)]
    broken = tuple(_in_words(found) for found in evaluation.violations if found not in beyond)
    return Priced(plan, evaluation, broken, (*map(_in_words, beyond), *plan_warnings(problem, model, evaluation)))


def _in_words(violation: Violation) -> str:
    others = violation.places - 1
    return violation.message + (f" The same holds in {others:,} more place{'s' * (others > 1)}." if others else "")
