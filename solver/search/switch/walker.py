"""A plan under way in the walk on setups."""

import numpy as np

from solver.formulation.standard import Formulation
from solver.model.plan import Plan
from solver.model.problem import Floats
from solver.run.search import Candidate
from solver.search.objective import weights_for
from solver.search.switch.layout import Layout
from solver.search.switch.program import QuantityProgram
from solver.search.switch.records import new_scratch
from solver.search.switch.simplex.pivoting import SOLVED, TOO_DEAR, UNFINISHED
from solver.search.switch.walk import round_lots, walk

_MOST_SETTLINGS = 200


class Walker:
    def __init__(self, mip: Formulation, start: Candidate, batch: float, seed: int) -> None:
        """Its program holds the service of `start`. It keeps only multiples of more than `batch` periods' needs."""
        self._program = QuantityProgram(mip, start.evaluation, weights_for(mip.problem, start.evaluation), seed)
        self._layout = Layout(mip, self._program, batch)
        self._plant, self._work = self._layout.plant, new_scratch(self._layout.plant, seed)
        self._state, self._standing = self._layout.state(start.plan), UNFINISHED

    @property
    def is_stuck(self) -> bool:
        """Whether it has no move, or its setups no plan."""
        return self._standing == TOO_DEAR or not len(self._state.starts)

    @property
    def must_round(self) -> bool:
        """Whether its plans may break small multiples."""
        return bool(self._plant.items["multiple"].any())

    @property
    def prices(self) -> Floats:
        """Resource x period: what an hour is worth."""
        program = self._program
        reduced = program.simplex.now.reduced[program.slacks] * (self._standing == SOLVED)
        return (-reduced * program.hour * program.money).clip(0)

    def walk(self, work: int, temperature: Floats | float) -> None:
        self._state.temperature[:] = temperature / self._program.money
        work *= not self.is_stuck
        self._standing = walk(self._plant, self._state, self._work, self._program.simplex, work, self._standing)

    def plan(self) -> Plan:
        """The best so far."""
        return self._layout.plan(self._state)

    def rounded(self, plan: Plan, turns: Floats) -> Plan | None:
        """With whole multiples for the plan's setups, pinned in the order of `turns`. It ends the walk."""
        self._state, self._standing = self._layout.state(plan), UNFINISHED
        for _ in range(_MOST_SETTLINGS):
            self.walk(int(self._standing == UNFINISHED), 0.0)
        cells = self._state.cells
        places = np.flatnonzero(cells["is_free"] & (cells["batches"] * self._plant.items["multiple"][:-1, None] > 0))
        places = places[np.argsort(turns.ravel()[places])]
        fits = self._standing == SOLVED and round_lots(self._plant, self._state, self._program.simplex, places)
        return self.plan() if fits else None
