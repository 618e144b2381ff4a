from dataclasses import replace

import numpy as np
import pytest

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from solver.run.rounding import with_round_lots
from solver.solve import solve


@pytest.mark.parametrize(
    ("demand", "noisy", "clean"),
    [
        ([7, 0.3], [6.999999999, 0.1 + 0.2], [7, 0.3]),
        ([294, 1 / 3], [294.0000054, 1 / 3], [294, 1 / 3]),
        ([50.00004, 2], [50.00004, 2], [50.00004, 2]),  # 50 would be short
    ],
)
def test_noise_goes_and_real_fractions_stay(demand, noisy, clean):
    problem, plan = Problem.build(["A"], range(2), demand=[demand], holding_cost=1), Plan.from_lots(np.array([noisy]))
    result = replace(solve(problem, method="lot-for-lot"), plan=plan, evaluation=evaluate(problem, "mlclsp", plan))
    assert with_round_lots(result).plan.lots.tolist() == [clean]
