"""A problem and a plan as the walk's arrays, and back."""

import numpy as np

from solver.formulation.standard import Formulation
from solver.model.flows import time_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.rules.changes import least_kept, lot_charges
from solver.rules.lot_sizes import lot_size
from solver.search.records import NOWHERE, Array, starts, table
from solver.search.switch.program import QuantityProgram
from solver.search.switch.records import CARRIED, CELL, ITEM, LINE, OFF, ROUTE, SET_UP, SLOT, Plant, State


class Layout:
    """Multiples of more than `batch` periods' needs are batches. The others are ignored until lots are pinned."""

    def __init__(self, mip: Formulation, program: QuantityProgram, batch: float) -> None:
        self.mip, self.program, self.problem = mip, program, mip.problem
        step = self.problem.lot_multiple
        self.batch = step * (step > batch * mip.unit[:, 0])
        self.plant = self._plant()

    def state(self, plan: Plan) -> State:
        """It also gives the program the plan's bounds."""
        cells, slots, now = self._cells(plan), self._slots(plan), self.program.simplex.now
        unlocked = (cells["column"] != NOWHERE) & np.isnan(self.problem.locked_lots)
        batch = self.plant.items["batch"][:-1, None]
        for bounds, end in (now.lower, "least"), (now.upper, "most"):
            bounds[cells["column"][unlocked]] = (cells["batches"] * np.where(batch > 0, batch, cells[end]))[unlocked]
        now.upper[slots["column"]] = slots["room"]
        setups = self.plant.items["setup_cost"][:-1] @ plan.setup.sum(1) + cells["charge"][cells["batches"] > 0].sum()
        temperature, totals = np.zeros(len(self.problem.periods)), np.array([setups, 0, np.inf])
        best = cells["ready"].copy(), plan.lots / self.mip.unit
        return State(cells, slots, temperature, np.flatnonzero(cells["is_free"]), totals, *best)

    def plan(self, state: State) -> Plan:
        """The best so far, cleared of rounding noise."""
        problem, ready, unit = self.problem, state.best_ready, self.mip.unit
        lots, step = (
            np.where((state.best_lots > 1e-8) & (ready != OFF), state.best_lots * unit, 0),
            problem.lot_multiple[:, None],
        )
        whole = (lots / np.where(step > 0, step, 1)).round() * np.where(step > 0, step, 1)
        lots = np.where(abs(lots - whole) < np.where(step > 0, 1e-7, 1e-10) * unit, whole, lots)
        lots = np.where(np.isnan(problem.locked_lots), lots, problem.locked_lots)
        return Plan(lots, ready == SET_UP, ready == CARRIED).trimmed()

    def _plant(self) -> Plant:
        problem, unit, count = self.problem, self.mip.unit[:, 0], len(self.problem.items)
        (parent, component, _), (item, resource) = problem.bom_arrays, np.nonzero(problem.uses.T)
        own = {"setup_cost": problem.setup_cost / self.program.money, "starts_set_up": problem.starts_set_up}
        own |= {"batch": self.batch / unit, "multiple": (problem.lot_multiple - self.batch) / unit}
        lines = {"components": parent, "parents": component, "routes": item}
        return Plant(
            table(
                ITEM,
                **{name: np.append(values, 0) for name, values in own.items()},
                **{name: starts(owners, count) for name, owners in lines.items()},
            ),
            table(LINE, item=component, later=-problem.lead_time[component])[np.argsort(parent, kind="stable")],
            table(LINE, item=parent, later=problem.lead_time[component])[np.argsort(component, kind="stable")],
            table(ROUTE, setup_time=problem.setup_time[resource, item], resource=resource),
            item[np.argsort(resource, kind="stable")],
            starts(resource, len(problem.resources)),
            has_carryover(self.mip.model),
        )

    def _cells(self, plan: Plan) -> Array:
        problem, mip, cells, batch = self.problem, self.mip, np.zeros(self.problem.shape, CELL), self.batch[:, None]
        smallest = [lot_size(problem, *each, up=True) for each in enumerate(np.maximum(problem.min_lot, self.batch))]
        least = np.maximum(np.array(smallest)[:, None], least_kept(problem))
        is_free = (self.program.lots != NOWHERE) & np.isnan(problem.locked_lots) & (least <= mip.largest_lot)
        cells["column"], cells["is_free"] = self.program.lots, is_free
        cells["least"], cells["most"] = least / mip.unit, mip.largest_lot / mip.unit
        cells["charge"] = lot_charges(problem)[1] / self.program.money
        cells["ready"] = SET_UP * plan.setup + CARRIED * plan.carried
        may_make = (plan.lots > 0) | ((cells["ready"] != OFF) & (least == 0))
        batches = np.where(batch > 0, (plan.lots / np.where(batch > 0, batch, 1)).round(), may_make)
        cells["batches"] = batches * (is_free | (problem.locked_lots > 0))
        return cells

    def _slots(self, plan: Plan) -> Array:
        problem, program, slots = self.problem, self.program, np.zeros(self.problem.capacity.shape, SLOT)
        slots["column"], slots["hour"], slots["holder"] = program.slacks, program.hour, NOWHERE
        slots["room"] = (problem.capacity - time_of(problem.setup_time, plan.setup)) * program.hour
        slots["ready"] = time_of(problem.uses, plan.setup | plan.carried) + problem.outside_setups
        resource, item = np.nonzero(problem.uses)
        route, period = np.nonzero(plan.carried[item])
        slots["holder"][resource[route], period] = item[route]
        return slots
