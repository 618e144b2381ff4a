"""Compiles this package's kernels."""

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.formulation.standard import Formulation
from solver.model.problem import Instance
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.switch.walker import Walker


def compile_kernels() -> None:
    problem = Instance.build(["A"], ["1", "2"], ["R"], demand=1, setup_cost=1, holding_cost=1, unit_time=1, capacity=2)
    plan = lot_for_lot(problem)
    walker = Walker(Formulation(problem, "mlclsp"), Candidate(plan, evaluate(problem, "mlclsp", plan)), 0, 0)
    walker.walk(1, 0.0)
    walker.rounded(walker.plan(), np.zeros(problem.shape))
