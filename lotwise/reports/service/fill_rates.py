"""A plan's fill rates against their targets, in words."""

import numpy as np

from lotwise.text.formatting import count, listing, number
from solver.model.evaluation import Evaluation
from solver.model.problem import Floats, Problem
from solver.model.uncertainty import (
    Surprises,
    expected_misses,
    has_target,
    is_uncertain,
    rate_text,
    reaction_time_of,
    surprises_of,
)
from solver.run.plan_warnings import missed_items

_ROUNDING = 1e-6


def overall_rate(problem: Problem, evaluation: Evaluation) -> float:
    """Of all units of the items with a forecast error, in percent."""
    items = is_uncertain(problem)
    return float(np.average(evaluation.fill_rates[items], weights=surprises_of(problem).forecast[items].sum(1)))


def rate_with(problem: Problem, item: int, level: Floats) -> float:
    """The item's fill rate if its closing stock less its backlog were `level`."""
    surprises = Surprises(*(each[item] for each in surprises_of(problem)))
    return float(100 * (1 - expected_misses(surprises, level).sum() / surprises.forecast.sum()))


def would_miss(problem: Problem, item: int, now: Floats, then: Floats) -> str:
    """What would become of the item's target at another level. Nothing where it would hold, or be no further off."""
    if not has_target(problem)[item]:
        return ""
    rate, target = rate_with(problem, item, then), problem.fill_rate[item]
    if rate >= min(target, rate_with(problem, item, now)) - _ROUNDING:
        return ""
    return f"{rate_text(rate)} of 100 units would ship on time, against a target of {number(target)}"


def missed_sentence(problem: Problem, evaluation: Evaluation) -> str:
    """The furthest from its target first. Nothing where all are reached."""
    if not (missed := missed_items(problem, evaluation)):
        return ""
    each = [
        f"{problem.items[item]} ({rate_text(evaluation.fill_rates[item])} instead of {number(problem.fill_rate[item])})"
        for item in missed
    ]
    return (
        f"{count(len(each), 'item ships', 'items ship')} fewer of 100 units on time than the target: {listing(each)}."
    )


def service_sentence(problem: Problem, evaluation: Evaluation) -> str:
    """Nothing where no item has a forecast error."""
    if not is_uncertain(problem).any():
        return ""
    rate = f"With the forecast error, {rate_text(overall_rate(problem, evaluation))} of 100 units ship on time."
    return rate + " Every target is reached." * bool(has_target(problem).any() and not evaluation.beyond_target.any())


def terms_sentence(problem: Problem) -> str:
    """What is planned for. Nothing where no item has a forecast error."""
    errors, targets = problem.forecast_error[is_uncertain(problem)], problem.fill_rate[has_target(problem)]
    if not len(errors):
        return ""
    aim = f"{count(len(targets), 'has', 'have')} a target fill rate of {_span(targets)}" if len(targets) else ""
    periods = reaction_time_of(problem)
    reaction = "is never made up for" if periods >= len(problem.periods) else f"lasts {count(periods, 'period')}"
    error = f"{count(len(errors), 'item has', 'items have')} a forecast error of {_span(errors)}"
    return f"{error}, and {aim or 'none has a target fill rate'}. A surprise {reaction}."


def is_about_targets(one: Evaluation, other: Evaluation) -> bool:
    """Whether missed targets, more than safety stock, make one plan's shortfall larger than the other's."""
    gap = one.shortfall - other.shortfall
    return bool(gap and (one.beyond_target.sum() - other.beyond_target.sum()) / gap > 0.5)


def _span(percents: Floats) -> str:
    return " to ".join(dict.fromkeys((number(percents.min()), number(percents.max())))) + "%"
