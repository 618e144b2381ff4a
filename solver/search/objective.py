"""What every operator minimises: cost, plus the goals of service at a price.

Plans rank by service first. But a share of the shortage is worth only `EXCHANGE` times that share of the cost, so
that no hair of it multiplies the cost.
"""

from typing import NamedTuple

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.problem import Floats, Instance
from solver.rules.priorities import class_weights

EXCHANGE = 16  # a percent of shortage is worth so many percent of cost, so that no hair of it multiplies the cost
LEAST_SHORTAGE = 1e-3  # of all demand: keeps the price of lateness finite
GOAL_RATIO, PRIORITY_RANGE = 20, 1e4  # between one goal's price and the next; and at most over all priorities
SERVICE_WEIGHT = 10  # of a gain in service against one in cost

TIER = np.dtype([("due", float), ("price", float)])


class Weights(NamedTuple):
    """What a unit and period of each goal of service costs in the walk."""

    lateness: Floats  # by priority
    shortfall: float


def weights_for(problem: Instance, known: Evaluation) -> Weights:
    worth = EXCHANGE * max(known.objective, 1e-9)
    lateness = worth / max(known.shortage, LEAST_SHORTAGE * problem.demand.sum(), 1e-9)
    safety = problem.safety_stock.sum() * len(problem.periods)
    shortfall = min(lateness / GOAL_RATIO, worth / max(known.shortfall, LEAST_SHORTAGE * safety, 1e-9))
    ratio = min(GOAL_RATIO, PRIORITY_RANGE ** (1 / max(1, len(known.urgent))))
    return Weights(lateness * ratio ** np.arange(len(known.urgent), -1, -1.0), shortfall)


def relative_gain(before: Evaluation, after: Evaluation) -> float:
    """In the first goal that changed."""
    weights = *[SERVICE_WEIGHT] * len(before.service), 1
    for old, new, weight in zip(before.rank, after.rank, weights, strict=True):
        if new < old - 1e-6:
            return weight * (1 - new / old)
    return 0.0


def is_too_dear(before: Evaluation, after: Evaluation) -> bool:
    """An LP or MIP buys a hair of service at any cost."""
    rise = after.objective / max(before.objective, 1e-9) - 1
    return rise > EXCHANGE * relative_gain(before, after) / SERVICE_WEIGHT


def tiers_of(problem: Instance, weights: Weights) -> np.ndarray:
    """Item x period x priority: the demand so far, and the price of each unit of it that is open."""
    classes = demand_classes(problem)
    price = weights.lateness[:, None, None] * class_weights(problem, classes)
    price += np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)[:, None]
    price[:, :, -1] += np.where(problem.may_lapse, problem.unmet_cost, 0)
    tiers = np.zeros((*problem.shape, len(price)), TIER)
    tiers["due"], tiers["price"] = np.moveaxis(classes.demand.cumsum(2), 0, 2), np.moveaxis(price, 0, 2)
    return tiers


def own_late_price(problem: Instance, tiers: np.ndarray) -> Floats:
    """Item x period: that of the item's highest priority."""
    own = (demand_classes(problem).demand.sum(2) > 0).argmax(0)
    return tiers["price"][np.arange(len(own)), :, own]
