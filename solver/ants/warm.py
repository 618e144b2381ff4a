"""Compiles the drawing of orders."""

import numpy as np

from solver.ants.order import random_order
from solver.problem import Problem
from solver.uncapacitated.plant import plant_of


def compile_kernels() -> None:
    random_order(plant_of(Problem.build(["A"], ["1"])), np.random.default_rng(0))
