"""A linear program that is solved over and over with other bounds, each time from the basis of an earlier trial."""

from typing import NamedTuple

import highspy
import numpy as np

from solver.mip.builder import COST
from solver.mip.highs import Session
from solver.mip.program import Program
from solver.model.problem import Floats


class Trial(NamedTuple):
    cost: float
    duals: Floats
    basis: highspy.HighsBasis


class Trials(Session):
    def __init__(self, program: Program) -> None:
        super().__init__(program.relaxed(), COST)
        self._lower, self._upper = program.lower, program.upper
        self._last: Trial | None = None
        self.pivots = 0  # of the last trial
        # A trial takes some 30 pivots, so whatever prepares for a long solve costs more than it saves.
        self._set(presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1)
        self._set(dual_simplex_cost_perturbation_multiplier=0.0, primal_feasibility_tolerance=1e-7)

    def solved(self, lower: Floats, upper: Floats, near: Trial | None, limit: float, seconds: float) -> Trial | None:
        """None as soon as the cost is known to reach `limit`. `near` may come from another copy of the program."""
        highs, changed = self._highs, np.flatnonzero((lower != self._lower) | (upper != self._upper))
        unit, self._lower, self._upper = self._unit[changed], lower, upper
        highs.changeColsBounds(len(changed), changed.astype(np.int32), lower[changed] / unit, upper[changed] / unit)
        if near is not None and near is not self._last:
            highs.setBasis(near.basis)
        self._set(objective_bound=(limit - self._offset) / self._money, time_limit=highs.getRunTime() + seconds)
        highs.run()
        self.pivots, self._last = int(highs.getInfoValue("simplex_iteration_count")[1]), None
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        if is_solved and (cost := self._in_money(highs.getObjectiveValue())) < limit:
            duals = np.array(highs.getSolution().row_dual) * self._money / self._row_unit
            self._last = Trial(cost, duals, highs.getBasis())
        return self._last
