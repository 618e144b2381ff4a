import pytest

from solver.first_plans.construct import first_plan, lot_for_lot
from solver.first_plans.economic import economic_lots
from solver.first_plans.fit import fit
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from tests.solver.random_plants import random_plant


def chain(**fields):
    return Problem.build(["A", "B"], range(4), bom=[(0, 1, 2)], demand=[[10, 0, 5, 5], [0] * 4], **fields)


@pytest.mark.parametrize(
    ("fields", "lots"),
    [
        ({}, [[10, 0, 5, 5], [20, 0, 10, 10]]),
        ({"initial_stock": [12, 1], "safety_stock": [1, 0]}, [[0, 0, 4, 5], [0, 0, 7, 10]]),
        ({"min_lot": [12, 0], "lot_multiple": [0, 25]}, [[12, 0, 12, 0], [25, 0, 25, 0]]),
        ({"receipts": [[0, 7, 0, 0], [0] * 4]}, [[10, 0, 0, 3], [20, 0, 0, 6]]),
        # Stock covers 3 of A; the other 7 wait for B's lead time.
        ({"lead_time": [0, 2], "initial_stock": [0, 6]}, [[3, 0, 12, 5], [24, 10, 0, 0]]),
    ],
)
def test_lot_for_lot_by_hand(fields, lots):
    assert lot_for_lot(instance_of(chain(**fields))).lots.tolist() == lots


def test_the_first_plan_builds_ahead_of_a_hard_capacity():
    problem = instance_of(
        Problem.build(["A"], range(3), ["R"], demand=[[0, 2, 20]], unit_time=1, capacity=8, max_overtime=0)
    )
    assert first_plan(problem, "mlclsp", None).lots.tolist() == [[6, 8, 8]]


def test_economic_lots_by_hand():
    # Holding 20 for a period beats a setup of 50; holding 60 for two does not.
    problem = instance_of(Problem.build(["A"], range(4), demand=[[40, 20, 60, 10]], setup_cost=50, holding_cost=1))
    assert economic_lots(problem, "mlls").tolist() == [[60, 0, 70, 0]]


@pytest.mark.parametrize("seed", range(60))
def test_quick_plans_keep_every_rule(seed):
    problem, model = instance_of(random_plant(seed, 7, 8)), MODELS[seed % 4]
    assert evaluate(problem, "mlls", lot_for_lot(problem)).feasible
    assert evaluate(problem, model, first_plan(problem, model, None)).feasible
    assert evaluate(problem, model, fit(problem, model, economic_lots(problem, model))).feasible
