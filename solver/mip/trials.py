"""A linear program that is solved over and over with other bounds, each time from the last basis that was kept."""

import highspy
import numpy as np

from solver.mip.builder import COST
from solver.mip.highs import Session
from solver.mip.program import Program
from solver.model.problem import Floats


class Trials(Session):
    def __init__(self, program: Program) -> None:
        super().__init__(program.relaxed(), COST)
        self._lower, self._upper = program.lower, program.upper
        self._basis: highspy.HighsBasis | None = None
        self.pivots, self.duals = 0, np.zeros(len(program.row_lower))  # of the last trial, and of the last one kept
        # A trial takes some 30 pivots, so whatever prepares for a long solve costs more than it saves.
        self._set(presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1)
        self._set(dual_simplex_cost_perturbation_multiplier=0.0, primal_feasibility_tolerance=1e-7)

    def cost_within(self, lower: Floats, upper: Floats, limit: float, seconds: float) -> float:
        """The least cost, whose basis is kept, or infinity as soon as it is known to reach `limit`."""
        highs, changed = self._highs, np.flatnonzero((lower != self._lower) | (upper != self._upper))
        unit, self._lower, self._upper = self._unit[changed], lower, upper
        highs.changeColsBounds(len(changed), changed.astype(np.int32), lower[changed] / unit, upper[changed] / unit)
        self._set(objective_bound=(limit - self._offset) / self._money, time_limit=highs.getRunTime() + seconds)
        highs.run()
        self.pivots = int(highs.getInfoValue("simplex_iteration_count")[1])
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        if is_solved and (cost := self._in_money(highs.getObjectiveValue())) < limit:
            self._basis = highs.getBasis()
            self.duals = np.array(highs.getSolution().row_dual) * self._money / self._row_unit
            return cost
        if self._basis is not None:
            highs.setBasis(self._basis)
        return np.inf
