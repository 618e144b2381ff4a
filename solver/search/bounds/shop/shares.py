"""Each period's echelon need is traced to the lots that meet it, so that a sliver of a setup makes only a sliver of it.

Lots are told apart within a window around the need. What comes before it is drawn from a pool of spare production, and
what comes after it has been behind for the whole window.
"""

import numpy as np

from solver.first_plans.expiry import expired
from solver.mip.builder import ABSENT, Builder, shifted
from solver.model.flows import is_by_product, shortest_lead
from solver.model.problem import Bools, Floats, Ints
from solver.rules.frame.rule import Decisions
from solver.search.bounds.shop.transitions import Gates

_NARROWEST, _WIDEST = 3, 30  # periods before a need
_MOST_NEEDS = 100_000  # by way and period; a larger plant gets no shares


class Shares:
    """Arrays are item x period of arrival. Shares are way x offset from the need x period of the need."""

    def __init__(self, mip: Decisions, builder: Builder) -> None:
        self.mip, self.builder, problem = mip, builder, mip.problem
        self.lead, self.below = shortest_lead(problem), builder.columns["below_safety"]
        self.need, self.at_peak = self._needs()
        self.size = np.diff(self.need, prepend=0)
        self.is_due = self.size > 1e-6 * mip.unit
        self.may_lag = ((mip.late != ABSENT) | (self.below != ABSENT)).any(1)
        for item in problem.parents_first:
            self.may_lag[[component for component, _ in problem.components_of[item]]] |= self.may_lag[item]

    def add(self, gates: Gates, most: int) -> None:
        """With windows as wide as about `most` shares allow."""
        mip, builder, problem, product = self.mip, self.builder, self.mip.problem, self.mip.problem.product
        if not 0 < (needs := int(self.is_due[product].sum())) <= _MOST_NEEDS:
            return
        before = min(max(most // needs, _NARROWEST), _WIDEST, len(problem.periods) - 1)
        after, oldest = self._waits(before), self._oldest()
        offset = np.arange(-before, after.max() + 1)[:, None]
        arrival = np.arange(len(problem.periods)) + offset
        start = arrival - problem.lead_time[:, None, None]
        inside = (start >= 0) & (arrival < len(problem.periods)) & (offset <= after[product, None, None])
        inside &= self.is_due[product, None] & (-offset <= oldest[product, None])

        def at(by_period: Ints, period: Ints) -> Ints:
            rows = np.arange(len(by_period))[:, None, None]
            return np.where(inside, by_period[rows, period.clip(0, by_period.shape[1] - 1)], ABSENT)

        share, size = builder.variables("share", inside, upper=1), self.size[product, None]
        has_earlier = self.is_due & (oldest > before) & (np.arange(len(problem.periods)) > before)
        early = builder.variables("early", has_earlier, upper=1)
        tardy = builder.variables("tardy", self.is_due & self.may_lag[:, None], upper=1)
        builder.add(builder.rows(self.is_due, (1, early), (1, tardy), lower=1, upper=1)[product, None], 1, share)
        builder.add(self._gate(inside, at(gates.opens, start), at(gates.held, start)), 1, share)
        self._fed(share, offset[0, 0])

        spare = builder.variables("spare", mip.lot != ABSENT, scale=mip.unit)
        builder.add(
            at(builder.rows(np.ones(problem.shape, bool), (1, spare), (-1, mip.lot), lower=0, upper=0), start),
            size,
            share,
        )
        pooled = np.broadcast_to(has_earlier.any(1, keepdims=True), problem.shape)
        pool = builder.variables("pool", pooled, scale=mip.unit)
        rows = builder.rows(pooled, (1, pool), (-1, shifted(pool, 1)), upper=0)
        builder.add(rows[product], -1, shifted(spare, problem.lead_time))
        builder.add(shifted(rows, before + 1), self.size, early)

        behind = self._behind()
        for wait in range(after.max() + 1):
            rows = shifted(behind, -wait)
            builder.add(rows, self.size * (wait <= after)[:, None], tardy)
            builder.add(rows[product, None], size, share[:, before + wait + 1 :])

    def _gate(self, inside: Bools, opens: Ints, held: Ints) -> Ints:
        """Rows for the shares that pass. An opening lets by only its part of a need, however long it is held."""
        builder, unused = self.builder, self.builder.variables("unused", held != ABSENT, upper=1)
        rows = builder.rows(inside, (-1, opens), (-1, unused), upper=0)
        builder.rows(held != ABSENT, (1, unused), (-1, held), upper=0)
        builder.add(rows[:, :-1], 1, unused[:, 1:])
        return rows

    def _fed(self, share: Ints, first_offset: int) -> None:
        """A lot also needs an arrival of its component within that one's shelf life. The dearest to set up counts."""
        problem, horizon, feeds = self.mip.problem, share.shape[2], self._perishable_components(-first_offset)
        if (feeds < 0).all():
            return
        arrives, lasts = self._arrivals_of(np.isin(np.arange(len(feeds)), feeds))
        ways = np.flatnonzero(feeds[problem.product] >= 0)
        lead, longest = problem.lead_time[ways], min(problem.lead_time[ways].max(), horizon)
        places = np.arange(share.shape[1]) + (longest - lead[:, None]).clip(0)  # of each share among the starts
        inside = np.zeros((len(feeds), share.shape[1] + longest, horizon), bool)
        np.logical_or.at(inside, (problem.product[ways, None], places), share[ways] != ABSENT)
        start = np.arange(horizon) + np.arange(inside.shape[1])[:, None] + first_offset - longest
        opens, held = (
            np.where(inside, each[feeds][:, start.clip(0, horizon - 1)], ABSENT) for each in (arrives, lasts)
        )
        self.builder.add(self._gate(inside, opens, held)[problem.product[ways, None], places], 1, share[ways])

    def _perishable_components(self, window: int) -> Ints:
        """By item, or -1."""
        problem, chosen = self.mip.problem, np.full(len(self.mip.problem.items), -1)
        for parent, component, _ in sorted(problem.bom, key=lambda line: problem.setup_cost[line.component]):
            if problem.shelf_life[component] <= window and not is_by_product(problem)[component]:
                chosen[parent] = component
        return chosen

    def _arrivals_of(self, items: Bools) -> tuple[Ints, Ints]:
        """Variables for whether anything arrives in a period, and whether it has within the shelf life before."""
        mip, builder, problem = self.mip, self.builder, self.mip.problem
        cells, given = np.broadcast_to(items[:, None], problem.shape), problem.receipts > 0
        given[:, 0] |= problem.initial_stock > 0
        arrives, lasts = (builder.variables(name, cells, upper=1) for name in ("arrives", "lasts"))
        rows = builder.rows(cells & ~given, (1, arrives), upper=0)[problem.product]
        for ready in (mip.setup, mip.carried):
            builder.add(rows, -1, shifted(ready, problem.lead_time))
        rows = builder.rows(cells, (1, lasts), upper=0)
        for age in range(1, int(problem.shelf_life[items].max()) + 1):
            builder.add(rows, -1.0 * (age <= problem.shelf_life[:, None]), shifted(arrives, age))
        return arrives, lasts

    def _behind(self) -> Ints:
        """Rows for the need that is not met yet: at most what the item and its parents are late or below safety."""
        mip, problem = self.mip, self.mip.problem
        lags = self.may_lag[:, None] & (self.need > 0)
        behind = self.builder.variables("behind", lags, upper=self.need, scale=mip.unit)
        causes = self.builder.rows(lags & self.at_peak, (1, behind), (-1, mip.late), (-1, self.below), upper=0)
        parent, component, quantity = problem.bom_arrays
        by_start = np.take_along_axis(behind, self._earliest_arrivals(), 1)
        self.builder.add(causes[component], -quantity[:, None], by_start[parent])
        return self.builder.rows(lags, (-1, behind), upper=0)

    def _needs(self) -> tuple[Floats, Bools]:
        """What must have arrived by each period, and where that period itself asks for so much."""
        problem, arrivals = self.mip.problem, self._earliest_arrivals()
        given = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
        given -= expired(problem, slice(None), given, problem.demand) * (problem.level == 0)[:, None]
        lack = problem.demand.cumsum(1) + problem.safety_stock[:, None] - given
        need = np.zeros(problem.shape)
        for item in problem.parents_first:
            need[item] = np.maximum.accumulate(lack[item].clip(0)) * (not is_by_product(problem)[item])
            for component, quantity in problem.components_of[item]:
                lack[component] += quantity * need[item, arrivals[item]]
        return need, lack >= need

    def _earliest_arrivals(self) -> Ints:
        horizon = len(self.mip.problem.periods)
        return np.minimum(np.arange(horizon) + self.lead[:, None], horizon - 1)

    def _waits(self, before: int) -> Ints:
        """The window after a need is the shorter, the dearer it is to wait."""
        problem = self.mip.problem
        part = (2 * problem.holding_cost / problem.backlog_cost.clip(1e-12)).clip(1 / 4, 1)
        return (before * part * self.may_lag).astype(np.int64)

    def _oldest(self) -> Floats:
        """How long before a need its lot can have arrived. Only where lots alone go to customers is that known."""
        problem = self.mip.problem
        periods, life = np.arange(len(problem.periods)), problem.shelf_life[:, None]
        last_receipt = np.where(problem.receipts > 0, periods, -np.inf).max(1, keepdims=True)
        is_plain = ((problem.level == 0) & (problem.safety_stock == 0))[:, None]
        return np.where(is_plain & (periods - last_receipt > life), life, np.inf)
