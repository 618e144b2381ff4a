"""How far demand may stray from the forecast, and how much of it a given stock is then expected to miss."""

import math
from typing import NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.problem import Bools, Floats, Problem, per_problem
from solver.model.records import FOR_PRODUCTION


class Surprises(NamedTuple):
    """Item x period. The spreads are standard deviations of the surprises that are still uncorrected."""

    forecast: Floats  # the demand, without what production orders need
    spread: Floats
    spread_before: Floats  # without the period's own


def is_uncertain(problem: Problem) -> Bools:
    """The items that have a fill rate to speak of."""
    return (problem.forecast_error > 0) & (surprises_of(problem).forecast.sum(1) > 0)


def has_target(problem: Problem) -> Bools:
    return (problem.fill_rate > 0) & is_uncertain(problem) if problem.fill_rate.any() else problem.fill_rate > 0


def reaction_time_of(problem: Problem) -> int:
    return problem.reaction_time or len(problem.periods)


@per_problem
def surprises_of(problem: Problem) -> Surprises:
    classes = demand_classes(problem)
    forecast = classes.demand[classes.priority != FOR_PRODUCTION].sum(0)
    own, before = (forecast * problem.forecast_error[:, None] / 100) ** 2, np.zeros(problem.shape)
    for age in range(1, min(reaction_time_of(problem), len(problem.periods)) if own.any() else 0):
        before[:, age:] += own[:, :-age]
    return Surprises(forecast, np.sqrt(before + own), np.sqrt(before))


def allowed_misses(problem: Problem) -> Floats:
    """By item: the demand that its target lets it miss over the horizon."""
    return (1 - problem.fill_rate / 100) * surprises_of(problem).forecast.sum(1)


def expected_misses(surprises: Surprises, level: Floats) -> Floats:
    """The demand not met in its period, where the plan's closing stock less its backlog is `level`."""
    forecast, spread, spread_before = surprises
    return (expected_lack(level, spread) - expected_lack(level + forecast, spread_before)).clip(0)


def expected_lack(level: Floats, spread: Floats) -> Floats:
    """By how much a normal surprise exceeds the level, on average."""
    from scipy.special import ndtr  # slow to import, and needed only with a forecast error

    z = level / np.where(spread > 0, spread, 1)
    return np.where(spread > 0, spread * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - level * ndtr(-z), (-level).clip(0))


def rate_text(rate: float, up: bool = False) -> str:
    """Rounded down, so that a miss never reads like its target. A limit is rounded up."""
    return f"{(math.ceil(rate * 100 - 1e-4) if up else math.floor(rate * 100 + 1e-4)) / 100:g}"
