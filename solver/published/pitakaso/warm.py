"""Compiles the rules, and the drawing of orders."""

import numpy as np

from solver.model.problem import Instance
from solver.published.pitakaso.order import random_order
from solver.published.pitakaso.plant import plant_of
from solver.published.pitakaso.sizing import WAGNER_WHITIN, size_lots


def compile_kernels() -> None:
    plant = plant_of(Instance.build(["A"], ["1", "2"], demand=1))
    size_lots(plant, np.zeros(1, np.int64), WAGNER_WHITIN, np.zeros(1), np.zeros(1))
    random_order(plant, np.random.default_rng(0))
