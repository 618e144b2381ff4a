"""Compiles this package's kernels."""

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.model.problem import Problem
from solver.search.shift.layout import Layout, Weights
from solver.search.shift.records import new_scratch
from solver.search.shift.walk import walk


def compile_kernels() -> None:
    problem = Problem.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    plan = lot_for_lot(problem)
    layout = Layout(problem, "mlls", plan, Weights(np.ones(1), 1))
    walk(layout.plant, layout.state(plan), new_scratch(layout.plant, 0), 0)
