"""Compiles the branch and bound."""

import numpy as np

from solver.model.problem import Instance
from solver.published.kimms.uncapacitated import solve_uncapacitated


def compile_kernels() -> None:
    problem = Instance.build(["A", "B"], ["1", "2"], ["M"], demand=1, unit_time=1)
    solve_uncapacitated(problem, np.zeros((1, 2)), lambda: False)
