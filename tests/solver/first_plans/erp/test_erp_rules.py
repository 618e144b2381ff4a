import itertools

import numpy as np
import pytest

from solver.first_plans.carrying import with_carryovers
from solver.first_plans.erp.rules import erp_plans
from solver.model.problem import Problem
from solver.model.records import PRODUCTION_ORDER, records
from solver.rules.evaluate import evaluate
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders


def lots_of(rule, demand, items="A", **data):
    periods = [f"W{at}" for at in range(len(demand[0]))]
    problem = Problem.build(list(items), periods, demand=demand, **{"setup_cost": 100, "holding_cost": 1} | data)
    return dict(erp_plans(problem))[rule].lots.round(6).tolist()


@pytest.mark.parametrize(
    ("rule", "lots"),
    [
        ("lot for lot", [40, 60, 0, 30, 70, 100]),
        ("2 periods of supply", [100, 0, 0, 100, 0, 100]),
        ("4 periods of supply", [130, 0, 0, 0, 170, 0]),
        ("periods of supply by item", [100, 0, 0, 100, 0, 100]),  # sqrt(2 x 100 x 50) = 100 lasts 2 periods
        ("economic quantity", [100, 0, 0, 100, 0, 100]),
        ("Silver-Meal", [100, 0, 0, 100, 0, 100]),  # 100, 80, 53 and 63 a period; then 100, 85 and 123
    ],
)
def test_each_rule_by_hand(rule, lots):
    assert lots_of(rule, [[40, 60, 0, 30, 70, 100]]) == [lots]


def test_the_economic_quantity_is_at_least_the_need_and_at_most_what_is_left():
    assert lots_of("economic quantity", [[10, 10, 250, 10, 10, 10]]) == [[100, 0, 170, 30, 0, 0]]


def test_silver_meal_stops_at_the_first_rise_where_wagner_whitin_looks_further():
    assert lots_of("Silver-Meal", [[10, 10, 30, 0]]) == [[20, 0, 30, 0]]  # 100, 55 and 57 a period
    assert lots_of("Wagner-Whitin", [[10, 10, 30, 0]]) == [[50, 0, 0, 0]]


@pytest.mark.parametrize(
    ("data", "lots"),
    [
        ({"initial_stock": 10, "lead_time": 1}, [20, 0, 10, 0]),
        ({"initial_stock": 10, "safety_stock": 5}, [15, 0, 20, 0]),
        ({"min_lot": 35}, [35, 0, 0, 35]),
        ({"lot_multiple": 15}, [30, 0, 0, 15]),
        ({"receipts": [[0, 15, 0, 0]]}, [10, 0, 15, 0]),
        ({"production_orders": records(PRODUCTION_ORDER, period=0, quantity=10)}, [0, 20, 0, 10]),
        ({"locked_lots": [[np.nan, np.nan, 0, 3]]}, [37, 0, 0, 3]),
    ],
)
def test_stock_lead_times_lot_rules_and_orders(data, lots):
    assert lots_of("2 periods of supply", [[10] * 4], **data) == [lots]


@pytest.mark.parametrize(("stock", "lots"), [(20, [[10, 20, 0], [40, 0, 0]]), (40, [[20, 0, 10], [0, 20, 0]])])
def test_components_follow_their_parents_lots_and_no_lot_outruns_them(stock, lots):
    data = {"bom": [(0, 1, 2)], "lead_time": [0, 1], "initial_stock": [0, stock]}
    assert lots_of("2 periods of supply", [[10] * 3, [0] * 3], "AB", **data) == lots


@pytest.mark.parametrize("seed", range(20))
def test_wagner_whitin_is_the_cheapest_of_all_patterns(seed):
    random = np.random.default_rng(seed)
    demand, setup = random.integers(1, 40, 7) * (random.random(7) < 0.7), int(random.integers(0, 120))

    def cost(starts):
        latest = [max((start for start in starts if start <= due), default=-np.inf) for due in range(7)]
        return setup * len(starts) + sum(demand[due] * (due - latest[due]) for due in np.flatnonzero(demand))

    (lots,) = np.array(lots_of("Wagner-Whitin", [demand], setup_cost=setup))
    patterns = (starts for size in range(8) for starts in itertools.combinations(range(7), size))
    assert setup * np.count_nonzero(lots) + (lots - demand).cumsum().sum() == min(map(cost, patterns))


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_keeps_all_but_capacity_and_delivers_as_well_as_lot_for_lot(seed):
    problem = random_plant(seed, 5, 7)
    problem = with_priorities(problem, seed) if seed % 4 == 1 else problem
    problem = with_production_orders(problem, seed) if seed % 3 == 1 else problem
    carried = [with_carryovers(problem, "clspl", plan.lots) for _, plan in erp_plans(problem)]
    evaluations = [evaluate(problem, "clspl", plan) for plan in carried]
    for evaluation in evaluations:
        assert all(broken.of_capacity for broken in evaluation.violations)
        assert np.round(evaluation.service, 5).tolist() <= np.round(evaluations[0].service, 5).tolist()


def test_the_dearest_setup_is_carried_but_not_past_another():
    problem = Problem.build(["A", "B"], ["1", "2", "3"], ["Press"], unit_time=1, setup_cost=[5, 9], capacity=9)
    assert with_carryovers(problem, "clspl", np.ones((2, 3))).carried.tolist() == [[0, 0, 1], [0, 1, 0]]
    assert not with_carryovers(problem, "mlclsp", np.ones((2, 3))).carried.any()
