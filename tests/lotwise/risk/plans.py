from dataclasses import replace

import numpy as np

from solver.model.plan import Plan
from solver.model.result import Result
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate


def planned(problem, lots, model="mlclsp", order=None):
    """A result with just these lots, by way."""
    plan = plan_by_item(problem, replace(Plan.from_lots(np.array(lots, float)), order=order))
    return Result(problem, model, "auto", "feasible", 0, plan, evaluate(problem, model, plan))
