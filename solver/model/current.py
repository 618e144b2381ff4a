"""The plan that the planner has today, and how another differs from it."""

import numpy as np

from solver.model.problem import Bools, Floats, Problem


def has_current(problem: Problem) -> bool:
    return not problem.is_default("current_lots")


def changes_from_current(problem: Problem, lots: Floats) -> Bools:
    """Item x period, up to the current plan's last: whether there is a lot in only one of the two plans."""
    return ~np.isnan(problem.current_lots) & ((problem.current_lots > 0) != (lots > 0))
