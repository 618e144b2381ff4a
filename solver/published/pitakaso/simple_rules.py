"""The lot-sizing rules of MRP systems and of Pitakaso et al. Like lot for lot, they are blind to capacity."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solver.model.problem import Floats, Instance
from solver.published.pitakaso.colony import Ant
from solver.published.pitakaso.order import random_order
from solver.published.pitakaso.plant import (
    Plant,
    cumulated_setup_costs,
    plan_without_capacity,
    plant_of,
    warn_of_backlog,
)
from solver.published.pitakaso.sizing import SILVER_MEAL, WAGNER_WHITIN, size_lots
from solver.run.compiled import wait_until_warm
from solver.run.search import Search

Trials = Iterator[tuple[Floats, float]]


def _best_period_order(search: Search, plant: Plant) -> Trials:
    for periods in range(1, len(search.problem.periods) + 1):
        yield _level_by_level(search.problem, plant, periods)


def _silver_meal(search: Search, plant: Plant) -> Trials:
    yield _level_by_level(search.problem, plant, SILVER_MEAL)


def _sequential(search: Search, plant: Plant) -> Trials:
    yield _level_by_level(search.problem, plant, WAGNER_WHITIN)


def _cumulative(search: Search, plant: Plant) -> Trials:
    parent, component, _ = search.problem.bom_arrays
    setup_cost = plant.setup_cost.copy()
    np.add.at(setup_cost, parent, cumulated_setup_costs(search.problem)[component])
    yield _level_by_level(search.problem, plant._replace(setup_cost=setup_cost), WAGNER_WHITIN)


def _partly_cumulative(search: Search, plant: Plant) -> Trials:
    yield _level_by_level(search.problem, plant, WAGNER_WHITIN, weight=1.0)


def _randomised(search: Search, plant: Plant) -> Trials:
    random, charges = np.random.default_rng(search.options.seed), cumulated_setup_costs(search.problem)
    for _ in itertools.islice(itertools.count(), search.options.iterations):
        weights = np.full(len(charges), random.random())
        yield size_lots(plant, random_order(plant, random), WAGNER_WHITIN, weights, charges)


def _sequenced(search: Search, plant: Plant) -> Trials:
    random, charges = np.random.default_rng(search.options.seed), cumulated_setup_costs(search.problem)
    for _ in itertools.islice(itertools.count(), search.options.iterations):
        ant = Ant.at_random(plant, random)
        yield size_lots(plant, ant.order, WAGNER_WHITIN, ant.weights, charges)


def _level_by_level(problem: Instance, plant: Plant, rule: int, weight: float = 0.0) -> tuple[Floats, float]:
    order = np.array(problem.parents_first, np.int64)
    return size_lots(plant, order, rule, np.full(len(order), weight), cumulated_setup_costs(problem))


def _follow(rule: Callable[[Search, Plant], Trials], search: Search) -> None:
    """Shows the rule's own cheapest trial, even where the plan that the search began with is better."""
    if not wait_until_warm(search, "published.pitakaso"):
        return
    shown, cheapest = None, math.inf
    search.step = "Sizing the lots by the rule"
    warn_of_backlog(search)
    for lots, cost in rule(search, plant_of(search.problem)):
        if cost < cheapest:
            plan, evaluation = search.assess(plan_without_capacity(search.problem, lots))
            if all(broken.of_capacity for broken in evaluation.violations):
                shown, cheapest = evaluation, cost
                search.impose(plan)
        if search.over():
            break
    if shown is None:
        search.warn("The rule gave no plan that keeps the overrides in the time allowed, so this is a stand-in plan.")
    else:
        for broken in shown.violations:
            search.warn(f"This rule ignores capacity, and its plan cannot be run as it stands: {broken.message}")


best_period_order = partial(_follow, _best_period_order)
silver_meal = partial(_follow, _silver_meal)
sequential = partial(_follow, _sequential)
cumulative = partial(_follow, _cumulative)
partly_cumulative = partial(_follow, _partly_cumulative)
randomised = partial(_follow, _randomised)
sequenced = partial(_follow, _sequenced)
