"""Nothing is made only to use up components, unless their store would overflow.

That can be cheaper, where an item costs less to hold than what goes into it. So every plan that a method offers is cut
back until no lot can be made smaller without harm to a delivery, a buffer, a lock, the current plan or a store.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.batches import smallest_lots
from solver.model.evaluation import Evaluation
from solver.model.flows import needs_of, per_item, ways_parents_first
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, per_problem
from solver.rules.changes import least_kept
from solver.rules.lot_sizes import lot_size
from solver.rules.misses.curves import most_buffer
from solver.rules.shop.shelf_life import fresh_stock, life_of


def without_surplus(problem: Instance, plan: Plan, evaluation: Evaluation) -> Plan:
    """Returns the plan itself if it has none. Parents are cut before their components, and late lots first."""
    return _Cutter(problem, plan, evaluation).plan() if evaluation.feasible else plan


@per_problem
def buffers_of(problem: Instance) -> Floats:
    """By item: the most stock that can be of use although no planned demand takes it."""
    return np.maximum(problem.safety_stock, most_buffer(problem))


def least_from_then_on(amounts: np.ndarray) -> np.ndarray:
    return np.minimum.accumulate(amounts[..., ::-1], -1)[..., ::-1]


class _Cutter:
    def __init__(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> None:
        self.problem, self.given, self.lots = problem, plan, plan.lots.copy()
        self.gone = evaluation.disposed.cumsum(1)
        self.left = evaluation.stock - evaluation.late
        self.spare = self.left + self.gone - buffers_of(problem)[:, None]  # before any disposal
        self.fresh = fresh_stock(problem, evaluation.arrivals)
        self.room = (problem.store_capacity[:, None] - evaluation.stored).clip(0)
        self.noise = 1e-6 + 1e-7 * per_item(problem, plan.lots).sum(1)

    def plan(self) -> Plan:
        while self._cut_all() and self.problem.stores:  # a component that was cut leaves room for a parent's cut
            pass
        if np.array_equal(self.lots, self.given.lots):
            return self.given
        return replace(self.given, lots=self.lots, disposals=self._disposals())

    def _cut_all(self) -> bool:
        problem, suspects, before = self.problem, self._suspects(), self.lots.sum()
        for item, ways in ways_parents_first(problem).items() if suspects else ():
            if item in suspects:
                cells = [(way, int(start)) for way in ways for start in np.flatnonzero(self.lots[way])]
                cells.sort(key=lambda cell: -cell[1] - problem.lead_time[cell[0]])
                if sum(self._cut(item, way, start) for way, start in cells):
                    suspects.update(component for component in problem.below[item])
        return self.lots.sum() < before

    def _suspects(self) -> set[int]:
        """The items of which a lot may be too large, by a quick test."""
        problem, (way, start) = self.problem, np.nonzero(self.lots)
        item, lots = problem.product[way], self.lots[way, start]
        spare = least_from_then_on(self.spare)[item, start + problem.lead_time[way]]
        step = np.where(lots > smallest_lots(problem)[way], problem.lot_multiple[way], lots)
        return set(item[(spare > self.noise[item]) & (spare >= step - self.noise[item])].tolist())

    def _cut(self, item: int, way: int, start: int) -> bool:
        problem, lot, arrival = self.problem, self.lots[way, start], start + int(self.problem.lead_time[way])
        if not np.isnan(problem.locked_lots[way, start]):
            return False
        made = self.lots[ways_parents_first(problem)[item], start].sum()
        space = self._space_per_unit(item, start, arrival)
        fits = (self.room[space > 0] / space[space > 0]).min(initial=np.inf)
        needed = lot - min(self._unused(item, arrival), made - least_kept(problem)[item, start], fits)
        needed = max(needed, problem.min_after_setup[way] * self.given.setup[way, start]) * (needed > self.noise[item])
        cut = lot - lot_size(problem, way, needed - self.noise[item] * (problem.lot_multiple[way] > 0), up=True)
        if cut <= self.noise[item]:
            return False
        cell = np.arange(len(problem.periods)) == start
        taken = zip(*(needs_of(problem, way, cell * size) for size in (lot, lot - cut)), strict=True)
        self.lots[way, start] -= cut
        self.spare[item, arrival:] -= cut
        self.fresh[item, arrival : arrival + life_of(problem)[item]] -= cut
        self.room -= cut * space
        for (component, before), (_, after) in taken:
            self.spare[component] += (before - after).cumsum()
        return True

    def _unused(self, item: int, arrival: int) -> float:
        """How much of what arrives then is never needed. Stock that expires, or is gone, cannot stand in for it."""
        spare, last = self.spare[item], arrival + int(life_of(self.problem)[item]) - 1
        expired = np.maximum.accumulate(spare + buffers_of(self.problem)[item] - self.fresh[item])
        expired = expired.clip(self.gone[item, arrival - 1] if arrival else 0)
        return float((spare - expired[np.arange(len(spare)).clip(max=last)])[arrival:].min())

    def _space_per_unit(self, item: int, start: int, arrival: int) -> Floats:
        """Store x period: the further room that is taken if one unit less is made."""
        problem, space = self.problem, np.zeros(self.room.shape)
        for part, quantity, first in (*((*line, start) for line in problem.components_of[item]), (item, -1, arrival)):
            if problem.store[part] >= 0:
                space[problem.store[part], first:] += quantity * problem.space[part]
        return space

    def _disposals(self) -> Floats | None:
        """What is no longer made is no longer thrown away."""
        if self.given.disposals is None:
            return None
        buffers = buffers_of(self.problem)[:, None]
        free = least_from_then_on(self.spare + buffers - np.minimum(self.left, buffers))
        return np.diff(np.minimum(self.gone, free).clip(0), prepend=0)
