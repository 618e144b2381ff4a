"""The general annealer against the evaluator, and the search that uses it against proven optima."""

import itertools
import math

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, CUSTOMER_ORDER, WAY, records
from solver.rules.evaluate import evaluate
from solver.search.general.cooling import Cooler, Course
from solver.search.general.days import NO_DAYS, NO_TIMES
from solver.search.general.layout import plan_of, state_of
from solver.search.general.plant import plant_of
from solver.search.general.upkeep.records import new_scratch
from solver.search.general.walk import walk
from solver.search.general.walker import Walker
from solver.search.objective import Weights
from solver.solve import solve
from tests.solver.random_plants import random_plant
from tests.solver.shop_plants import batch_shop, listed, mixed_shop


@pytest.mark.parametrize("model", ["mlclsp", "clspl", "plsp", "mlls"])
@pytest.mark.parametrize("make", [mixed_shop, batch_shop, random_plant])
def test_the_walk_prices_plans_as_the_evaluator_does_and_breaks_only_limits(make, model):
    moved = 0
    for seed in range(18):
        problem = make(seed, items=5, periods=7)
        hours = len(problem.resources)
        current = np.where(np.random.default_rng(seed).random(problem.shape) < 0.4, 3.0, 0)
        problem = instance_of(problem.replace(current_lots=current, change_cost=3) if seed % 2 else problem)
        start = first_plan(problem, model, None)
        known, state = evaluate(problem, model, start), state_of(problem, model, start, NO_TIMES, 0)
        if not known.feasible or not len(state.starts):
            continue
        plant = plant_of(problem, model, Weights(np.full(len(known.urgent) + 1, 50.0), 7), np.zeros(hours), NO_DAYS)
        state = state._replace(kinds=state.kinds[:-1])
        work, state.temperature[:], state.slots["penalty"] = new_scratch(plant, state, seed), 30, 1e-12
        walk(plant, state, work, 1, 1.0)
        before = evaluate(problem, model, plan_of(problem, state))
        change = walk(plant, state, work, 3000, 0.3)
        after = evaluate(problem, model, plan_of(problem, state))
        assert all("more overtime" in broken.message for broken in after.violations), (seed, after.violations)
        assert state.slots["load"][:hours] == pytest.approx(after.load), seed
        if not known.urgent:
            assert state.slots["load"][hours:] == pytest.approx(after.stored, abs=1e-5), seed
            assert change == pytest.approx(np.subtract(after.rank, before.rank)[-3:] @ [50, 7, 1], abs=1e-3), seed
            moved += bool(change)
    assert moved >= 9


def test_annealing_alone_reaches_most_optima_of_mixed_shops(annealing_alone):
    reached = []
    for seed, model in zip(range(9), itertools.cycle(["mlclsp", "clspl", "plsp"])):
        problem = mixed_shop(seed, items=3, periods=4)
        best, found = solve(problem, model, "exact", threads=1), solve(problem, model, iterations=30, threads=1)
        assert best.status == "optimal" and found.evaluation.feasible
        assert not np.less(found.evaluation.rank, np.subtract(best.evaluation.rank, 1e-3))[0]
        reached.append(np.allclose(found.evaluation.rank, best.evaluation.rank, atol=1e-3))
    assert sum(reached) > len(reached) / 2


def test_with_one_unit_a_period_it_finds_the_order_that_enumeration_does(annealing_alone):
    random, due = np.random.default_rng(3), [(0, 2), (1, 3), (2, 3), (0, 5), (3, 6), (1, 7), (2, 7)]
    cost, demand = random.integers(5, 60, (4, 4)) * (1 - np.eye(4)), np.zeros((4, 8))
    demand[tuple(zip(*due, strict=True))] = 1
    rows = [("", "ABCD"[a], "ABCD"[b], 0, cost[a, b]) for a in range(4) for b in range(4)]
    problem = Problem.build(
        "ABCD", "12345678", ["Mill"], demand=demand, holding_cost=4, lot_multiple=1, unit_time=1, capacity=1,
        max_overtime=0, changeovers=listed(CHANGEOVER, *rows),
        ways=listed(WAY, *((item, "Mill", 0, -1, -1, 1) for item in range(4))),
    )  # fmt: skip

    def cost_of(periods):
        items = [item for _, (item, _) in sorted(zip(periods, due, strict=True))]
        held = sum(date - made for made, (_, date) in zip(periods, due, strict=True))
        return 4 * held + cost[items[:-1], items[1:]].sum()

    in_time = itertools.product(*(range(date + 1) for _, date in due))
    least = min(cost_of(periods) for periods in in_time if len(set(periods)) == len(due))
    result = solve(problem, "clspl", iterations=50, threads=1)
    assert (result.shortage, result.cost.total) == (0, pytest.approx(least))


@pytest.mark.parametrize("iterations", [7, 23, 60])
def test_a_count_of_iterations_runs_out(iterations, annealing_alone):
    result = solve(mixed_shop(1, items=4, periods=5), iterations=iterations, time_limit=60, threads=1)
    assert result.step == "Finished" and result.seconds < 60


@pytest.mark.parametrize("hopeless", [1000, np.inf])
def test_overflow_that_nothing_cures_neither_keeps_the_walk_hot_nor_overflows_its_prices(hopeless):
    """The ballast fills the store twice over. The brackets' best plan is three lots of 40, for 3 x (100 + 1.5 x 60)."""
    problem = instance_of(Problem.build(
        ["Bracket", "Ballast"], range(12), demand=[[10] * 12, [0] * 11 + [21]], setup_cost=[100, 0],
        holding_cost=[1.5, 0], initial_stock=[0, 20], stores=["Shed"], store=[-1, 0], store_capacity=10,
    ))  # fmt: skip
    start = first_plan(problem, "mlclsp", None)
    walker = Walker(problem, "mlclsp", start, Weights(np.array([1e3]), 1), 0)
    walker.allow_overflow(evaluate(problem, "mlclsp", start).stored, hopeless)
    cooler = Cooler(walker, Course(60_000, np.inf))
    assert len(list(cooler.stages(lambda: False))) > 100 and cooler.prices.max() < 1e15
    assert (evaluate(problem, "mlclsp", walker.plan()).rank == (110, 0, 0, pytest.approx(570))) == (hopeless < np.inf)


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
    problem = instance_of(problem)
    start = first_plan(problem, "mlclsp", None)
    walker = Walker(problem, "mlclsp", start, Weights(np.array([500.0]), 0), seed)
    cooler = Cooler(walker, Course(100_000, math.inf))
    for _ in cooler.stages(lambda: False):
        pass
    return evaluate(problem, "mlclsp", walker.plan())


def test_under_overload_most_runs_keep_the_limits_and_one_comes_close_to_the_least_shortage():
    problem = overloaded(2)
    best, found = solve(problem, method="exact", threads=1), [cooled(problem, seed) for seed in range(6)]
    fitting = [each.shortage for each in found if each.feasible]
    assert best.status == "optimal" and len(fitting) > len(found) / 2
    assert 0 < best.shortage <= min(fitting) + 1e-6 <= 1.1 * best.shortage


def test_the_higher_priority_is_served_although_more_is_then_late():
    orders = records(CUSTOMER_ORDER, item=0, period=np.arange(40), quantity=4, priority=1)
    problem = Problem.build(
        "ABC", [str(at) for at in range(40)], ["Press"], demand=[4, 8, 0], customer_orders=orders, setup_cost=1,
        holding_cost=1, unit_time=[[2, 1, 1]], capacity=8, max_overtime=0,
    )  # fmt: skip
    result = solve(problem, iterations=200, threads=1)
    assert result.evaluation.urgent == (0,) and result.shortage == pytest.approx(8 * 40 * 41 / 2)
