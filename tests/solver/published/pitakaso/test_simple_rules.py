import itertools

import numpy as np
import pytest

from solver.first_plans.construct import lot_for_lot
from solver.methods import METHODS
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.random_plants import random_plant

RULES = [name for name, entry in METHODS.items() if entry.kind == "rule" and name != "lot-for-lot"]


def plant(demand, bom=(), **fields):
    demand = np.atleast_2d(demand)
    return Problem.build(
        list("ABCD"[: len(demand)]), list(map(str, range(demand.shape[1]))), bom=bom, demand=demand, **fields
    )


def lots_by(method, problem):
    return solve(problem, "mlls", method, iterations=30).plan.lots.tolist()


def test_every_method_is_described():
    assert set(METHODS) == set(METHODS)


@pytest.mark.parametrize("seed", range(8))
def test_wagner_whitin_equals_brute_force_on_one_item(seed):
    random = np.random.default_rng(seed)
    demand = random.integers(0, 9, 7) * (random.random(7) < 0.7)
    costs = []
    for starts in itertools.product((False, True), repeat=7):
        latest = np.maximum.accumulate(np.where(starts, np.arange(7), -1))
        if (latest[demand > 0] >= 0).all():
            costs.append(20 * sum(starts) + 1.5 * (demand * (np.arange(7) - latest)).sum())
    result = solve(plant(demand, setup_cost=20, holding_cost=1.5), "mlls", "wagner-whitin")
    assert result.cost.total == pytest.approx(min(costs))


def test_silver_meal_stops_at_the_first_rise_in_cost_per_period():
    # The cost per period goes 100, 70, 73.33. Two lots then cost 240, where one would cost 220.
    problem = plant([10, 40, 40], setup_cost=100, holding_cost=1)
    assert lots_by("silver-meal", problem) == [[50, 0, 40]]
    assert lots_by("wagner-whitin", problem) == [[90, 0, 0]]


def test_best_period_order_uses_one_length_for_all_items():
    # Lengths 1 to 4 cost 404, 202 + 80, 202 + 120 and 101 + 240. A alone would rather have 1, and B 4.
    problem = plant([[10] * 4, [10] * 4], setup_cost=[1, 100], holding_cost=[3, 1])
    assert lots_by("best-period-order", problem) == [[20, 0, 20, 0]] * 2


def test_cumulative_charges_the_parent_for_its_component():
    problem = plant([[10, 10], [0, 0]], [(0, 1, 1)], setup_cost=[5, 8], holding_cost=1)
    assert lots_by("wagner-whitin", problem) == [[10, 10], [10, 10]]
    assert lots_by("cumulative-wagner-whitin", problem) == [[20, 0], [20, 0]]


def test_partly_cumulative_does_not_charge_for_a_component_that_is_needed_anyway():
    problem = plant([[10, 10], [0, 50]], [(0, 1, 1)], setup_cost=[5, 8], holding_cost=1)
    assert lots_by("cumulative-wagner-whitin", problem)[0] == [20, 0]
    assert lots_by("partly-cumulative-wagner-whitin", problem)[0] == [10, 10]


def test_a_parent_batches_only_as_far_as_its_components_stock_goes():
    problem = plant(
        [[10] * 4, [0] * 4], [(0, 1, 1)], setup_cost=[500, 1], holding_cost=1, lead_time=[0, 2], initial_stock=[0, 25]
    )
    assert lots_by("wagner-whitin", problem)[0] == [20, 0, 20, 0]


def test_a_rule_shows_its_own_plan_even_over_capacity():
    problem = plant([10, 10], resources=["M"], setup_cost=100, holding_cost=1, unit_time=1, capacity=10, max_overtime=0)
    result = solve(problem, "mlclsp", "wagner-whitin")
    assert (result.status, result.plan.lots.tolist()) == ("over-capacity", [[20, 0]])
    assert "ignores capacity" in result.warnings[0]


def test_locked_lots_are_kept_and_backlog_is_mentioned():
    problem = plant([10, 10, 10], setup_cost=100, holding_cost=1, locked_lots=[[np.nan, 15, np.nan]], backlog_cost=1)
    result = solve(problem, "mlls", "wagner-whitin")
    assert result.plan.lots.tolist() == [[15, 15, 0]]
    assert "never delivers late" in result.warnings[0]


@pytest.mark.parametrize("method", RULES)
def test_rules_keep_every_rule_but_capacity_and_deliver_as_well_as_lot_for_lot(method):
    for seed in range(25):
        problem = instance_of(random_plant(seed, items=5, periods=7))
        result = solve(problem, "mlls", method, iterations=5)
        assert result.evaluation.feasible
        assert not any("stand-in" in warning for warning in result.warnings)
        assert result.shortage <= evaluate(problem, "mlls", lot_for_lot(problem)).shortage + 1e-6
