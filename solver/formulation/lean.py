"""The standard formulation with the rule against surplus, for the plants on which a surplus would be cheaper."""

from __future__ import annotations

import numpy as np

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, Builder, shifted
from solver.model.batches import smallest_lots
from solver.model.evaluation import Evaluation
from solver.model.flows import arrivals_of, batch_counts
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Ints
from solver.model.uncertainty import has_target
from solver.rules.changes import least_kept
from solver.rules.surplus import least_from_then_on

_JUST_UNDER = 1 - 1e-3


class LeanFormulation(Formulation):
    """No lot can be made a step smaller out of the stock that is spare from its arrival on, unless a store is full.

    What is disposed of is not spare here, and an item with a target fill rate is free. So this is still a relaxation.
    """

    def _write(self, builder: Builder) -> None:
        super()._write(builder)
        problem = self.problem
        is_made = np.array([bool(lines) for lines in problem.below]) & ~has_target(problem)
        items = np.broadcast_to((is_made & (problem.supplies < 0))[:, None], problem.shape)
        most = (problem.initial_stock + (problem.receipts + arrivals_of(problem, self.largest_lot)).sum(1))[:, None]
        spare = shifted(self._spare_stock(builder, items, most)[problem.product], -problem.lead_time)
        free = items[problem.product] & (self.lot != ABSENT) & np.isnan(problem.locked_lots)
        most, largest, step = most[problem.product], self.largest_lot, problem.lot_multiple[:, None]
        smallest, kept = self._smallest(), least_kept(problem)[problem.product]

        is_free = builder.binaries("may_shrink", free)
        builder.rows(free, (1, self.lot), (-largest, is_free), upper=kept)
        is_smallest = builder.binaries("is_smallest", free & (smallest > step))
        builder.rows(
            is_smallest != ABSENT,
            (1, self.lot),
            (largest, is_smallest),
            (-smallest, self.batches),
            upper=smallest * (self.batches == ABSENT) + largest,
        )
        rows = builder.rows(
            free, (1, spare), (most, is_free), ((step - smallest) * _JUST_UNDER, is_smallest),
            upper=step * _JUST_UNDER + most,
        )  # fmt: skip
        parent, store, _ = self._stored_parts()
        builder.add(rows[parent], -most[parent], self._full_stores(builder)[store])

    def _spare_stock(self, builder: Builder, items: Bools, most: Floats) -> Ints:
        """At least the least stock above the safety level from each period on: either its own, or the next one's."""
        spare = builder.variables("spare_stock", items, upper=most, scale=self.unit)
        is_own = builder.binaries("is_least", shifted(spare, -1) != ABSENT)
        builder.rows(
            items, (1, spare), (-1, self.stock), (1, self.late), (-most, is_own),
            lower=-self.problem.safety_stock[:, None] - most * (is_own != ABSENT),
        )  # fmt: skip
        builder.rows(is_own != ABSENT, (1, spare), (-1, shifted(spare, -1)), (most, is_own), lower=0)
        return spare

    def _full_stores(self, builder: Builder) -> Ints:
        """Store x period: whether it is full then or later."""
        problem, levels, kept = self.problem, self._full_levels(), self.problem.store >= 0
        grid = np.ones((len(levels), len(problem.periods)), bool)
        is_full, will_be = builder.binaries("is_full", grid), builder.binaries("will_be_full", grid)
        rows = builder.rows(grid, (-levels, is_full), lower=0)
        builder.add(rows[problem.store[kept]], problem.space[kept, None], self.stock[kept])
        builder.rows(grid, (1, will_be), (-1, is_full), (-1, shifted(will_be, -1)), upper=0)
        return will_be

    def _full_levels(self) -> Floats:
        """Store x 1: from here on it has no room for the components of some smallest lot."""
        parent, store, space = self._stored_parts()
        taken = np.zeros((len(self.problem.stores), len(self.problem.items)))
        np.add.at(taken, (store, parent), space * self._smallest()[parent, 0])
        return (self.problem.store_capacity - taken.max(1) * _JUST_UNDER)[:, None]

    def _stored_parts(self) -> tuple[Ints, Ints, Floats]:
        """The parent, the store and the space of each BOM line whose component is kept in one."""
        parent, component, quantity = self.problem.bom_arrays
        store, space = self.problem.store[component], quantity * self.problem.space[component]
        return parent[store >= 0], store[store >= 0], space[store >= 0]

    def _smallest(self) -> Floats:
        problem = self.problem
        return smallest_lots(problem.replace(min_lot=np.maximum(problem.min_lot, problem.min_after_setup)))[:, None]

    def _columns_of(self, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        spare = (evaluation.stock - evaluation.late - self.problem.safety_stock[:, None]).clip(0)
        least = least_from_then_on(spare)
        is_full = evaluation.stored >= self._full_levels()
        return super()._columns_of(plan, evaluation) | {
            "spare_stock": least,
            "is_least": spare <= least,
            "may_shrink": plan.lots > least_kept(self.problem)[self.problem.product],
            "is_smallest": plan.lots <= self._smallest() * batch_counts(self.problem, plan.lots),
            "is_full": is_full,
            "will_be_full": ~least_from_then_on(~is_full),
        }
