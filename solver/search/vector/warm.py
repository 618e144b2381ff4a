"""Compiles this package's kernels."""

from solver.first_plans.construct import lot_for_lot
from solver.model.problem import Instance
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.vector.cooling import Cooling, anneal
from solver.search.vector.cutout import Cutout
from solver.search.vector.draft import Draft


def compile_kernels() -> None:
    problem = Instance.build(["A", "B"], ["1", "2"], demand=1, setup_cost=1, holding_cost=1)
    plan = lot_for_lot(problem)
    evaluation = evaluate(problem, "mlls", plan)
    cutout = Cutout(Draft(problem, "mlls", Candidate(plan, evaluation), evaluation), [0, 1])
    anneal(cutout, cutout.current, Cooling(temperature=1, rounds=1, seed=0), lambda: False)
