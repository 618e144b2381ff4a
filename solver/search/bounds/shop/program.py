"""The MIP as a linear program that is small and tight: flows in place of the running order, and shares of each need."""

from dataclasses import replace

import numpy as np

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, Builder
from solver.mip.program import Program
from solver.model.batches import lot_load
from solver.model.flows import arrivals_of, is_by_product, time_of, with_crews
from solver.model.problem import Floats, Instance
from solver.search.bounds.shop.shares import Shares
from solver.search.bounds.shop.transitions import add_transitions


class ShopProgram(Formulation):
    def __init__(self, problem: Instance, model: str, shortage_limit: float, most_shares: int) -> None:
        self._most_shares = most_shares
        super().__init__(problem, model, shortage_limit, order_held=True)

    def boxed(self) -> Program:
        """With a limit on every column. The nearer those are, the less a bound loses by prices that are not exact."""
        upper = np.append(self.program.upper, 0)
        for name, most in self._ceilings().items():
            columns = self.columns.get(name, ABSENT)
            upper[columns] = np.minimum(upper[columns], most if name in self.columns else 0)
        return replace(self.program.relaxed(), upper=np.maximum(upper[:ABSENT], self.program.lower))

    def _write(self, builder: Builder) -> None:
        super()._write(builder)
        Shares(self, builder).add(add_transitions(self, builder), self._most_shares)

    def _ceilings(self) -> dict[str, Floats]:
        problem, in_all = self.problem, np.zeros((len(self.problem.items), 1))
        np.maximum.at(in_all, problem.product, self.most_useful[:, :1])
        in_all[is_by_product(problem)] = np.inf
        made = np.minimum(in_all, arrivals_of(problem, self.largest_lot).cumsum(1))
        given = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
        stock = (given + made - problem.demand.cumsum(1) + self.most_late).clip(0)
        setups = np.maximum(problem.setup_time, problem.changeovers["time"].max(initial=0) * problem.uses)
        setups = setups.sum(1, keepdims=True)
        space = problem.space * (problem.store == np.arange(len(problem.stores))[:, None])
        return {name: self.most_late for name in self.columns if name.startswith("late_")} | {
            "stock": stock,
            "disposed": stock,
            "spare": self.largest_lot,
            "pool": made,
            "changeover_hours": setups,
            "changeover_cost": np.zeros(1),
            "overtime": lot_load(problem, self.largest_lot) + with_crews(problem, setups),
            "overflow": time_of(space, stock),
        }
