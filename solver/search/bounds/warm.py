"""Compiles this package's kernels."""

from solver.first_plans.construct import lot_for_lot
from solver.model.problem import Instance
from solver.rules.evaluate import evaluate
from solver.search.bounds.lagrangean import cost_bound


def compile_kernels() -> None:
    problem = Instance.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    cost_bound(problem, "mlls", evaluate(problem, "mlls", lot_for_lot(problem)), [1])
