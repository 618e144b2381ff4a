import numpy as np
import pytest

from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from solver.rules.surplus import without_surplus
from solver.solve import solve

# A pump is cheaper to hold than its two seals, of which there are far too many.
PUMPS = Problem.build(
    ["Pump", "Seal"], range(4), bom=[(0, 1, 2)],
    demand=[[10] * 4, [0] * 4], setup_cost=100, holding_cost=1, initial_stock=[0, 2000],
)  # fmt: skip


@pytest.mark.parametrize("method", ["auto", "exact", "fix-and-optimize", "relax-and-fix"])
@pytest.mark.parametrize(
    ("changes", "pumps"),
    [
        ({}, 40),
        ({"min_lot": [50, 0]}, 50),
        ({"lot_multiple": [12, 0]}, 48),
        ({"safety_stock": [5, 0]}, 45),
        ({"lead_time": [1, 0], "initial_stock": [10, 2000]}, 30),
        ({"initial_stock": [100, 0], "receipts": [[0] * 4, [500] * 4]}, 0),
    ],
)
def test_no_pump_is_made_only_to_use_up_seals(method, changes, pumps):
    result = solve(PUMPS.replace(**changes), method=method, iterations=20)
    assert result.plan.lots.sum(1).tolist() == [pumps, 0]


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_plan_without_surplus_is_proven_best(method):
    result = solve(PUMPS, method=method, time_limit=60)
    assert (result.status, result.cost.total) == ("optimal", 100 + 30 + 20 + 10 + 4 * 1920)


def test_expiring_components_are_no_reason_either():
    problem = PUMPS.replace(shelf_life=[np.inf, 2], disposal_cost=[0, 50])
    assert solve(problem, method="exact", time_limit=60).plan.lots.sum(1).tolist() == [40, 0]


@pytest.mark.parametrize(("room", "pumps"), [(5000, 40), (1000, 500)])
def test_seals_are_used_up_just_as_far_as_their_store_needs_it(room, pumps):
    result = solve(PUMPS.replace(stores=["Cage"], store_capacity=[room], store=[-1, 0]), method="exact", time_limit=60)
    assert (result.plan.lots[0].sum(), result.evaluation.overflow) == (pumps, 0)


def test_components_go_with_their_parent_and_a_locked_lot_stays():
    locks = np.full((2, 4), np.nan)
    locks[0, 0] = 45
    problem = instance_of(PUMPS.replace(initial_stock=0, locked_lots=locks))
    plan = Plan.from_lots(np.array([[45.0, 0, 30, 0], [150, 0, 0, 0]]))
    lean = without_surplus(problem, plan, evaluate(problem, "mlclsp", plan))
    assert lean.lots.tolist() == [[45, 0, 0, 0], [90, 0, 0, 0]]


def test_a_lot_that_replaces_expired_stock_is_no_surplus():
    problem = instance_of(PUMPS.replace(shelf_life=[1, np.inf], initial_stock=[500, 2000]))
    plan = Plan.from_lots(np.array([[0.0, 0, 90, 0], [0, 0, 0, 0]]))
    assert without_surplus(problem, plan, evaluate(problem, "mlclsp", plan)).lots[0].tolist() == [0, 0, 20, 0]
