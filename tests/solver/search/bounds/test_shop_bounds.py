import dataclasses
import time

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY
from solver.rules.evaluate import evaluate
from solver.run.options import Options
from solver.run.search import Search
from solver.search.bounds.shop import shares, transitions
from solver.search.bounds.shop.linear import cost_bound, shortage_bound
from solver.search.schedule.jobs import Budget
from solver.search.schedule.proving import Prover
from solver.solve import solve
from tests.solver.shop_plants import batch_shop, listed, mixed_shop

ROUNDS = range(12)


def with_room_to_err(known):
    return dataclasses.replace(known, cost=known.cost._replace(total=2 * known.cost.total + 1))


@pytest.mark.parametrize("seed", range(20))
def test_no_exact_plan_beats_a_bound(seed, monkeypatch):
    if seed % 3 == 0:  # as in a large plant
        monkeypatch.setattr(transitions, "_MOST_MOVES", 0)
        monkeypatch.setattr(shares, "_WIDEST", 1)
    problem, model = (mixed_shop if seed < 12 else batch_shop)(seed, 3, 4), MODELS[seed % 4]
    best, poor = (
        solve(problem, model, "exact", 60).evaluation,
        evaluate(problem, model, first_plan(problem, model, None)),
    )
    for known in (best, poor):
        cost, prices = cost_bound(problem, model, with_room_to_err(known), ROUNDS)
        gains = np.subtract(known.service[-2:], best.service[-2:])
        if gains.min() > -1e-6:
            assert cost + gains @ prices <= best.cost.total + 1e-3
    worse = dataclasses.replace(best, shortage=best.shortage + 1)
    assert shortage_bound(problem, model, worse, ROUNDS) <= best.shortage + 1e-4


def one_item(**fields):
    return Problem.build(["A"], range(4), demand=10, setup_cost=100, holding_cost=1, **fields)


def two_items(**fields):
    return Problem.build(["A", "B"], range(3), ["Line"], unit_time=1, capacity=100, **fields)


CLEANING = listed(CHANGEOVER, ("", "A", "B", 0, 30), ("", "B", "A", 0, 50))


@pytest.mark.parametrize(
    ("problem", "model", "cost"),
    [
        (one_item(shelf_life=1), "mlclsp", 220),  # two lots of 20
        (one_item(shelf_life=1, initial_stock=30, disposal_cost=2), "mlclsp", 140),  # 10 go at once; one lot of 20
        (one_item(ways=listed(WAY, (0, "Make", 0, 100), (0, "Buy", 3, 0))), "mlclsp", 120),
        (one_item(backlog_cost=0.5, unmet_cost=1), "mlclsp", 90),  # nothing is made
        (two_items(demand=[[9, 0, 9], [0, 9, 0]], holding_cost=9, changeovers=CLEANING), "clspl", 80),
        (two_items(demand=9, holding_cost=9, changeovers=CLEANING, setup_cost=1), "mlclsp", 3 * 32),
    ],
)
def test_the_bound_by_hand(problem, model, cost):
    rows = instance_of(problem)
    known = with_room_to_err(evaluate(rows, model, first_plan(rows, model, None)))
    assert cost_bound(rows, model, known, range(100))[0] == pytest.approx(cost, rel=1e-3)


def test_the_prover_weighs_shortage_by_importance_and_bounds_the_cost():
    problem = instance_of(two_items(demand=60, max_overtime=0, setup_cost=5, importance=[3, 2], stores=["S"], store=0))
    options = Options("mlclsp", np.inf, 2000, 0, 1, None, 4, "standard", "highs")
    search = Search(problem, "auto", options, solve(problem, method="exact").plan, time.perf_counter())
    budget = Budget(search)
    budget.run(Prover(budget).due())
    assert search.least_shortage == pytest.approx(2 * (20 + 40 + 60), rel=1e-3)
    assert 15 < search.lower_bound <= 30
