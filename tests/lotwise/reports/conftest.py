import numpy as np
import pytest

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.rules.evaluate import evaluate


@pytest.fixture
def planned():
    """Makes the result of given lots. Items are the letters of `items`, periods W1, W2, ...

    `carried` lists the (item, period) cells whose setup is carried in, `bare_setups` those set up with no lot.
    """

    def make(items, lots, model="mlclsp", carried=(), bare_setups=(), status="feasible", bound=None, **data):
        lots = np.array(lots, float)
        periods = [f"W{at + 1}" for at in range(lots.shape[1])]
        problem = Problem.build(list(items), periods, **{"setup_cost": 100, "holding_cost": 1} | data)
        kept, setup = np.zeros(lots.shape, bool), lots > 0
        for cell in bare_setups:
            setup[cell] = True
        for cell in carried:
            kept[cell] = True
        plan = Plan(lots, setup & ~kept, kept)
        evaluation = evaluate(problem, model, plan)
        assert evaluation.feasible == (status != "over-capacity"), evaluation.violations
        return Result(problem, model, "auto", status, 1.0, plan, evaluation, bound)

    return make
