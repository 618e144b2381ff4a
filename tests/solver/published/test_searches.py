"""The ant systems and relax-and-fix."""

import numpy as np
import pytest

from solver.model.problem import Problem, ProblemError
from solver.solve import solve
from tests.solver.random_plants import random_plant

CASES = [("ant-system", model) for model in ("mlls", "mlclsp", "clspl")]
CASES += [("relax-and-fix", model) for model in ("mlls", "mlclsp", "clspl", "plsp")]


@pytest.mark.parametrize(("method", "model"), CASES)
def test_plans_keep_every_rule_and_bounds_hold(method, model):
    for seed in range(2):
        problem = random_plant(seed, items=3, periods=4)
        best = solve(problem, model, "exact", 60)
        result = solve(problem, model, method, iterations=1, formulation=("standard", "plant-location")[seed])
        assert result.evaluation.feasible
        assert not result.evaluation.beats(best.evaluation)
        assert (result.lower_bound or 0) <= best.cost.total + 1e-6 or best.evaluation.rank[:2] < result.evaluation.rank[
            :2
        ]


@pytest.mark.parametrize(
    ("method", "model"), [("ant-system", "mlls"), ("ant-system", "mlclsp"), ("relax-and-fix", "clspl")]
)
def test_the_same_seed_and_iterations_give_the_same_plan(method, model):
    problem = random_plant(7, items=3, periods=5)
    first, second = (solve(problem, model, method, iterations=1, seed=3).plan.lots for _ in range(2))
    assert np.array_equal(first, second)


def test_ants_find_the_optimum_of_a_chain_that_level_by_level_planning_misses():
    problem = Problem.build(
        list("ABC"), list("123456"), bom=[(0, 1, 1), (1, 2, 1)], demand=[[20, 30, 10, 25, 15, 30], [0] * 6, [0] * 6],
        setup_cost=[5, 20, 60], holding_cost=[1.2, 1.1, 1],
    )  # fmt: skip
    optimum = solve(problem, "mlls", "exact").cost.total
    assert solve(problem, "mlls", "ant-system", iterations=50).cost.total == pytest.approx(optimum)
    assert solve(problem, "mlls", "wagner-whitin").cost.total > optimum + 1


def test_relax_and_fix_builds_ahead_for_a_peak_beyond_its_window():
    problem = Problem.build(
        ["A"], list("123456"), ["M"], demand=[[0, 0, 0, 0, 0, 55]],
        setup_cost=3, holding_cost=1, unit_time=1, capacity=10, overtime_cost=1000,
    )  # fmt: skip
    assert solve(problem, "mlclsp", "relax-and-fix", iterations=1).plan.lots[0] == pytest.approx(
        [5, 10, 10, 10, 10, 10]
    )


def test_the_ant_system_refuses_small_buckets():
    with pytest.raises(ProblemError, match="small buckets"):
        solve(random_plant(0), "plsp", "ant-system")
