"""How long the searches behind an answer take."""

from solver.model.problem import Problem

# Times the quick search:
LONGER = 4
REFERENCE = 1.5  # for the present plan, where a command has to make that first
TRIAL = 0.55  # for one remedy


def quick_seconds(problem: Problem) -> float:
    """2.5 s up to 1,000 items x periods, and growing with the root of the size to 30 s."""
    return min(30, max(2.5, round(5 * (problem.demand.size / 1000) ** 0.5) / 2))
