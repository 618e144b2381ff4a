"""Compiles the branch and bound."""

import numpy as np

from solver.plsp_bounds.uncapacitated import solve_uncapacitated
from solver.problem import Problem


def compile_kernels() -> None:
    problem = Problem.build(["A", "B"], ["1", "2"], ["M"], demand=1, unit_time=1)
    solve_uncapacitated(problem, np.zeros((1, 2)), lambda: False)
