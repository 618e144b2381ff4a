"""A list of lots does not say what is disposed of. Doing that sooner may save holding, or make room in a store."""

from dataclasses import replace

import numpy as np

from solver.first_plans.construct import best_of
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.mip.ranked import solve_ranked
from solver.model.plan import Plan
from solver.model.problem import Instance


def with_best_disposals(problem: Instance, model: str, plan: Plan, seconds: float) -> Plan:
    """They are found by a linear program of the stock alone."""
    if not np.isfinite(problem.shelf_life).any():
        return plan
    stock = problem.replace(
        locked_lots=plan.lots * problem.arrives_in_time, current_lots=np.nan, unit_time=0, setup_time=0, min_lot=0,
        lot_multiple=0, min_after_setup=0, batch_time=0, changeovers=problem.changeovers[:0],
    )  # fmt: skip
    formulation = Formulation(stock, "mlls")
    values = solve_ranked(formulation.program.relaxed(), None, Effort(seconds))
    if values is None:
        return plan
    return best_of(problem, model, [plan, replace(plan, disposals=formulation.plan_of(values).disposals)])
