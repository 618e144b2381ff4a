"""The goals of service as prices, for the walks."""

from typing import NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.problem import Floats, Problem
from solver.rules.priorities import class_weights
from solver.search import tuning

TIER = np.dtype([("due", float), ("price", float)])


class Weights(NamedTuple):
    """What a unit and period of each goal of service costs in the walk."""

    lateness: Floats  # by priority
    shortfall: float


def weights_for(problem: Problem, known: Evaluation) -> Weights:
    """A share of the shortage is worth `EXCHANGE` times that share of the cost, so no hair of it is bought dearly."""
    worth = tuning.EXCHANGE * max(known.objective, 1e-9)
    lateness = worth / max(known.shortage, tuning.LEAST_SHORTAGE * problem.demand.sum(), 1e-9)
    safety = problem.safety_stock.sum() * len(problem.periods)
    shortfall = min(lateness / tuning.GOAL_RATIO, worth / max(known.shortfall, tuning.LEAST_SHORTAGE * safety, 1e-9))
    ratio = min(tuning.GOAL_RATIO, tuning.PRIORITY_RANGE ** (1 / max(1, len(known.urgent))))
    return Weights(lateness * ratio ** np.arange(len(known.urgent), -1, -1.0), shortfall)


def tiers_of(problem: Problem, weights: Weights) -> np.ndarray:
    """Item x period x priority: the demand so far, and the price of each unit of it that is open."""
    classes = demand_classes(problem)
    price = weights.lateness[:, None, None] * class_weights(problem, classes)
    price += np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)[:, None]
    price[:, :, -1] += np.where(problem.may_lapse, problem.unmet_cost, 0)
    tiers = np.zeros((*problem.shape, len(price)), TIER)
    tiers["due"], tiers["price"] = np.moveaxis(classes.demand.cumsum(2), 0, 2), np.moveaxis(price, 0, 2)
    return tiers


def own_late_price(problem: Problem, tiers: np.ndarray) -> Floats:
    """Item x period: that of the item's highest priority."""
    own = (demand_classes(problem).demand.sum(2) > 0).argmax(0)
    return tiers["price"][np.arange(len(own)), :, own]
