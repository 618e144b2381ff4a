"""One level of Summerauer's decomposition: a few items as a problem of their own, between planned and later items."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.model.flows import time_of, usage_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.published.pitakaso.plant import Plant, cumulated_setup_costs, plant_of
from solver.published.pitakaso.sizing import LOT_FOR_LOT, size_lots

_BY_ITEM = {*Instance.arrays_over("items"), *Instance.arrays_over("items", "periods")} - {"demand", "backlog_cost"}


class Level(NamedTuple):
    """Arrays are by the level's items, by resource and by period."""

    problem: Instance  # with the planned parents' usage as demand, and the capacity that planned items leave
    need: Floats  # lot for lot
    most_started: Floats
    extra_setup_cost: Floats  # item x period: for setups caused further down (formula 13a)
    reserved_unit_time: Floats  # resource x item: for components that are planned later (14)
    reserved_setup_time: Floats  # resource x item x period (15a)
    reserved: Floats  # resource x period: what later items need whatever this level does (16a)
    missing_hour_cost: Floats  # by resource: for a reserve that not even overtime can give
    carry_penalty: Floats  # by item (34)
    may_carry: Bools  # resource x period: no planned item is carried in
    may_set_up: Bools  # resource x period: no planned item is carried through
    may_pass: Bools  # resource x period: a setup may be carried through


@dataclass(frozen=True)
class Levels:
    """What all levels of a problem are made from."""

    problem: Instance
    plant: Plant
    charges: Floats
    echelon_unit_time: Floats  # resource x item, with all components
    echelon_setup_time: Floats
    missing_hour_cost: Floats

    @classmethod
    def of(cls, problem: Instance) -> "Levels":
        unit_time, setup_time = problem.unit_time.copy(), problem.setup_time.copy()
        for item in reversed(problem.parents_first):
            for component, quantity in problem.components_of[item]:
                unit_time[:, item] += quantity * unit_time[:, component]
                setup_time[:, item] += setup_time[:, component] / len(problem.parents_of[component])
        # So dear that a hundredth of a period is worth as much as a setup of every item.
        dear = problem.overtime_cost + 100 * (1 + problem.setup_cost.sum()) / (problem.capacity.mean(1) + 1)
        return cls(problem, plant_of(problem), cumulated_setup_costs(problem), unit_time, setup_time, dear)

    def level(self, plan: Plan, planned: Ints, items: Ints, weights: Floats) -> Level:
        """`plan` is empty but for the `planned` items. `weights` are the shares of setup costs that `items` bear."""
        problem = self.problem
        later = np.ones(len(problem.items), bool)
        later[planned] = later[items] = False
        need = self.lot_for_lot(plan.lots, planned)
        anyway = self.lot_for_lot(plan.lots, np.append(planned, items)) * later[:, None]
        unit_time = np.zeros((len(problem.resources), len(items)))
        setup_cost = np.zeros((len(items), len(problem.periods)))
        setup_time = np.zeros((*unit_time.shape, len(problem.periods)))
        for index, item in enumerate(items):
            for component, quantity in problem.components_of[item]:
                if later[component]:
                    new = np.roll(anyway[component], problem.lead_time[component]) == 0
                    sharing = sum(parent in items for parent, _ in problem.parents_of[component])
                    setup_cost[index] += weights[index] * self.charges[component] * new
                    setup_time[:, index] += self.echelon_setup_time[:, component, None] * new / sharing
                    unit_time[:, index] += quantity * self.echelon_unit_time[:, component]
        reserved = time_of(problem.unit_time, need * later[:, None]) - time_of(unit_time, need[items])
        reserved += time_of(problem.setup_time, anyway > 0)

        dearest_later = (problem.uses * later * problem.setup_cost).max(1)
        passing = plan.carried & np.roll(plan.carried, -1, 1)
        passing[:, -1] = False
        return Level(
            self._problem_of(plan, items), need[items], self.plant.most_started[items], setup_cost, unit_time,
            setup_time, reserved, self.missing_hour_cost, (problem.uses[:, items] * dearest_later[:, None]).sum(0),
            time_of(problem.uses, plan.carried) == 0, time_of(problem.uses, passing) == 0,
            (time_of(problem.uses, plan.setup) == 0) & ~problem.uses[:, later].any(1, keepdims=True),
        )  # fmt: skip

    def lot_for_lot(self, lots: Floats, planned: Ints) -> Floats:
        """The planned items' lots, and lot for lot for all others."""
        locked, free = self.plant.locked.copy(), self.plant.free.copy()
        locked[planned], free[planned] = lots[planned], False
        order, nothing = np.array(self.problem.parents_first, np.int64), np.zeros(len(lots))
        return size_lots(self.plant._replace(locked=locked, free=free), order, LOT_FOR_LOT, nothing, nothing)[0]

    def _problem_of(self, plan: Plan, items: Ints) -> Instance:
        problem, number = self.problem, {int(item): index for index, item in enumerate(items)}
        usage = usage_of(problem, plan.lots)[items]
        left = problem.capacity - time_of(problem.unit_time, plan.lots) - time_of(problem.setup_time, plan.setup)
        return Instance.build(
            [problem.items[item] for item in items], problem.periods, problem.resources,
            [(number[a], number[b], q) for a in number for b, q in problem.components_of[a] if b in number],
            demand=problem.demand[items] + usage,
            backlog_cost=np.where(usage.any(1), np.inf, problem.backlog_cost[items]),  # a parent cannot wait
            unit_time=problem.unit_time[:, items], setup_time=problem.setup_time[:, items], capacity=left.clip(0),
            max_overtime=(problem.max_overtime + np.minimum(left, 0)).clip(0), overtime_cost=problem.overtime_cost,
            outside_setups=problem.outside_setups,
            initial_setup=[number.get(item, -1) for item in problem.initial_setup],
            **{name: getattr(problem, name)[items] for name in _BY_ITEM},
        )  # fmt: skip
