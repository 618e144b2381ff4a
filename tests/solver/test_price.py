import numpy as np
import pytest

from solver.formulation.setups import with_best_setups
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.price import price
from solver.solve import solve
from tests.solver.brute_force import best_rank, tiny_plant, with_current
from tests.solver.random_plants import random_plant, with_production_orders

LINE = Problem.build(
    ["A", "B"], ["W1", "W2", "W3"], ["Line"], [(0, 1, 1)],
    demand=[[0, 0, 10], [0, 0, 0]], setup_cost=[50, 20], holding_cost=1, unit_time=[[1, 0]], setup_time=[[4, 0]],
    capacity=[[4, 0, 10]], overtime_cost=3, max_overtime=0, current_lots=[[0, 0, 10], [0, 0, 10]],
)  # fmt: skip


@pytest.mark.parametrize("seed", range(40))
def test_the_price_is_that_of_the_best_setups_by_brute_force(seed):
    problem, model = with_current(tiny_plant(seed), seed).replace(change_cost=0), MODELS[1 + 2 * (seed % 2)]
    problem = problem.replace(initial_stock=9, min_lot=0, lot_multiple=1)
    priced, truth = (
        price(problem, model),
        best_rank(problem.replace(locked_lots=np.nan_to_num(problem.current_lots)), model),
    )
    assert bool(priced.broken or priced.warnings) == (truth is None)
    assert truth is None or priced.evaluation.rank == pytest.approx(truth)


@pytest.mark.parametrize("seed", range(4, 12))
def test_an_optimal_plan_is_priced_at_its_cost_and_planned_again_as_it_is(seed):
    problem, model = with_production_orders(random_plant(seed), seed, count=seed % 3), MODELS[seed % 4]
    best = solve(problem, model, "exact", 60)
    again = problem.replace(current_lots=best.plan.lots)
    priced = price(again, model)
    assert (priced.broken, priced.evaluation.rank) == ((), pytest.approx(best.evaluation.rank))
    assert solve(again, model, "exact", 60).plan.lots.tolist() == best.plan.lots.tolist()


def test_a_setup_is_made_early_with_no_lot_where_only_that_fits():
    priced = price(LINE, "clspl")
    assert (priced.broken, priced.evaluation.cost.total) == ((), 70)
    assert priced.plan.setup[0].tolist() == [True, False, False]


def test_a_broken_plan_is_still_priced():
    priced = price(LINE.replace(current_lots=[[0, 0, 8], [0, 0, 0]], min_lot=9))
    assert (priced.evaluation.cost.total, priced.evaluation.shortage) == (50 + 2 * 3, 2)
    assert priced.broken == (
        "B is used in W3 before it exists.",
        "The lot of A in W3 is below its minimum.",
        "Line needs more overtime in W3 than is allowed.",
    )


def test_a_lot_that_arrives_after_the_horizon_breaks_no_rule():
    priced = price(LINE.replace(lead_time=[1, 0]), "mlls")
    assert (priced.broken, priced.warnings) == ((), ("The lot of A in W3 arrives after the last period.",))


def test_there_must_be_a_plan_to_price():
    with pytest.raises(ProblemError, match="no current plan"):
        price(LINE.replace(current_lots=np.nan))


def test_beyond_the_lots_to_solve_only_resources_that_break_a_limit_get_their_best_setups():
    lots = LINE.current_lots
    assert with_best_setups(instance_of(LINE), "clspl", lots, most_lots=0).setup[0].tolist() == [True, False, False]
    roomy = LINE.replace(max_overtime=np.inf)
    assert with_best_setups(instance_of(roomy), "clspl", lots, most_lots=0).setup[0].tolist() == [False, False, True]
