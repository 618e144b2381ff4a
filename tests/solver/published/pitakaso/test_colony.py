import numpy as np
import pytest

from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.published.pitakaso.colony import Ant, Colony
from solver.published.pitakaso.order import random_order
from solver.published.pitakaso.plant import plant_of
from tests.solver.random_plants import random_plant


def test_weights_match_the_example_of_pitakaso_et_al():
    weights = Ant(np.arange(9), 0.431183, 0.956399).weights
    assert weights.round(2).tolist() == [0.84, 0.74, 0.64, 0.53, 0.43, 0.33, 0.22, 0.12, 0.02]


def test_orders_have_every_item_once_and_parents_first():
    for seed in range(20):
        problem = instance_of(random_plant(seed, items=9))
        order = random_order(plant_of(problem), np.random.default_rng(seed))
        position = np.argsort(order)
        assert sorted(order) == list(range(9))
        assert all(position[parent] < position[component] for parent, component, _ in problem.bom)


def test_the_odds_of_coming_first_follow_the_setup_costs():
    plant, random = plant_of(instance_of(Problem.build(["A", "B"], ["1"], setup_cost=[1, 3]))), np.random.default_rng(0)
    assert np.mean([random_order(plant, random)[0] for _ in range(2000)]) == pytest.approx(0.75, abs=0.03)


def test_a_colony_learns_the_best_order_but_never_only_that():
    plant = plant_of(instance_of(Problem.build(list("ABCD"), ["1"], setup_cost=1)))
    colony, best = Colony(plant, np.random.default_rng(0), 0.9, 0.02), Ant(np.array([2, 0, 3, 1]), 0.4, 1.0)
    for _ in range(100):
        colony.reinforce(best)
    ants = [colony.follower(best) for _ in range(300)]
    assert 0.6 < np.mean([ant.order.tolist() == [2, 0, 3, 1] for ant in ants]) < 1
    assert {round(ant.share, 2) for ant in ants} == {0.38, 0.4, 0.42}
    assert {round(ant.slope, 2) for ant in ants} == {0.95, 1.0}
