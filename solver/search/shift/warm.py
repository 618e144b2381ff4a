"""Compiles this package's kernels."""

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.model.problem import Problem
from solver.search.shift.walker import Walker
from solver.search.weights import Weights


def compile_kernels() -> None:
    problem = Problem.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    Walker(problem, "mlls", lot_for_lot(problem), Weights(np.ones(1), 1), 0).walk(0)
