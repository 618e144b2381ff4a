import numpy as np
import pytest

from solver.first_plans.carrying import with_carryovers
from solver.first_plans.construct import first_plan, lot_for_lot, repaired
from solver.first_plans.erp.rules import erp_plans
from solver.first_plans.fit import fit
from solver.first_plans.rough_cut import rough_cut
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY
from solver.rules.evaluate import evaluate
from tests.solver.shop_plants import listed, mixed_shop


def one_item(**fields):
    return Problem.build(["A"], range(6), **{"demand": 10, "holding_cost": 1} | fields)


@pytest.mark.parametrize("seed", range(24))
def test_a_first_plan_keeps_every_rule_and_a_lot_of_its_own_as_a_lock(seed):
    problem, model = mixed_shop(seed), MODELS[seed % 4]
    plan = first_plan(problem, model, None)
    assert not evaluate(problem, model, plan).violations
    early = np.arange(5) == 0
    locked = problem.replace(locked_lots=np.where(early, first_plan(problem, "mlls", None).lots, np.nan))
    assert not evaluate(locked, "mlls", first_plan(locked, "mlls", None)).violations


@pytest.mark.parametrize("seed", range(8))
def test_the_erp_rules_break_nothing_but_capacity(seed):
    problem, model = mixed_shop(seed), MODELS[seed % 4]
    for _, plan in erp_plans(problem):
        judged = evaluate(problem, model, with_carryovers(problem, model, plan.lots))
        assert all(broken.of_capacity for broken in judged.violations)


@pytest.mark.parametrize(
    ("fields", "lots"),
    [
        ({"initial_stock": 50, "shelf_life": 1}, [0, 0, 10, 10, 10, 10]),
        ({"min_lot": 50, "shelf_life": 2}, [50, 0, 0, 50, 0, 0]),
        ({"safety_stock": 30, "shelf_life": 2}, [40, 10, 20, 10, 20, 10]),
        ({"ways": listed(WAY, (0, "Line", 0, -1, -1, 25), (0, "Buy", 0, -1, -1, 0))}, [25, 0, 25, 0, 0, 25]),
    ],
)
def test_lot_for_lot_by_hand(fields, lots):
    problem = instance_of(one_item(**fields))
    plan = lot_for_lot(problem)
    assert plan.lots[0].tolist() == lots
    assert not any(evaluate(problem, "mlclsp", plan).service)


def test_no_erp_lot_covers_more_than_the_shelf_life():
    problem = one_item(setup_cost=1000, shelf_life=2)
    plans = dict(erp_plans(problem))
    assert all(plan.lots.max() <= 30 and plan.lots.sum() == 60 for plan in plans.values())
    assert plans["Wagner-Whitin"].lots.tolist() == [[30, 0, 0, 30, 0, 0]]


PAINT = Problem.build(
    ["Black 1", "White 1", "Black 2", "White 2"], range(2), ["Mill", "Fitters"], demand=1, holding_cost=1,
    unit_time=[[1] * 4, [0] * 4], capacity=99, setup_crew=[1, -1], families=["Black", "White"] * 2,
    changeovers=listed(CHANGEOVER, ("", "Black", "White", 5, 90), ("", "White", "Black", 1, 10)),
)  # fmt: skip


def test_the_rules_run_from_light_to_dark_and_count_changeovers_as_setup_cost():
    plans = {name: evaluate(PAINT, "mlclsp", plan).cost.total for name, plan in erp_plans(PAINT)}
    assert (plans["lot for lot"], plans["Wagner-Whitin"]) == (20, 14)
    assert rough_cut(PAINT).setup_hours.tolist() == [[1, 1], [1, 1]]


def test_a_component_that_expires_while_its_parent_waits_is_made_again():
    problem = instance_of(Problem.build(
        ["Cup", "Base"], range(3), ["Line"], [(0, 1, 1)], demand=[[10, 0, 0], [0, 0, 0]],
        unit_time=[[1, 0]], capacity=[[0, 0, 10]], max_overtime=0, shelf_life=[np.inf, 1],
    ))  # fmt: skip
    assert fit(problem, "mlclsp", lot_for_lot(problem).lots).lots.tolist() == [[0, 0, 10], [10, 0, 10]]


@pytest.mark.parametrize(
    ("fields", "shortage"),
    [
        ({"initial_stock": 60, "shelf_life": 9, "safety_stock": 0}, 30 + 20 + 10),
        ({"safety_stock": 50}, 0),
        ({"min_lot": 40}, 10 + 10),  # a lot waits for a period, until it leaves no more than 20
    ],
)
def test_a_first_plan_fits_its_store(fields, shortage):
    problem = instance_of(one_item(stores=["Shed"], store_capacity=20, store=0, **fields))
    judged = evaluate(problem, "mlclsp", first_plan(problem, "mlclsp", None))
    assert (judged.overflow, judged.shortage) == (0, shortage)


def test_a_start_whose_lot_is_forbidden_on_its_line_takes_the_other_and_keeps_the_rest():
    ways = listed(WAY, (0, "Line 1", 0, -1, -1, 0), (0, "Line 2", 1, -1, -1, 0))
    rows = instance_of(one_item(ways=ways, setup_cost=40))
    start = Plan.from_lots(np.array([[30.0, 0, 0, 30, 0, 0], [0] * 6]))
    locks = np.full(rows.shape, np.nan)
    locks[0, 3] = 0
    plan = repaired(rows.replace(locked_lots=locks), "mlclsp", start)
    assert plan.lots.tolist() == [[30, 0, 0, 0, 0, 0], [0, 0, 0, 30, 0, 0]]
