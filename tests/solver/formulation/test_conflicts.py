import numpy as np
import pytest

from solver.model.problem import Problem, ProblemError
from solver.solve import solve

PLANT = Problem.build(
    ["Pump", "Rotor", "Valve"], ["W1", "W2", "W3"], ["Lathe"], [(0, 1, 1)],
    demand=[[0, 0, 10], [0] * 3, [0, 0, 10]], setup_cost=10, holding_cost=[2, 1, 1], lead_time=[0, 0, 0],
    unit_time=[[0, 1, 1]], capacity=20, max_overtime=0,
)  # fmt: skip


def locked(problem=PLANT, **lots):
    locks = np.full(problem.shape, np.nan)
    for name, by_period in lots.items():
        for period, quantity in by_period.items():
            locks[problem.items.index(name), period - 1] = quantity
    return problem.replace(locked_lots=locks)


def test_the_plan_is_built_around_a_lock_and_a_ban():
    result = solve(locked(Pump={2: 10}, Rotor={2: 0}), time_limit=60)
    assert result.plan.lots.tolist() == [[0, 10, 0], [10, 0, 0], [0, 0, 10]]
    assert result.cost.total == 30 + 20 + 10


def test_a_lock_that_fits_only_with_a_carried_setup_is_honoured():
    problem = locked(PLANT.replace(setup_time=[[0, 5, 5]]), Valve={2: 20})
    result = solve(problem, "clspl", time_limit=60)
    assert result.evaluation.feasible
    assert result.plan.carried[2, 1]


@pytest.mark.parametrize(
    ("problem", "named", "innocent"),
    [
        (
            locked(Pump={1: 5}, Rotor={1: 0}, Valve={3: 10}),
            ["Pump locked at 5 in W1", "no lot of Rotor in W1"],
            "Valve",
        ),
        (
            locked(Pump={3: 1}, Rotor={2: 15}, Valve={2: 15}),
            ["Rotor locked at 15", "Valve locked at 15", "Lathe"],
            "Pump",
        ),
        (
            locked(PLANT.replace(lot_multiple=4), Pump={3: 10}, Valve={3: 12}),
            ["Pump locked at 10", "12 would"],
            "Valve",
        ),
    ],
)
def test_overrides_at_odds_are_named_and_no_others(problem, named, innocent):
    with pytest.raises(ProblemError) as refusal:
        solve(problem, time_limit=60)
    assert all(words in str(refusal.value) for words in named)
    assert innocent not in str(refusal.value)
