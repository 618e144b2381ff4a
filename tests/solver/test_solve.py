import pytest

from solver.model.problem import Problem, ProblemError
from solver.solve import solve
from tests.solver.random_plants import random_plant

HARD = random_plant(1, 16, 20, locks=False)


def interrupt(_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("method", ["auto", "fix-and-optimize", "exact"])
def test_a_stopped_run_keeps_its_best_plan(method):
    seen = []
    result = solve(HARD, "clspl", method, 3600, on_progress=seen.append, stop=lambda: len(seen) > 2)
    assert (result.step, result.status) == ("Stopped", "feasible")
    assert not seen[-1].evaluation.beats(result.evaluation)


def test_ctrl_c_returns_the_plan():
    assert solve(HARD, time_limit=3600, on_progress=interrupt).evaluation.feasible


def test_even_no_time_gives_a_plan():
    assert solve(HARD, time_limit=1e-6).evaluation.feasible


def test_lot_for_lot_beyond_a_hard_capacity_is_not_called_feasible():
    problem = Problem.build(["A"], ["W1", "W2"], ["Press"], demand=[[0, 15]], unit_time=1, capacity=10, max_overtime=0)
    result = solve(problem, method="lot-for-lot")
    assert result.status == "over-capacity"
    assert "Press needs more overtime in W2" in result.warnings[0]
    assert solve(problem, time_limit=60).plan.lots.sum() == pytest.approx(15)


@pytest.mark.parametrize(
    "option",
    [{"model": "mrp"}, {"method": "magic"}, {"time_limit": 0}, {"threads": 0}, {"iterations": 0}, {"seed": -1}],
)
def test_bad_options_are_refused(option):
    with pytest.raises(ProblemError):
        solve(HARD, **option)
