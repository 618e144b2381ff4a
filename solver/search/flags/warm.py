"""Compiles this package's kernels."""

import numpy as np

from solver.model.problem import Instance
from solver.search.flags.bounds import FlagBounds


def compile_kernels() -> None:
    problem, one = Instance.build(["A"], ["1"], ["Line"], demand=1), np.ones((1, 1))
    FlagBounds(problem, np.zeros(1, int), one, one, one).least(one > 0, one, 0.0, 1)
