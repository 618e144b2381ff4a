"""Each cause of a missed target, added alone to a plant that reaches it."""

import numpy as np
import pytest

from solver.model.problem import Problem
from solver.run.offers import offer
from solver.solve import solve

PLAIN = Problem.build(
    ["Jam", "Sugar"], ["W1", "W2", "W3"], ["Kettle"], [(0, 1, 1)], demand=[[100] * 3, [0] * 3], setup_cost=10,
    holding_cost=1, unit_time=[[1, 0]], capacity=400, max_overtime=0, forecast_error=[30, 0], fill_rate=[97, 0],
)  # fmt: skip
LOCKS = np.array([[np.nan] * 3, [100] * 3])
SHARED = Problem.build(
    ["Jam", "Sugar", "Syrup"], ["W1"], bom=[(0, 1, 1), (2, 1, 1)], demand=[[100], [0], [100]], holding_cost=1,
    initial_stock=[0, 200, 0], lead_time=[0, 1, 0], forecast_error=[30, 0, 0], fill_rate=[97, 0, 0],
)  # fmt: skip


def planned(problem):
    return solve(problem, method="exact", time_limit=60)


def test_a_plan_that_reaches_its_targets_has_no_warning():
    result = planned(PLAIN)
    assert (result.warnings, result.evaluation.fill_rates[0]) == ((), pytest.approx(97))


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (PLAIN.replace(capacity=100), "What holds Jam back: Kettle is full in W1, W2, W3."),
        (PLAIN.replace(shelf_life=[0, np.inf]), "Jam has a shelf life of 0"),
        (PLAIN.replace(fill_rate=[100, 0], capacity=130), "its target needs to be below 100"),
        (PLAIN.replace(locked_lots=LOCKS), "lots that it depends on are locked or frozen in W1, W2, W3."),
        (PLAIN.replace(stores=("Cellar",), store_capacity=[5], store=[0, -1]), "the store Cellar is full in W1"),
        (SHARED, "Sugar is used up in W1, before more can be made."),
    ],
)
def test_the_warning_names_the_item_and_the_cause(problem, cause):
    (warning,) = planned(problem).warnings
    assert warning.startswith("Jam misses its target fill rate of") and cause in warning


def test_the_limit_that_lead_times_set_is_the_one_worked_by_hand():
    # W1 closes with no stock, so it misses 30 x 0.3989 units of the 300.
    result = planned(PLAIN.replace(lead_time=[1, 0], initial_stock=[100, 0]))
    assert "arrive up to W1: no plan can ship more than 96.02 of 100" in result.warnings[0]
    assert result.evaluation.fill_rates[0] == pytest.approx(100 - 3.9894, abs=1e-2)


def test_every_item_that_misses_is_named():
    names = [f"Item {letter}" for letter in "ABCDEFGHIJK"]
    problem = Problem.build(names, ["W1"], demand=100, forecast_error=30, fill_rate=97)
    warnings = " ".join(solve(problem, method="lot-for-lot").warnings)
    assert all(name in warnings for name in names)


def test_the_warning_goes_with_the_plan():
    poor = solve(PLAIN, method="lot-for-lot")
    assert poor.warnings and not offer(poor, planned(PLAIN)).warnings
