from unittest.mock import Mock

import numpy as np
import pytest

from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.run import compiled
from solver.search.vector.cutout import Cutout
from solver.solve import solve
from tests.solver.brute_force import tiny_plant
from tests.solver.random_plants import random_plant


def chains(count, **fields):
    """Independent two-level chains. Alone, one is best made every other period: 4 x (50 + 50) + 4 x 10 x 4 = 560."""
    return Problem.build(
        [f"I{item}" for item in range(2 * count)], range(8), bom=[(2 * k, 2 * k + 1, 1) for k in range(count)],
        demand=[[10] * 8, [0] * 8] * count, setup_cost=50, holding_cost=[4, 3] * count, **fields,
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(12))
def test_tiny_problems_are_proven(seed):
    problem, model = tiny_plant(seed), MODELS[seed % 4]
    result = solve(problem, model, time_limit=60)
    assert result.status == "optimal"
    assert result.evaluation.rank == pytest.approx(solve(problem, model, "exact", 60).evaluation.rank, abs=1e-4)


@pytest.mark.parametrize("count", [10, 100])
def test_the_known_optimum_is_found_whole_and_in_blocks_and_the_bound_stays_below_it(count):
    result = solve(chains(count), "mlls", iterations=500, threads=2)
    assert result.cost.total == pytest.approx(560 * count)
    assert 0.99 * 560 * count < result.lower_bound <= result.cost.total


@pytest.mark.parametrize(("items", "model"), [(14, "clspl"), (14, "plsp"), (50, "mlclsp")])
def test_the_same_seed_threads_and_iterations_give_the_same_plan(items, model):
    problem = random_plant(items, 14, 16) if items < 20 else _wide_plant(items)
    first, second = (solve(problem, model, iterations=60, seed=3, threads=2) for _ in range(2))
    assert first.evaluation.feasible
    assert len(first.history) > 1
    assert np.array_equal(first.plan.lots, second.plan.lots)
    assert first.lower_bound == second.lower_bound


def _wide_plant(count):
    demand = np.random.default_rng(0).integers(0, 20, (2 * count, 8)) * (np.arange(2 * count) % 2 == 0)[:, None]
    return chains(count, resources=["R"], unit_time=1, capacity=24 * count, max_overtime=0).replace(demand=demand)


def test_a_start_is_never_made_worse():
    problem = _wide_plant(8)
    good = solve(problem, iterations=300, threads=1)
    again = solve(problem, iterations=1, threads=1, seed=9, start=good)
    assert not good.evaluation.beats(again.evaluation)


@pytest.mark.parametrize("items", [10, 160])
def test_a_shortage_of_the_first_plan_is_removed_where_fewer_setups_make_room(items):
    # A setup of 4 hours for each item leaves no time to produce, so lots must cover several periods.
    problem = Problem.build(
        [f"I{item}" for item in range(items)], range(12), ["R"],
        demand=[[0] * 3 + [2] * 9] * items, setup_cost=1, holding_cost=1, unit_time=1, setup_time=4,
        capacity=3 * items, max_overtime=0,
    )  # fmt: skip
    result = solve(problem, iterations=10 * items, threads=1)
    assert result.history[0].shortage > 0
    assert result.shortage == 0


def test_a_run_before_compiling_says_so_and_still_improves(monkeypatch):
    monkeypatch.setattr(compiled, "is_warm", lambda _: False)
    monkeypatch.setattr(compiled, "warm_up", lambda outlive: None)
    seen = []
    result = solve(chains(10), time_limit=60, on_progress=seen.append, stop=lambda: seen[-1].cost.total < 6_000)
    assert compiled.COMPILING in {progress.step for progress in seen}
    assert "compiling" in result.warnings[0]
    assert result.cost.total == pytest.approx(5_600)


@pytest.mark.parametrize("count", [10, 100])
def test_a_shelf_life_on_one_item_leaves_the_others_to_the_vector_annealer(count, annealing_alone, monkeypatch):
    """Without any stock, the first chain's pump takes 8 setups. Its part is still made every other period."""
    monkeypatch.setattr("solver.search.schedule.vector.Cutout", spy := Mock(wraps=Cutout))
    problem = chains(count, shelf_life=[0] + [np.inf] * (2 * count - 1))
    result = solve(problem, "mlls", iterations=500, threads=1)
    assert not result.shortage and not result.evaluation.stock[0].any()
    assert {item for call in spy.call_args_list for item in call.args[1]} >= set(range(1, 2 * count))
    assert result.cost.total == pytest.approx(560 * (count - 1) + 400 + 4 * 50 + 4 * 30, rel=2e-3)
