"""Compiles this package's kernels."""

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Instance
from solver.search.general.walker import Walker
from solver.search.objective import Weights


def compile_kernels() -> None:
    problem = Instance.build(["A"], ["1"], demand=1)
    Walker(problem, "mlls", Plan.from_lots(problem.demand), Weights(np.ones(1), 1), 0).walk(0, 1.0)
