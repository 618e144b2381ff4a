import numpy as np
import pytest

from lotwise.data.changes import apply_changes
from lotwise.data.points import Case
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.rules.evaluate import evaluate


@pytest.fixture
def press():
    """One bracket an hour. Lot for lot costs 300, two lots 210, and one lot 100 + 30 holding + 10 h x 9 = 220."""
    return Problem.build(
        ["Bracket"], ["W1", "W2", "W3"], ["Press"], demand=10, setup_cost=100, holding_cost=1,
        unit_time=1, capacity=20, overtime_cost=9, max_overtime=10,
    )  # fmt: skip


@pytest.fixture
def planned(press):
    """Makes a scenario of the press with the given lots."""

    def case(lots, *changes, bound=None, base=press, name="Scenario"):
        problem, model, extra_cost, _ = apply_changes(base, "mlclsp", changes)
        plan = Plan.from_lots(np.array(lots, float).reshape(problem.shape))
        evaluation = evaluate(problem, model, plan)
        status = "feasible" if evaluation.feasible else "over-capacity"
        result = Result(problem, model, "auto", status, 1.0, plan, evaluation, bound)
        return Case(name if changes else "Base", changes, extra_cost, result)

    return case
