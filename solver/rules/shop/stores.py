"""Closing stock must fit its store. What does not is overflow, which ranks before every other goal."""

import numpy as np

from solver.model.problem import Floats, Problem
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Rule


class Stores(Rule):
    name = "stores"

    def user(self, problem: Problem, model: str) -> str | None:
        return problem.stores[0] if problem.stores else None

    def judge(self, ledger: Ledger) -> None:
        problem, kept = ledger.problem, ledger.problem.store >= 0
        ledger.stored = np.zeros((len(problem.stores), len(problem.periods)))
        np.add.at(ledger.stored, problem.store[kept], problem.space[kept, None] * ledger.stock[kept])
        ledger.overflow = float(excess_space(problem, ledger.stored).sum())


def excess_space(problem: Problem, stored: Floats) -> Floats:
    """Store x period."""
    room = problem.store_capacity[:, None]
    return above(stored - room, 1e-5 + 1e-7 * room)
