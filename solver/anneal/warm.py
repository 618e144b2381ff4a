"""Compiles this package's kernels."""

from solver.anneal.cooling import Cooling, anneal
from solver.anneal.cutout import Cutout
from solver.anneal.draft import Draft
from solver.construct import lot_for_lot
from solver.evaluate import evaluate
from solver.problem import Problem
from solver.search import Candidate


def compile_kernels() -> None:
    problem = Problem.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    plan = lot_for_lot(problem)
    evaluation = evaluate(problem, "mlls", plan)
    cutout = Cutout(Draft(problem, "mlls", Candidate(plan, evaluation), evaluation, evaluation), [0, 1])
    anneal(cutout, cutout.current, Cooling(heat=1, rounds=1, seed=0), lambda: False)
