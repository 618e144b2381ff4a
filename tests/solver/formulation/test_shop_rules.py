"""The MIP under shop rules, against brute force."""

import itertools
from dataclasses import replace

import highspy
import numpy as np
import pytest

from solver.formulation import choice
from solver.formulation.model_file import write_model
from solver.formulation.prices import capacity_prices
from solver.formulation.setups import with_best_setups
from solver.formulation.standard import Formulation
from solver.model.changeovers import order_of
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.model.records import CHANGEOVER, WAY, records
from solver.model.ways import plan_by_way
from solver.rules.evaluate import evaluate
from solver.rules.shop.blocks import arc_count
from solver.solve import solve, unsearched
from tests.solver.brute_force import LARGEST_LOT
from tests.solver.random_plants import random_plant, some_shop_rules, with_priorities, with_shop_rules
from tests.solver.shop_brute_force import best_shop_rank, tiny_shop

# Going from Dark to White takes a wash, unless Rinse, which nobody wants, is set up in between.
PAINT = Problem.build(
    ["Dark", "White", "Rinse"], range(2), ["Mill"], demand=[[5, 0], [0, 5], [0, 0]], setup_cost=1, holding_cost=50,
    min_lot=2, unit_time=1, setup_time=1, capacity=20, max_overtime=0,
    changeovers=records(CHANGEOVER, before="Dark", after="White", time=4, cost=100),
)  # fmt: skip
BOUGHT = Problem.build(
    ["A"], range(2), ["Line"], demand=[[15, 5]], holding_cost=1, unit_time=1, capacity=10, max_overtime=0,
    ways=records(WAY, alternative=["Line", "Buy"], extra_cost=[0, 7]),
)  # fmt: skip


@pytest.mark.parametrize("seed", range(52))
def test_exact_agrees_with_brute_force(seed):
    problem, model = tiny_shop(seed, some_shop_rules(seed)), MODELS[seed % 4]
    if seed % 7 == 6:  # with a minimum, no lot is a mere token
        current = np.random.default_rng(seed).choice([0, 2], problem.shape)
        problem = problem.replace(min_lot=problem.min_lot.clip(1), current_lots=current, change_cost=4)
    result, truth = solve(problem, model, "exact", 60), best_shop_rank(problem, model)
    rank, lots = [round(goal, 5) for goal in result.evaluation.rank], plan_by_way(problem, result.plan).lots
    # The program may gain by making what is only thrown away. That is cut, and then its bound proves nothing.
    assert result.status == "optimal" or result.evaluation.disposed.any() and result.lower_bound <= result.cost.total
    assert rank == truth if lots.max() <= LARGEST_LOT else rank <= truth
    again = evaluate(
        problem, model, with_best_setups(instance_of(problem), model, lots, order=order_of(result.evaluation.sequence))
    )
    assert again.feasible
    assert again.cost.setup + again.cost.overtime == pytest.approx(result.cost.setup + result.cost.overtime)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_in_any_order_is_a_solution_that_is_no_worse(seed):
    problem = instance_of(with_shop_rules(with_priorities(random_plant(seed, items=6), seed), seed))
    model = MODELS[seed % 4]
    problem = problem.replace(max_overtime=np.inf)
    plan = unsearched(problem, model, "auto", None).plan
    plan = replace(
        plan, order=np.random.default_rng(seed).permutation(order_of(evaluate(problem, model, plan).sequence))
    )
    evaluation, formulation = evaluate(problem, model, plan), Formulation(problem, model)
    program, values = formulation.program, formulation.values_of(plan, evaluation)
    rows = program.matrix @ values
    assert (rows >= program.row_lower - 1e-6).all() and (rows <= program.row_upper + 1e-6).all()
    assert (program.score(values) <= np.add(evaluation.rank, 1e-6)).all()
    back = evaluate(problem, model, formulation.plan_of(values))
    assert (
        back.feasible
        and back.cost.setup + back.cost.overtime <= evaluation.cost.setup + evaluation.cost.overtime + 1e-6
    )


def test_a_setup_with_no_lot_bridges_a_dear_changeover():
    result = solve(PAINT, "clspl", "exact", 60)
    assert (result.status, result.cost.total) == ("optimal", 3)
    assert result.plan.setup[2].any() and not result.plan.lots[2].any()


def test_families_that_share_a_setup_need_no_arcs():
    shared = records(CHANGEOVER, before=["F", "G"], after=["F", "G"], time=0)
    problem = instance_of(PAINT.replace(families=["F", "F", "G"], changeovers=shared))
    assert arc_count(problem, "mlclsp") == 0 < arc_count(problem, "clspl")


@pytest.mark.parametrize("count", [5, 9])
def test_given_lots_get_a_good_order_unless_they_come_with_one(count):
    shades = np.random.default_rng(count).permutation(count)
    names, pairs = [f"Shade {shade}" for shade in shades], list(itertools.permutations(range(count), 2))
    table = records(
        CHANGEOVER, before=[f"Shade {a}" for a, _ in pairs], after=[f"Shade {b}" for _, b in pairs],
        cost=[b - a if b > a else 40 for a, b in pairs],
    )  # fmt: skip
    problem = instance_of(Problem.build(names, ["W1"], ["Mill"], demand=1, unit_time=1, capacity=99, changeovers=table))
    lots, dark_first = np.ones(problem.shape), np.array([[0, 0, item] for item in np.argsort(-shades)])
    assert evaluate(problem, "mlclsp", with_best_setups(problem, "mlclsp", lots)).cost.total == count - 1
    kept = with_best_setups(problem, "clspl", lots, order=dark_first)
    assert evaluate(problem, "clspl", kept).cost.total == 40 * (count - 1)


def test_an_hour_is_worth_what_buying_costs_more():
    plan = solve(BOUGHT, method="exact", time_limit=60).plan
    assert capacity_prices(BOUGHT, "mlclsp", plan) == pytest.approx(np.array([[7, 0]]))


def test_prices_count_the_hours_of_changeovers():
    problem = PAINT.replace(capacity=8, max_overtime=np.inf, overtime_cost=3)  # White and its wash take 9
    assert capacity_prices(problem, "clspl", Plan.from_lots(problem.demand)) == pytest.approx(np.array([[0, 3]]))


@pytest.mark.parametrize(("problem", "cost"), [(PAINT, 3), (BOUGHT, 35)])
def test_the_exported_model_has_the_same_optimum(problem, cost, tmp_path):
    write_model(problem, "clspl", tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(cost)


def test_plant_location_refuses_alternatives_and_takes_changeovers():
    with pytest.raises(ProblemError, match=r"does not cover alternatives \(A\)"):
        solve(BOUGHT, method="exact", formulation="plant-location")
    assert solve(PAINT, "clspl", "exact", 60, formulation="plant-location").cost.total == 3


def test_too_many_changeovers_leave_a_plan_and_a_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(choice, "_MOST_ARCS", 5)
    result = solve(PAINT, "clspl", "exact", 60)
    assert result.status == "feasible" and "too many for one model" in result.warnings[0]
    with pytest.raises(ProblemError, match="too many for one model"):
        write_model(PAINT, "clspl", tmp_path / "model.lp")
