import dataclasses

import numpy as np
import pytest

from solver.formulation.prices import capacity_prices
from solver.methods import METHODS
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.model.records import PRODUCTION_ORDER, UNSTATED, records
from solver.rules.evaluate import evaluate
from solver.run.offers import offer
from solver.solve import solve
from tests.solver.brute_force import LARGEST_LOT, best_rank, tiny_plant
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders


def pumps(order, **data):
    """A pump takes two seals and an hour of the line, after a setup of two hours."""
    usual = {
        "demand": [[0, 0, 9], [0, 0, 0]], "setup_cost": [50, 10], "holding_cost": 1, "unit_time": [[1, 0]],
        "setup_time": [[2, 0]], "capacity": 10, "overtime_cost": 7, "max_overtime": 0,
    }  # fmt: skip
    orders = records(PRODUCTION_ORDER, **{"item": 0, "period": 2, "quantity": 6} | order)
    return Problem.build(
        ["Pump", "Seal"], ["W1", "W2", "W3"], ["Line"], [(0, 1, 2)], production_orders=orders, **usual | data
    )


@pytest.mark.parametrize(
    ("order", "lead_time", "hours", "seals"),
    [
        ({}, 0, [0, 0, 8], [0, 0, 12]),
        ({}, 1, [0, 8, 0], [0, 12, 0]),
        ({}, 5, [8, 0, 0], [12, 0, 0]),
        ({"start": 0}, 1, [8, 0, 0], [12, 0, 0]),
        ({"start": -1}, 0, [8, 0, 0], [12, 0, 0]),
        ({"started": True}, 1, [0, 6, 0], [0, 0, 0]),
        ({"period": 3}, 1, [0, 0, 8], [0, 0, 12]),
        ({"period": 9}, 1, [0, 0, 0], [0, 0, 0]),
    ],
)
def test_an_order_takes_hours_and_components_when_it_starts(order, lead_time, hours, seals):
    result = solve(pumps(order, demand=0, lead_time=[lead_time, 0]), method="lot-for-lot")
    assert result.evaluation.load.tolist() == [hours]
    assert result.plan.lots.tolist() == [[0, 0, 0], seals]
    assert result.cost.setup == 10 * any(seals)
    assert result.evaluation.stock[0].tolist() == [0, 0, 6 * ("period" not in order)]


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_the_rest_is_planned_around_an_order(method):
    result = solve(pumps({}), method=method, time_limit=60)
    assert result.plan.lots == pytest.approx(np.array([[0, 3, 0], [0, 6, 12]]))
    assert (result.status, result.warnings) == ("optimal", ())
    assert [result.cost.total, result.lower_bound, result.history[-1].cost] == pytest.approx([50 + 3 + 2 * 10] * 3)


@pytest.mark.parametrize("method", ["exact", "auto", "lot-for-lot"])
def test_orders_beyond_a_limit_get_a_plan_and_a_warning(method):
    result = solve(pumps({"quantity": 12}, max_overtime=1), method=method, time_limit=60)
    assert result.evaluation.feasible and not result.shortage
    assert result.cost.total == pytest.approx(4 * 7 + 10 + 3)
    assert "alone need 3 h more of Line in W3" in result.warnings[0]
    assert not solve(result.problem, "mlls", "lot-for-lot").warnings


@pytest.mark.parametrize("method", ["exact", "auto", "lot-for-lot"])
def test_an_order_has_first_call_on_components_and_what_it_lacks_is_named(method):
    data = {"demand": [[2, 6, 0], [0, 0, 0]], "lead_time": [0, 2], "initial_stock": [0, 10]}
    result = solve(pumps({"period": 1}, **data), method=method, time_limit=60)
    assert not result.plan.lots[0, :2].any()
    assert result.evaluation.late.tolist() == [[2, 2, 0], [0, 2, 0]]
    assert "lack 2 of Seal in W2" in result.warnings[0]


def test_a_better_plan_brings_its_own_warnings():
    lacking = solve(pumps({}, locked_lots=[[np.nan] * 3, [0] * 3]), method="exact", time_limit=60)
    supplied = solve(pumps({}), method="exact", time_limit=60)
    free = dataclasses.replace(lacking, problem=supplied.problem, status="feasible")
    assert lacking.warnings and not offer(free, supplied).warnings


def test_no_setup_is_carried_through_the_setup_of_an_order():
    lots = np.array([[1.0, 1, 1], [2, 14, 2]])
    carried = np.array([[False, True, True], [False] * 3])
    plan = Plan(lots, ~carried, carried)
    assert evaluate(pumps({"period": 1, "started": True}), "clspl", plan).feasible
    assert "through W2" in evaluate(pumps({"period": 1}), "clspl", plan).violations[0].message


def test_an_order_takes_the_one_changeover_of_a_small_bucket():
    assert solve(pumps({}, capacity=99), "mlclsp", "exact", 60).plan.setup[0, 2]
    assert solve(pumps({}, capacity=99), "plsp", "exact", 60).plan.carried[0, 2]
    twice = solve(pumps({"quantity": [1, 2]}), "plsp", "exact", 60)
    assert "change Line over more than once in W3" in twice.warnings[0]


@pytest.mark.parametrize("limit", [1, 9])
def test_an_hour_saves_the_overtime_of_an_order(limit):
    result = solve(pumps({"quantity": 12}, max_overtime=limit), method="exact", time_limit=60)
    assert capacity_prices(result.problem, "mlclsp", result.plan).tolist() == [[0, 0, 7]]


@pytest.mark.parametrize("order", [{"item": 2}, {"period": -1}, {"quantity": np.nan}])
def test_a_senseless_order_is_refused(order):
    with pytest.raises(ProblemError, match="An order needs"):
        pumps(order)


def test_a_start_that_is_left_out_equals_the_usual_one():
    assert pumps({"start": UNSTATED}, lead_time=1) == pumps({"start": 1, "order": np.array("", "U9")}, lead_time=1)


@pytest.mark.parametrize("seed", range(28))
def test_orders_and_priorities_agree_with_brute_force(seed):
    problem, model = tiny_plant(seed), MODELS[seed % 4]
    problem = with_priorities(problem, seed) if seed % 5 else problem
    problem = with_production_orders(problem, seed) if seed % 5 != 1 else problem
    truth = best_rank(problem, model)
    for method in ("exact", "auto"):
        result = solve(problem, model, method, 60)
        rank = [round(goal, 5) for goal in result.evaluation.rank]
        assert result.status == "optimal"
        assert rank == truth if result.plan.lots.max() <= LARGEST_LOT else rank <= truth


@pytest.mark.parametrize("model", MODELS)
def test_no_method_breaks_a_rule_or_claims_more_than_exact_proves(model):
    seed = MODELS.index(model)
    problem = with_production_orders(with_priorities(random_plant(seed), seed), seed, 3, 8)
    best = solve(problem, model, "exact", 60)
    assert best.status == "optimal"
    for name in (name for name, method in METHODS.items() if not method.refusal(problem, model)):
        result = solve(problem, model, name, 60, iterations=1, threads=1)
        assert result.problem is problem
        assert result.evaluation.rank == pytest.approx(evaluate(problem, model, result.plan).rank)
        assert result.evaluation.feasible or METHODS[name].kind == "rule"
        assert not result.evaluation.beats(best.evaluation)
        assert result.status != "optimal" or not best.evaluation.beats(result.evaluation)
