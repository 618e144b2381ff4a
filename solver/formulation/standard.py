"""The standard formulation of all four models, one method per family of constraints."""

from typing import Self

import numpy as np

from solver.formulation.limits import echelon_need, most_late, most_useful
from solver.mip.program import ABSENT, COST, SHORTAGE, SHORTFALL, Builder, read, shifted
from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.rules.evaluate import Evaluation, time_of


class Formulation:
    """The program of a problem and the way between its columns and plans.

    It holds every plan worth having whose shortage is at most `shortage_limit`; the lower that is, the tighter.
    Another formulation extends `_write` and `_columns_of`.
    """

    def __init__(self, problem: Problem, model: str, shortage_limit: float = np.inf) -> None:
        self.problem, self.model, self.shortage_limit = problem, model, shortage_limit
        self.most_late = most_late(problem, shortage_limit)
        self.most_useful = most_useful(problem, self.most_late)
        self.largest_lot = self._largest_lot()
        builder = Builder()
        self._write(builder)
        self.columns, self.program = builder.columns, builder.program()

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
        step = self.problem.lot_multiple[:, None]
        return {
            "lot": plan.lots,
            "setup": plan.setup,
            "carried": plan.carried,
            "makes": plan.lots > 0,
            "batches": np.divide(plan.lots, step, out=np.zeros(plan.lots.shape), where=step > 0).round(),
            "stock": evaluation.stock,
            "late": evaluation.late,
            "below_safety": evaluation.below_safety,
            "is_late": evaluation.late > 0,
            "is_empty": evaluation.stock == 0,
            "overtime": evaluation.overtime,
            "undisturbed": time_of(self.problem.uses, plan.setup) == 0,
        }

    def _largest_lot(self) -> Floats:
        problem, largest = self.problem, self.most_useful.copy()
        if has_capacity(self.model):
            resource, item = np.nonzero(problem.unit_time)
            hours = (problem.capacity + problem.max_overtime)[resource]
            if not has_carryover(self.model):
                hours = (hours - problem.setup_time[resource, item, None]).clip(0)
            np.minimum.at(largest, item, hours / problem.unit_time[resource, item, None])
        return np.where(np.isnan(problem.locked_lots), largest, problem.locked_lots)

    def _write(self, builder: Builder) -> None:
        self._variables(builder)
        self._stock_balance(builder)
        self._setups(builder)
        self._lot_rules(builder)
        self._safety_stock(builder)
        if has_capacity(self.model):
            self._capacity(builder)
        if has_carryover(self.model):
            self._carryover(builder)
        if has_small_buckets(self.model):
            self._one_changeover(builder)

    def _variables(self, builder: Builder) -> None:
        problem, can_make = self.problem, self.largest_lot > 0
        usual = echelon_need(problem.replace(initial_stock=0), problem.demand.cumsum(1))[:, -1] / len(problem.periods)
        self.unit = np.where(usual > 0, usual, 1.0)[:, None]
        can_carry = np.zeros(problem.shape, bool)
        if has_carryover(self.model):
            can_carry[:, 0], can_carry[:, 1:] = problem.starts_set_up, problem.routed[:, None]
        self.lot = builder.variables("lot", can_make, np.nan_to_num(problem.locked_lots), self.largest_lot, self.unit)
        self.setup = builder.binaries("setup", can_make | can_carry.any(1, keepdims=True))
        self.carried = builder.binaries("carried", can_carry)
        self.stock = builder.variables("stock", np.ones(problem.shape, bool), scale=self.unit)
        self.late = builder.variables("late", self.most_late > 0, upper=self.most_late, scale=self.unit)
        may_wait = np.isfinite(problem.backlog_cost)
        builder.minimise(SHORTAGE, 1, self.late[~may_wait])
        builder.minimise(SHORTAGE, 1, self.late[may_wait, -1])
        builder.minimise(COST, problem.backlog_cost[may_wait, None], self.late[may_wait])
        builder.minimise(COST, problem.setup_cost[:, None], self.setup)
        builder.minimise(COST, problem.holding_cost[:, None], self.stock)

    def _stock_balance(self, builder: Builder) -> None:
        problem, late_before = self.problem, shifted(self.late, 1)
        net = problem.demand - problem.receipts
        net[:, 0] -= problem.initial_stock
        rows = builder.rows(
            np.ones(problem.shape, bool),
            (1, shifted(self.stock, 1)), (1, shifted(self.lot, problem.lead_time)), (-1, self.stock),
            (1, self.late), (-1, late_before),
            lower=net, upper=net,
        )  # fmt: skip
        parent, component, quantity = problem.bom_arrays
        builder.add(rows[component], -quantity[:, None], self.lot[parent])
        # A delivery is never taken back to feed a parent.
        feeds = (self.late != ABSENT) & (problem.level > 0)[:, None]
        builder.rows(feeds, (1, self.late), (-1, late_before), upper=problem.demand)

    def _setups(self, builder: Builder) -> None:
        largest = self.largest_lot
        builder.rows(self.lot != ABSENT, (1, self.lot), (-largest, self.setup), (-largest, self.carried), upper=0)

    def _lot_rules(self, builder: Builder) -> None:
        least, step = self.problem.min_lot[:, None], self.problem.lot_multiple[:, None]
        in_batches, has_minimum = (self.lot != ABSENT) & (step > 0), (self.lot != ABSENT) & (least > step)
        most = np.floor(self.largest_lot / np.where(step > 0, step, 1) + 1e-6)
        self.batches = builder.variables("batches", in_batches, upper=most, integer=True)
        builder.rows(in_batches, (1, self.lot), (-step, self.batches), lower=0, upper=0)
        makes = self.setup
        if has_carryover(self.model):  # a setup may then be made without a lot
            makes = builder.binaries("makes", has_minimum)
            builder.rows(has_minimum, (1, self.lot), (-self.largest_lot, makes), upper=0)
            builder.rows(has_minimum, (1, makes), (-1, self.setup), (-1, self.carried), upper=0)
        builder.rows(has_minimum, (1, self.lot), (-least, makes), lower=0)

    def _safety_stock(self, builder: Builder) -> None:
        problem, safety = self.problem, self.problem.safety_stock[:, None]
        kept = np.broadcast_to(safety > 0, problem.shape)
        below = builder.variables("below_safety", kept, upper=safety, scale=self.unit)
        builder.rows(kept, (1, self.stock), (1, below), lower=safety)
        builder.minimise(SHORTFALL, 1, below)
        # Backlog is no shortage, so keeping stock from waiting customers would pass for safety stock. While demand
        # waits, the shelf is empty, or else the wait goes on with no delivery until parents have emptied it.
        tempted = kept & np.isfinite(problem.backlog_cost)[:, None] & (self.late != ABSENT)
        is_late, is_empty = builder.binaries("is_late", tempted), builder.binaries("is_empty", tempted)
        most_held = (problem.initial_stock + problem.receipts.sum(1) + self.most_useful[:, 0])[:, None]
        builder.rows(tempted, (1, self.late), (-self.most_late, is_late), upper=0)
        builder.rows(tempted, (1, self.stock), (most_held, is_empty), upper=most_held)
        builder.rows(tempted, (1, is_late), (-1, is_empty), (-1, shifted(is_late, -1)), upper=0)
        due = problem.demand.cumsum(1)
        builder.rows(
            shifted(is_late, 1) != ABSENT,
            (1, shifted(self.late, 1)), (-1, self.late), (due, shifted(is_late, 1)), (-due, shifted(is_empty, 1)),
            upper=due - problem.demand,
        )  # fmt: skip

    def _capacity(self, builder: Builder) -> None:
        problem, (resource, item) = self.problem, np.nonzero(self.problem.uses)
        hours = problem.capacity.mean(1, keepdims=True)
        overtime = builder.variables(
            "overtime", problem.max_overtime > 0, upper=problem.max_overtime, scale=np.where(hours > 0, hours / 16, 1)
        )
        builder.minimise(COST, problem.overtime_cost[:, None], overtime)
        self.capacity_rows = builder.rows(np.ones(overtime.shape, bool), (-1, overtime), upper=problem.capacity)
        builder.add(self.capacity_rows[resource], problem.unit_time[resource, item, None], self.lot[item])
        builder.add(self.capacity_rows[resource], problem.setup_time[resource, item, None], self.setup[item])

    def _carryover(self, builder: Builder) -> None:
        setup, carried, (resource, item) = self.setup, self.carried, np.nonzero(self.problem.uses)
        grid = np.ones(self.problem.capacity.shape, bool)
        builder.add(builder.rows(grid, upper=1)[resource], 1, carried[item])
        builder.rows(carried != ABSENT, (1, setup), (1, carried), upper=1)
        later = (carried != ABSENT) & (np.arange(carried.shape[1]) > 0)
        builder.rows(later, (1, carried), (-1, shifted(setup, 1)), (-1, shifted(carried, 1)), upper=0)
        # A setup passes through a period only if nothing is set up on the resource in it. `carried out - setup`
        # is 1 just for such a pass, which is tighter than the usual `carried in + carried out - 1`.
        undisturbed = builder.variables("undisturbed", grid, upper=1)[resource]
        routed = np.ones(undisturbed.shape, bool)
        builder.rows(routed, (1, setup[item]), (1, undisturbed), upper=1)
        builder.rows(routed, (1, shifted(carried, -1)[item]), (-1, setup[item]), (-1, undisturbed), upper=0)

    def _one_changeover(self, builder: Builder) -> None:
        resource, item = np.nonzero(self.problem.uses)
        builder.add(builder.rows(np.ones(self.problem.capacity.shape, bool), upper=1)[resource], 1, self.setup[item])


def formulate(problem: Problem, model: str, name: str, shortage_limit: float) -> Formulation:
    from solver.formulation.plant_location import PlantLocation  # which extends the standard formulation

    return {"standard": Formulation, "plant-location": PlantLocation}[name](problem, model, shortage_limit)
