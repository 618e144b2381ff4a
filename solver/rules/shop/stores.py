"""Closing stock must fit its store. What does not is overflow, which ranks before every other goal."""

import numpy as np

from solver.mip.builder import Builder
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Problem
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule


class Stores(Rule):
    name = "stores"

    def user(self, problem: Instance, model: str) -> str | None:
        return problem.stores[0] if problem.stores else None

    def judge(self, ledger: Ledger) -> None:
        problem, kept = ledger.problem, ledger.problem.store >= 0
        ledger.stored = np.zeros((len(problem.stores), len(problem.periods)))
        np.add.at(ledger.stored, problem.store[kept], problem.space[kept, None] * ledger.stock[kept])
        ledger.overflow = float(excess_space(problem, ledger.stored).sum())

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, kept, room = mip.problem, mip.problem.store >= 0, mip.problem.store_capacity[:, None]
        if problem.stores:
            grid = np.ones((len(room), len(problem.periods)), bool)
            overflow = builder.variables("overflow", grid, scale=np.where(room > 0, room / 16, 1), tie="store")
            rows = builder.rows(grid, (-1, overflow), upper=room)
            builder.add(rows[problem.store[kept]], problem.space[kept, None], mip.stock[kept])
            builder.minimise(builder.add_goal(), 1, overflow)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"overflow": excess_space(problem, evaluation.stored)}


def excess_space(problem: Problem, stored: Floats) -> Floats:
    """Store x period."""
    room = problem.store_capacity[:, None]
    return above(stored - room, 1e-5 + 1e-7 * room)
