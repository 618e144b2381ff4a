"""The walk on quantities against the evaluator and the MIP."""

import math

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, records
from solver.rules.evaluate import evaluate
from solver.search.cooling import Cooler, Course
from solver.search.shift.layout import Layout
from solver.search.shift.records import new_scratch
from solver.search.shift.walk import walk
from solver.search.shift.walker import Walker
from solver.search.weights import Weights
from solver.solve import solve
from tests.solver.random_plants import random_plant


@pytest.mark.parametrize("model", ["mlclsp", "clspl", "plsp", "mlls"])
def test_the_walk_prices_plans_as_the_evaluator_does_and_breaks_only_limits(model):
    moved = 0
    for seed in range(60):
        problem = random_plant(seed, items=5, periods=7)
        start = first_plan(problem, model, None)
        if not evaluate(problem, model, start).feasible:
            continue
        current = np.where(np.random.default_rng(seed).random(problem.shape) < 0.4, 1e-9, 0)
        problem = problem.replace(current_lots=current, change_cost=3) if seed % 2 else problem
        layout = Layout(problem, model, start, Weights(np.array([50.0]), 7))
        state = layout.state(start)
        state.heat[:], state.slots["stiffness"] = 30, 1e-12
        change = walk(layout.plant, state, new_scratch(layout.plant, seed), 3000)
        before, after = (evaluate(problem, model, layout.plan(each)) for each in (layout.state(start), state))
        assert all(broken.of_capacity for broken in after.violations), (seed, after.violations)
        assert change == pytest.approx(np.subtract(after.rank, before.rank) @ [50, 7, 1], abs=1e-3), seed
        moved += bool(change)
    assert moved > 30


def overloaded(seed):
    """Three products from two shared parts, with three quarters of the hours that they need."""
    random = np.random.default_rng(seed)
    demand = np.vstack([random.integers(0, 30, (3, 7)), np.zeros((2, 7))])
    unit_time = np.array([[0, 0, 0, 1, 2], [0.5, 1, 0.2, 0, 0]])
    return Problem.build(
        "ABCXY", "1234567", ["Lathe", "Bench"], [(0, 3, 1), (1, 3, 1), (1, 4, 1), (2, 4, 2)], demand=demand,
        setup_cost=40, holding_cost=[3, 4, 3, 1, 1], unit_time=unit_time, setup_time=6 * (unit_time > 0),
        capacity=[95, 60], max_overtime=0, min_lot=[0, 10, 0, 0, 0], lot_multiple=[0, 0, 5, 0, 0],
    )  # fmt: skip


def cooled(problem, seed):
    start = first_plan(problem, "mlclsp", None)
    walker = Walker(problem, "mlclsp", start, Weights(np.array([500.0]), 0), seed)
    cooler = Cooler(walker, Course(100_000, math.inf))
    for _ in cooler.stages(lambda: False):
        pass
    return evaluate(problem, "mlclsp", walker.plan())


def test_under_overload_it_keeps_the_limits_and_comes_close_to_the_least_shortage():
    problem = overloaded(2)
    best, found = solve(problem, method="exact", threads=1), [cooled(problem, seed) for seed in range(4)]
    assert best.status == "optimal" and all(each.feasible for each in found)
    assert 0 < best.shortage <= min(each.shortage for each in found) + 1e-6 <= 1.1 * best.shortage


def test_the_higher_priority_is_served_although_more_is_then_late():
    orders = records(CUSTOMER_ORDER, item=0, period=np.arange(40), quantity=4, priority=1)
    problem = Problem.build(
        "ABC", [str(at) for at in range(40)], ["Press"], demand=[4, 8, 0], customer_orders=orders, setup_cost=1,
        holding_cost=1, unit_time=[[2, 1, 1]], capacity=8, max_overtime=0,
    )  # fmt: skip
    result = solve(problem, iterations=200, threads=1)
    assert result.evaluation.urgent == (0,) and result.shortage == pytest.approx(8 * 40 * 41 / 2)
