"""Compiles this package's kernels."""

from solver.bounds.lagrangean import lagrangean_bounds
from solver.construct import lot_for_lot
from solver.evaluate import evaluate
from solver.problem import Problem


def compile_kernels() -> None:
    problem = Problem.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    next(lagrangean_bounds(problem, "mlls", evaluate(problem, "mlls", lot_for_lot(problem))))
