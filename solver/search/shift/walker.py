"""A plan under way in the walk on quantities."""

from solver.model.plan import Plan
from solver.model.problem import Bools, Problem
from solver.search.cooling import sizes_of
from solver.search.shift.layout import Layout
from solver.search.shift.records import new_scratch
from solver.search.shift.walk import walk
from solver.search.weights import Weights


class Walker:
    def __init__(self, problem: Problem, model: str, start: Plan, weights: Weights, seed: int) -> None:
        layout = self._layout = Layout(problem, model, start, weights)
        self.state, self._work, self.cells = layout.state(start), new_scratch(layout.plant, seed), problem.demand.size
        hours = problem.unit_time * layout.uses * layout.usual, problem.setup_time * layout.uses
        self.sizes = sizes_of(*hours, problem.setup_cost, problem.holding_cost * layout.usual, layout.usual > 0)

    def walk(self, moves: int) -> None:
        walk(self._layout.plant, self.state, self._work, moves)

    def aim_at(self, slots: Bools) -> None:
        self.state = self.state._replace(starts=self._layout.cells_behind(slots))

    def plan(self) -> Plan:
        return self._layout.plan(self.state)
