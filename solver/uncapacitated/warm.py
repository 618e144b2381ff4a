"""Compiles the uncapacitated rules."""

import numpy as np

from solver.problem import Problem
from solver.uncapacitated.plant import plant_of
from solver.uncapacitated.sizing import WAGNER_WHITIN, size_lots


def compile_kernels() -> None:
    plant = plant_of(Problem.build(["A"], ["1", "2"], demand=1))
    size_lots(plant, np.zeros(1, np.int64), WAGNER_WHITIN, np.zeros(1), np.zeros(1))
