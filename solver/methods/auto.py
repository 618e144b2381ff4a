"""The default search: which job runs when."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from solver import compiled
from solver.families import related_items
from solver.limits import least_short
from solver.model import has_carryover
from solver.portfolio import proving
from solver.portfolio.jobs import Budget, Job
from solver.portfolio.polishing import WHOLE_LP_CELLS, Polisher
from solver.search import Search

if TYPE_CHECKING:
    from solver.portfolio.annealing import Annealer

_TINY_CELLS, _SMALL_CELLS = 100, 1_300  # item-periods: the MIP comes first; the (l,S) program is worth its time
_CLOSABLE_GAP = 0.02
A=dict(long=.55,block=30,whole=40,first=.08,sweep=.22,h0=.3,h1=.9,per=25,least=.08)


def run(search: Search) -> None:
    search.offer_least_service(float(least_short(search.problem).sum()), 0)
    _Schedule(search).run()


class _Schedule:
    def __init__(self, search: Search) -> None:
        self.search, self.problem, self.budget = search, search.problem, Budget(search)
        self.random = np.random.default_rng(search.options.seed)
        self.polisher = Polisher(self.budget, self.random)
        self.heat = 0.7 if has_carryover(search.model) else 1.2
        self._bounded_at: tuple[float, float] | None = None

    def run(self) -> None:
        search, budget = self.search, self.budget
        if self.problem.demand.size <= _TINY_CELLS:
            search.step = "Searching for the proven best plan"
            seconds = min(budget.left / 4, 1.0)
            budget.run([proving.with_inequalities(budget, self.polisher.formulation, seconds, seconds)])
        if search.over():
            return
        budget.run(self._while_compiling())
        if not compiled.wait_until_warm(search, "anneal") or not compiled.wait_until_warm(search, "bounds"):
            return
        search.step = "Combining lots"
        from solver.portfolio.annealing import Annealer

        compiled.preload()
        self.annealer: Annealer = Annealer(budget, self.random, self.polisher.finisher())
        self.polisher.before_use = self.annealer.publish
        items, cells = len(self.problem.items), self.problem.demand.size
        affordable = self.annealer.seconds_for(items, A['whole'] * cells) < A['long'] * budget.left
        budget.run(self._whole_plant() if items <= 1.5 * A['block'] or (items <= 150 and affordable) else self._in_blocks())
        self.annealer.publish()

    def _while_compiling(self) -> Iterator[Job]:
        while self.budget.timed and not (compiled.is_warm("anneal") and compiled.is_warm("bounds")):
            compiled.announce_compiling(self.search)
            yield self.polisher.neighbourhood()

    def _whole_plant(self) -> Iterator[Job]:
        """A quick anneal for the planner to look at, long ones for the shape of the plan, then its details."""
        budget, annealer, everything = self.budget, self.annealer, list(range(len(self.problem.items)))
        quick = min(0.04 * budget.total, annealer.seconds_for(len(everything), 15 * self.problem.demand.size))
        if self.search.options.start:
            yield annealer.block(everything, quick, 0.2, None, lean=False)
        for _ in range(budget.threads):
            yield annealer.afresh(everything, quick, self.heat, annealer.behind)
        yield from self._catch_up()
        yield from self._bounds()
        share = yield from self._probe()
        while budget.left:
            self.search.step = "Trying other patterns of setups"
            seconds = min(share * budget.left, annealer.seconds_for(len(everything), 1_000 * self.problem.demand.size))
            for thread in range(budget.threads):
                if annealer.behind or self.search.best.evaluation.shortage:
                    yield annealer.afresh(everything, seconds / 4, self.heat, annealer.behind and thread % 2 == 0)
                else:
                    yield annealer.afresh(everything, seconds, self.heat, False)
            yield from self._close_gap()
            self.search.step = "Refining the best plan"
            cost, improved = self.search.best.evaluation.rank, budget.left
            while budget.left > max(0.0, improved - 2 * seconds):
                yield self.polisher.neighbourhood() if self._polishing_is_due() else self._part()
                if self.search.best.evaluation.rank < cost:
                    cost, improved = self.search.best.evaluation.rank, budget.left
                yield from self._bounds()

    def _probe(self) -> Generator[Job, None, float]:
        """Polishes while that pays well. Returns the share of time for long anneals: less if the MIP found much."""
        problem, account = self.problem, self.polisher.account
        approximated = np.isfinite(problem.backlog_cost).any() or problem.min_lot.any() or problem.lot_multiple.any()
        if not (approximated or self.annealer.behind):
            return A['long']
        while account.seconds < 0.03 * self.budget.total + account.gain * 20 and self.budget.left > self.budget.total / 2:
            yield self.polisher.neighbourhood()
        return A['long'] if account.gain < 0.01 else A['long'] / 3

    def _part(self) -> Job:
        """Anneals some of the items, some of the periods, or both."""
        random, (items, horizon) = self.random, self.problem.shape
        size = items if random.random() < 0.5 and items <= 1.5 * A['block'] else min(A['block'], max(2, int(items * random.uniform(0.25, 0.6))))
        chosen = list(range(items)) if size >= items else related_items(self.problem, int(random.integers(items)), size, random)
        length = min(horizon, int(random.integers(4, 10) if size == items else random.integers(8, 30)))
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        seconds = self.annealer.seconds_for(len(chosen), A['per'] * len(chosen) * length)
        heat = self.heat * np.exp(random.uniform(np.log(0.2), np.log(0.8)))
        return self.annealer.block(chosen, seconds, heat, (first, first + length), lean=random.random() < 0.2)

    def _in_blocks(self) -> Iterator[Job]:
        """Sweeps over the plant block by block: a quick one for the planner to look at, then thorough ones."""
        budget, annealer, items = self.budget, self.annealer, len(self.problem.items)
        sweep = 0
        while budget.left:
            sweep += 1
            self.search.step = f"Combining lots, pass {sweep}"
            blocks = list(self._cover())
            share = budget.total * budget.threads * (A['first'] if sweep == 1 else A['sweep']) / sum(map(len, blocks))
            for block in blocks:
                thorough = annealer.seconds_for(len(block), (4 if sweep == 1 else 150) * len(block) * len(self.problem.periods))
                heat = self.heat * (self.random.uniform(A['h0'], A['h1']) if sweep > 1 or self.search.options.start else 0.5)
                yield annealer.block(block, min(share * len(block), thorough), heat, None, lean=sweep < 3)
                while sweep > 1 and budget.left and self._polishing_is_due():
                    yield self.polisher.neighbourhood()
                if sweep > 1 and not budget.left:
                    return
            annealer.publish()
            yield from self._catch_up()
            yield from self._bounds()

    def _cover(self) -> Iterator[list[int]]:
        """Blocks that together hold every item, grown from end items in a random order."""
        seen = np.zeros(len(self.problem.items), bool)
        for item in np.argsort(self.problem.level + self.random.random(len(seen))).tolist():
            if not seen[item]:
                block = related_items(self.problem, item, A['block'], self.random, seen)
                seen[block] = True
                yield block

    def _catch_up(self) -> Iterator[Job]:
        """Goes after a shortage that may be the search's fault and not the plant's."""
        annealer, problem = self.annealer, self.problem
        if annealer.behind and problem.demand.size <= WHOLE_LP_CELLS:
            yield self.polisher.rounded_relaxation()
        until = 0.8 * self.budget.left
        while annealer.behind and self.budget.left > until and len(problem.items) > 1.5 * A['block']:
            best = self.search.best.evaluation
            lagging = (best.short + best.below_safety - annealer.earliest.short - annealer.earliest.below_safety).sum(1)
            item = self.random.choice(np.flatnonzero(lagging >= min(1e-6, lagging.max())))
            block = related_items(problem, int(item), A['block'], self.random)
            yield annealer.afresh(block, annealer.seconds_for(len(block), 8 * len(block) * len(problem.periods)), self.heat / 2, True)

    def _bounds(self) -> Iterator[Job]:
        """Once at the start, and once more late in the run if service has changed: a bound holds for one service."""
        budget, problem, service = self.budget, self.problem, self.search.best.evaluation.rank[:2]
        if self._bounded_at is not None and (np.allclose(service, self._bounded_at) or not 0 < budget.left < 0.2 * budget.total or self._rebounded):
            return
        self._rebounded, self._bounded_at = self._bounded_at is not None, service
        yield proving.lagrangean(budget, min(0.03 * budget.total * budget.threads, budget.left / 2))
        beyond_lagrangean = has_carryover(self.search.model) or np.isfinite(problem.backlog_cost).any()
        if beyond_lagrangean and problem.demand.size <= _SMALL_CELLS:
            yield proving.with_inequalities(budget, self.polisher.formulation, min(0.06 * budget.total * budget.threads, budget.left / 2), 0)

    def _close_gap(self) -> Iterator[Job]:
        cells, cost, bound = self.problem.demand.size, self.search.best.evaluation.cost.total, self.search.lower_bound
        close = bound is not None and bound >= cost * (1 - _CLOSABLE_GAP)
        if cells <= 2 * _TINY_CELLS or (close and cells <= WHOLE_LP_CELLS):
            seconds = self.budget.left * (0.3 if self.budget.threads == 1 else 0.6)
            yield proving.with_inequalities(self.budget, self.polisher.formulation, seconds / 2, seconds)

    def _polishing_is_due(self) -> bool:
        """Annealing and polishing share the time by what each has gained lately; neither is ever starved."""
        annealing, polishing = self.annealer.account, self.polisher.account
        spent, memory = annealing.seconds + polishing.seconds, 0.25 * self.budget.total * self.budget.threads
        if spent > memory:
            annealing.fade(memory / spent)
            polishing.fade(memory / spent)
        share = np.clip(polishing.rate / (polishing.rate + 2 * annealing.rate), A['least'], 0.9)
        return bool(polishing.seconds < share * (annealing.seconds + polishing.seconds))
