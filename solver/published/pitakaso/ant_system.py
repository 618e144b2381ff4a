"""ASMLLS: the ant system without capacity, in which Wagner-Whitin with modified setup costs plans each item."""

import itertools
import math

import numpy as np

from solver.published.pitakaso.colony import ANTS, SCOUTS, Ant, Colony, usual_floor
from solver.published.pitakaso.plant import cumulated_setup_costs, plan_without_capacity, plant_of, warn_of_backlog
from solver.published.pitakaso.sizing import WAGNER_WHITIN, size_lots
from solver.run.search import Search

_PERSISTENCE = 0.98
_MOST_SHARE = 1.0  # the paper's 0.5 misses the best plans of serial plants, where all items share their periods
_PATIENCE_PER_ITEM = 2  # generations without a better ant, after which a new colony starts


def run_colonies(search: Search) -> None:
    warn_of_backlog(search)
    problem, random = search.problem, np.random.default_rng(search.options.seed)
    plant, charges, count = plant_of(problem), cumulated_setup_costs(problem), len(problem.items)
    cheapest = colony_cost = stale = math.inf
    for generation in itertools.islice(itertools.count(1), search.options.iterations):
        search.step = f"Trying orders of the items: round {generation:,}"
        if stale >= _PATIENCE_PER_ITEM * count:
            colony, colony_cost = Colony(plant, random, _PERSISTENCE, usual_floor(count)), math.inf
            ants = [Ant.at_random(plant, random, _MOST_SHARE) for _ in range(SCOUTS)]
        stale += 1
        for ant in ants:
            if search.over():
                return
            lots, cost = size_lots(plant, ant.order, WAGNER_WHITIN, ant.weights, charges)
            if cost < colony_cost * (1 - 1e-12):
                stale = 0
            if cost <= colony_cost:  # on a tie too, so that the parameters can drift across a plateau
                best, colony_cost = ant, cost
            if cost < cheapest:
                cheapest = cost
                search.offer(plan_without_capacity(problem, lots))
        colony.reinforce(best)
        ants = [colony.follower(best) for _ in range(ANTS)]
