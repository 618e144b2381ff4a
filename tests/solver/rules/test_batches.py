"""Batches, special BOM lines and dated stock, by hand and against enumeration."""

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.instance import order_flows
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.model.records import PRODUCTION_ORDER, SPECIAL_LINE, records
from solver.model.ways import plan_by_way
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.brute_force import LARGEST_LOT
from tests.solver.random_plants import some_shop_rules, with_batch_rules
from tests.solver.shop_brute_force import best_shop_rank, tiny_shop
from tests.solver.shop_plants import batch_shop

TANK = Problem.build(["A"], [1, 2], ["Tank"], setup_cost=100, holding_cost=1, batch_time=4, batch_size=50, capacity=12)


@pytest.mark.parametrize("seed", range(28))
def test_exact_and_auto_agree_with_brute_force(seed):
    problem, model = (
        with_batch_rules(tiny_shop(seed, some_shop_rules(seed + 24)[: seed % 4]), seed),
        MODELS[seed // 4 % 4],
    )
    truth = best_shop_rank(problem, model)
    for method in ("exact", "auto"):
        result = solve(problem, model, method, 20, threads=1, iterations=50)
        rank = [round(goal, 5) for goal in result.evaluation.rank]
        assert result.evaluation.feasible
        assert rank == truth if plan_by_way(problem, result.plan).lots.max() <= LARGEST_LOT else rank <= truth


@pytest.mark.parametrize("model", MODELS)
def test_a_first_plan_keeps_every_rule(model):
    for seed in range(20):
        problem = batch_shop(seed, 5, 6)
        assert not evaluate(problem, model, first_plan(problem, model, None)).violations, seed


def test_each_batch_takes_its_whole_time_and_only_a_largest_lot_takes_further_setups():
    plain = solve(TANK.replace(demand=[[101, 0]], setup_time=1), method="lot-for-lot")
    assert (plain.evaluation.load[0, 0], plain.cost.setup) == (3 * 4 + 1, 100)
    limited = solve(TANK.replace(demand=[[101, 0]], setup_time=1, max_lot=30), method="lot-for-lot")
    assert (limited.evaluation.load[0, 0], limited.cost.setup) == (4 * 4 + 4, 400)


def test_a_lot_grows_until_each_of_its_batches_keeps_the_minimum():
    problem = TANK.replace(demand=[[55, 0]], min_batch=40)
    assert solve(problem, method="lot-for-lot").plan.lots.tolist() == [[80, 0]]
    with pytest.raises(ProblemError, match="largest batch of A, 50, is below its smallest lot, 60"):
        solve(problem.replace(min_lot=60))


def test_no_lot_is_made_for_its_by_product():
    line = records(SPECIAL_LINE, parent=0, component=1, quantity=1, by_product=True)
    problem = Problem.build(["Butter", "Milk"], [1], demand=[[10], [30]], setup_cost=[1, 500], special_lines=line)
    for method in ("exact", "auto"):
        assert solve(problem, method=method, iterations=20).plan.lots.tolist() == [[10], [20]]


def test_only_what_is_left_of_dated_stock_is_disposed_of_and_only_when_it_expires():
    problem = Problem.build(
        "A", range(3), demand=[[30, 0, 0]], holding_cost=1, initial_stock=120, expiring=[[0, 100, 0]]
    )
    result = solve(problem, method="exact")
    assert (result.evaluation.disposed.tolist(), result.cost.total, result.status) == ([[0, 70, 0]], 130, "optimal")


def test_a_long_production_order_runs_on_into_the_next_periods():
    order = records(PRODUCTION_ORDER, period=2, start=0, quantity=10)
    problem = Problem.build("A", range(4), ["R"], unit_time=13, capacity=40, production_orders=order)
    assert np.allclose(order_flows(problem).hours, [[40, 40, 50, 0]])
