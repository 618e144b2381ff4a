"""What Kimms's model leaves out."""

import numpy as np

from solver.model.problem import Problem, ProblemError


def require_assumptions(problem: Problem, model: str, opening_stock: bool) -> None:
    """Raises a ProblemError that names everything in the problem that the bound does not cover."""
    if model != "plsp":
        raise ProblemError(
            f"This bound is for the model plsp, not {model}. The methods auto and exact bound any model."
        )
    outside = [
        ("items with no resource or with several", problem.items, problem.uses.sum(0) != 1),
        ("setup times", problem.items, problem.setup_time.any(0)),
        ("overtime, so max_overtime must be 0", problem.resources, problem.max_overtime.any(1)),
        ("opening stock", problem.items, (problem.initial_stock > 0) & (not opening_stock)),
        ("receipts", problem.items, problem.receipts.any(1)),
        ("safety stock", problem.items, problem.safety_stock > 0),
        ("minimum lots or multiples", problem.items, problem.min_lot + problem.lot_multiple > 0),
        ("planned backlog", problem.items, np.isfinite(problem.backlog_cost)),
        ("locked or forbidden lots", problem.items, ~np.isnan(problem.locked_lots).all(1)),
    ]
    if found := [f"{what} ({names[int(where.argmax())]})" for what, names, where in outside if where.any()]:
        raise ProblemError(f"This bound does not cover {'; '.join(found)}. The methods auto and exact bound any data.")
