import itertools

import numpy as np
import pytest

from solver.formulation.freeze import effective_locks
from solver.methods import METHODS
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.model.records import PRODUCTION_ORDER, records
from solver.run.offers import offer
from solver.solve import solve, unsearched
from tests.solver.brute_force import LARGEST_LOT, best_rank, tiny_plant, with_current

NONE = np.nan
SHOP = Problem.build(
    ["Chair", "Leg"], ["W1", "W2", "W3", "W4"], ["Bench", "Lathe"], [(0, 1, 1)],
    demand=[[0, 5, 5, 5], [0, 0, 0, 0]], setup_cost=40, holding_cost=1, unit_time=np.eye(2), capacity=20,
    max_overtime=0, current_lots=[[0, 7, 3, 5], [7, 0, 3, 5]], frozen_periods=2, change_cost=0,
)  # fmt: skip


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_the_freeze(method):
    result = solve(SHOP, METHODS[method].only_for[0], method, iterations=2, threads=1)
    assert result.plan.lots[:, :2].tolist() == [[0, 7], [7, 0]]
    assert result.problem is SHOP
    assert not result.shortage
    assert not any("reeze" in warning or "rozen" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(20))
def test_the_fewest_lots_are_released_and_the_rest_is_planned_best(seed):
    problem, model = with_current(tiny_plant(seed), seed).replace(frozen_periods=1), MODELS[seed % 4]
    locks, result = effective_locks(problem, model), solve(problem, model, "exact", 60)
    rank, truth = (
        [round(goal, 5) for goal in result.evaluation.rank],
        best_rank(problem.replace(locked_lots=locks), model),
    )
    assert rank == truth if result.plan.lots.max() <= LARGEST_LOT else rank <= truth
    released = np.isnan(locks[:, 0])
    assert sum("is released" in warning for warning in result.warnings) == released.sum()
    for fewer in itertools.combinations(np.flatnonzero(problem.current_lots[:, 0]), max(0, released.sum() - 1)):
        locks = np.zeros(problem.shape)
        locks[:, 0] = problem.current_lots[:, 0]
        for sizes in itertools.product(*(range(int(locks[item, 0])) for item in fewer)):
            locks[list(fewer), 0] = sizes
            assert not released.any() or best_rank(problem.replace(locked_lots=locks), model) is None


@pytest.mark.parametrize(
    ("fields", "locks", "words"),
    [
        ({"capacity": [[20, 0, 20, 20], [20] * 4]}, [[0, NONE], [7, 0]], "is released. If it stayed: Bench"),
        ({"capacity": [[20] * 4, [0, 20, 20, 20]]}, [[0, NONE], [NONE, 0]], "Leg is used in W2 before it exists"),
        ({"lot_multiple": [5, 0]}, [[0, NONE], [7, 0]], "not a whole multiple"),
        ({"lead_time": [3, 0]}, [[0, NONE], [7, 0]], "arrives after the last period"),
        ({"locked_lots": [[2, NONE, NONE, NONE], [NONE] * 4]}, [[2, NONE], [7, 0]], "7 Chair in W2 is released"),
        ({"production_orders": records(PRODUCTION_ORDER, item=0, period=1, quantity=4)}, [[0, NONE], [7, 0]],
         "A production order would lack components"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("method", ["auto", "lot-for-lot"])
def test_a_lot_that_cannot_hold_is_released_by_name(fields, locks, words, method):
    problem = SHOP.replace(**fields)
    np.testing.assert_array_equal(effective_locks(problem, "mlclsp")[:, :2], locks)
    result = solve(problem, method=method, iterations=5)
    assert not (abs(result.plan.lots[:, :2] - locks) > 1e-6).any()
    assert any(words in warning for warning in result.warnings)


def test_a_locked_lot_gets_its_components_inside_the_freeze():
    problem = SHOP.replace(current_lots=0, locked_lots=[[4, NONE, NONE, NONE], [NONE] * 4])
    result = solve(problem, method="exact")
    assert result.plan.lots[0, :2].tolist() == [4, 0]
    assert result.warnings == ("The freeze is lifted for Leg in W1, because a locked lot needs it.",)


def test_frozen_lots_that_fit_only_on_a_carried_setup_hold():
    problem = Problem.build(
        ["A"], range(3), ["M"], demand=[[5, 10, 5]], unit_time=1, setup_time=5, capacity=10, max_overtime=0,
        current_lots=[[5, 10, 5]], frozen_periods=2,
    )  # fmt: skip
    first = unsearched(problem, "clspl", "auto", None)
    assert (first.plan.lots.tolist(), first.status, first.warnings) == ([[5, 10, 5]], "feasible", ())
    assert np.isnan(effective_locks(problem, "mlclsp")[0, 1])


def test_the_freeze_ends_with_the_current_plan():
    problem = SHOP.replace(current_lots=[[0, NONE, NONE, NONE], [7, NONE, NONE, NONE]], frozen_periods=9)
    assert np.isnan(effective_locks(problem, "mlclsp")[:, 1:]).all()


def test_a_plan_from_another_scenario_must_keep_the_freeze():
    own, free = solve(SHOP, method="lot-for-lot"), solve(SHOP.replace(frozen_periods=0), method="exact")
    frozen = solve(SHOP, method="exact")
    assert free.cost.total < frozen.cost.total < own.cost.total
    assert offer(own, free) is own
    assert offer(own, frozen).plan is frozen.plan
    assert solve(SHOP, method="exact", start=free).cost.total == pytest.approx(frozen.cost.total)
