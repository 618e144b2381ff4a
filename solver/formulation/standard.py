"""The standard formulation of all four models, with the decisions that all rules share."""

from typing import Self

import numpy as np

from solver.formulation.limits import most_late, most_useful
from solver.mip.builder import ABSENT, Builder, read
from solver.mip.program import Program
from solver.model.evaluation import Evaluation
from solver.model.flows import echelon_need
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.rules.carryover import can_carry
from solver.rules.frame.rule import Decisions
from solver.rules.rulebook import RULES


class Formulation(Decisions):
    """The program of a problem and the way between its columns and plans.

    It holds every plan worth having whose shortage is at most `shortage_limit`; the lower that is, the tighter.
    Another formulation extends `_write` and `_columns_of`.
    """

    def __init__(self, problem: Problem, model: str, shortage_limit: float = np.inf) -> None:
        self.problem, self.model, self.shortage_limit = problem, model, shortage_limit
        self.most_late = most_late(problem, shortage_limit)
        self.most_useful = most_useful(problem, self.most_late)
        builder = Builder()
        self._write(builder)
        self.columns, self.ties, self.named_rows = builder.columns, builder.ties, builder.named_rows
        self.batches, self.program = self.columns["batches"], Program.of(builder)

    def tightened(self, shortage: float) -> Self:
        """Itself, or a tighter formulation once a plan with much less shortage is known."""
        return type(self)(self.problem, self.model, shortage) if shortage < self.shortage_limit / 2 else self

    def plan_of(self, values: Floats) -> Plan:
        """The plan in a solution, cleared of solver noise: a setup of 1e-7 pays for no lot."""
        setup, carried = read(values, self.setup) > 0.5, read(values, self.carried) > 0.5
        lots = read(values, self.lot)
        lots = np.where(abs(lots - lots.round()) < 1e-11 * self.unit, lots.round(), lots)
        batches = read(values, self.batches).round() * self.problem.lot_multiple[:, None]
        lots = np.where(self.batches == ABSENT, lots, batches)
        made = (setup | carried) & (lots > 1e-9 * self.unit) & (lots > self.problem.min_lot[:, None] / 2)
        locks = self.problem.locked_lots
        return Plan(np.where(np.isnan(locks), lots * made, locks) + 0.0, setup, carried)

    def values_of(self, plan: Plan, evaluation: Evaluation) -> Floats:
        values = np.zeros(len(self.program.lower) + 1)
        for name, amounts in self._columns_of(plan, evaluation).items():
            if name in self.columns:
                values[self.columns[name]] = amounts
        return values[:-1]

    def _columns_of(self, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        columns: dict[str, np.ndarray] = {"lot": plan.lots, "setup": plan.setup, "carried": plan.carried}
        columns |= {"stock": evaluation.stock, "late": evaluation.late}
        for rule in RULES:
            columns |= rule.columns(self.problem, plan, evaluation)
        return columns

    def _write(self, builder: Builder) -> None:
        self._decisions(builder)
        for rule in RULES:
            rule.constrain(self, builder)

    def _decisions(self, builder: Builder) -> None:
        problem, least, self.largest_lot = self.problem, np.zeros(self.problem.shape), self.most_useful.copy()
        for rule in RULES:
            rule.bound_lots(problem, self.model, least, self.largest_lot)
        usual = echelon_need(problem.replace(initial_stock=0), problem.demand.cumsum(1))[:, -1] / len(problem.periods)
        self.unit = np.where(usual > 0, usual, 1.0)[:, None]
        can_make, may_carry = self.largest_lot > 0, can_carry(problem, self.model)
        self.lot = builder.variables("lot", can_make, least, self.largest_lot, self.unit, tie="lot")
        self.setup = builder.binaries("setup", can_make | may_carry.any(1, keepdims=True), "setup")
        self.carried = builder.binaries("carried", may_carry, "setup")
        self.stock = builder.variables("stock", np.ones(problem.shape, bool), scale=self.unit)
        self.late = builder.variables("late", self.most_late > 0, upper=self.most_late, scale=self.unit)
