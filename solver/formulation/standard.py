"""The standard formulation of all four models, with the decisions that all rules share."""

from typing import Self

import numpy as np

from solver.formulation.limits import most_late, most_useful
from solver.mip.builder import ABSENT, COST, Builder, read
from solver.mip.program import Program
from solver.model.evaluation import Evaluation
from solver.model.flows import mean_need
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.rules.carryover import can_carry
from solver.rules.frame.rule import Decisions
from solver.rules.misses.chords import with_chords
from solver.rules.misses.tangents import with_tangents
from solver.rules.rulebook import RULES
from solver.rules.shop.batches import add_batches
from solver.rules.shop.blocks import blocks_of
from solver.rules.shop.changeovers import has_changeovers, is_in_sequence
from solver.rules.shop.sequencing import Sequencing


class Formulation(Decisions):
    """The program of a problem and the way between its columns and plans.

    It holds every plan worth having whose shortage is at most `shortage_limit`; the lower that is, the tighter.
    With `order_held` it leaves out the choice of a running order, and suits only slices that free no setup.
    `program` understates expected misses, so that its bounds hold. `sliced` does not, so that its plans do.
    Another formulation extends `_write` and `_columns_of`.
    """

    def __init__(self, problem: Instance, model: str, shortage_limit: float = np.inf, order_held: bool = False) -> None:
        self.problem, self.model, self.shortage_limit, self.order_held = problem, model, shortage_limit, order_held
        self.most_late = most_late(problem, shortage_limit)
        self.most_useful = most_useful(problem, self.most_late)
        builder = Builder()
        self._write(builder)
        self.columns, self.ties, self.named_rows = builder.columns, builder.ties, builder.named_rows
        self.resources = builder.resources
        self.multiples, self._bare = self.columns["multiples"], Program.of(builder)
        self.program = with_tangents(self, self._bare)

    def sliced(self, free: Bools, values: Floats) -> tuple[Program, Floats]:
        """The program over the `free` columns, and `values` in it. Target fill rates add columns after those."""
        return with_chords(self, self._bare.sliced(free, values), free, values)

    def tightened(self, shortage: float) -> Self:
        """Itself, or a tighter formulation once a plan with much less shortage is known."""
        is_tighter = shortage < self.shortage_limit / 2
        return type(self)(self.problem, self.model, shortage, self.order_held) if is_tighter else self

    def plan_of(self, values: Floats, held_order: Ints | None = None) -> Plan:
        """The plan in a solution, cleared of solver noise: a setup of 1e-7 pays for no lot."""
        setup, carried = read(values, self.setup) > 0.5, read(values, self.carried) > 0.5
        lots = read(values, self.lot)
        lots = np.where(abs(lots - lots.round()) < 1e-11 * self.unit, lots.round(), lots)
        whole = read(values, self.multiples).round() * self.problem.lot_multiple[:, None]
        lots = np.where(self.multiples == ABSENT, lots, whole)
        if (counted := self.batches != ABSENT).any():
            count = read(values, self.batches).round()
            lots = np.where(
                counted, np.minimum(lots, count * np.where(count > 0, self.problem.largest_batch[:, None], 0)), lots
            )
        made = (setup | carried) & (lots > 1e-9 * self.unit) & (lots > self.problem.min_lot[:, None] / 2)
        locks = self.problem.locked_lots
        order = self._sequencing.order_in(values, setup | carried) if self._sequencing else held_order
        disposals = read(values, self.columns["disposed"]).clip(0) if "disposed" in self.columns else None
        return Plan(np.where(np.isnan(locks), lots * made, locks) + 0.0, setup, carried, order, disposals)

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
        return columns | (self._sequencing.columns(plan, evaluation.sequence) if self._sequencing else {})

    def _write(self, builder: Builder) -> None:
        self._decisions(builder)
        for rule in RULES:
            rule.constrain(self, builder)
        blocks = None if self.order_held else blocks_of(self.problem, self.model)
        self._sequencing = Sequencing(self, blocks, builder) if blocks else None

    def _decisions(self, builder: Builder) -> None:
        problem, least, self.largest_lot = self.problem, np.zeros(self.problem.shape), self.most_useful.copy()
        for rule in RULES:
            rule.bound_lots(problem, self.model, least, self.largest_lot)
        usual = mean_need(problem)
        self.unit = np.where(usual > 0, usual, 1.0)[problem.product, None]
        can_make, may_carry = self.largest_lot > 0, can_carry(problem, self.model)
        self.lot = builder.variables("lot", can_make, least, self.largest_lot, self.unit, tie="lot")
        self.setup = builder.binaries(
            "setup", can_make | (may_carry.any(1) | is_in_sequence(problem))[:, None], "setup"
        )
        self.carried = builder.binaries("carried", may_carry, "setup")
        add_batches(self, builder, least, self.largest_lot)
        stocked = np.broadcast_to(problem.supplies[:, None] < 0, problem.shape)
        self.stock = builder.variables("stock", stocked, scale=self.unit)
        self.late = builder.variables("late", self.most_late > 0, upper=self.most_late, scale=self.unit)
        sequenced = np.broadcast_to(has_changeovers(problem)[:, None], problem.capacity.shape)
        if sequenced.any():
            longest = np.maximum(problem.setup_time.max(1), problem.changeovers["time"].max())[:, None]
            self.changeover_hours = builder.variables("changeover_hours", sequenced, scale=longest, tie="order")
            if self.order_held:
                builder.minimise(COST, 1, builder.variables("changeover_cost", sequenced, tie="order"))
