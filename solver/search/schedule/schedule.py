"""Which job runs when."""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from solver.formulation.cuts import INEQUALITY_CELLS
from solver.model.models import has_carryover
from solver.search.schedule.annealing import Annealer
from solver.search.schedule.families import related_items
from solver.search.schedule.jobs import Budget, Job
from solver.search.schedule.polishing import WHOLE_LP_CELLS, Polisher
from solver.search.schedule.proving import TINY_CELLS, lagrangean, with_inequalities

_BLOCK, _ALWAYS_WHOLE, _NEVER_WHOLE = 30, 45, 150  # items
_SHEDDING_CELLS = 30_000  # item-periods up to which an LP chooses what to deliver late
_CLOSABLE_GAP = 0.02
_HOTTER = 1.5  # for the whole plant, where there is time
_LONG_SHARE, _FIRST_SWEEP_SHARE, _SWEEP_SHARE = 0.75, 0.08, 0.22  # of the time
_LEAST_POLISHING, _LEAST_WITH_BACKLOG, _MOST_POLISHING = 0.1, 0.6, 0.9


class Schedule:
    """Annealing effort is counted in rounds per item-period, since that is what the quality follows."""

    def __init__(self, budget: Budget, random: np.random.Generator, polisher: Polisher) -> None:
        self.budget, self.random, self.polisher, self.search = budget, random, polisher, budget.search
        self.problem = self.search.problem
        self.annealer = Annealer(budget, random, polisher.finisher())
        polisher.before_use = self.annealer.publish
        self.heat = 0.75 if has_carryover(self.search.model) else 1.5
        self._may_wait = bool(np.isfinite(self.problem.backlog_cost).any())
        self._bounded_at: list[tuple[float, float]] = []

    def run(self) -> None:
        items = len(self.problem.items)
        affordable = items <= _NEVER_WHOLE and self._seconds(items, 25) < _LONG_SHARE * self.budget.left
        self.budget.run(self._whole_plant() if items <= _ALWAYS_WHOLE or affordable else self._in_blocks())
        self.annealer.publish()

    def _seconds(self, items: int, effort: float, periods: int | None = None) -> float:
        return self.annealer.seconds_for(items, effort * items * (periods or len(self.problem.periods)))

    def _whole_plant(self) -> Iterator[Job]:
        """A quick anneal for the planner to look at, long ones for the shape of the plan, then its details."""
        budget, annealer, everything = self.budget, self.annealer, list(range(len(self.problem.items)))
        quick = min(0.04 * budget.total, self._seconds(len(everything), 15))
        if self.search.options.start:
            yield annealer.block(everything, quick, 0.2)
        for _ in range(max(2, budget.threads)):
            yield annealer.afresh(quick, self.heat, annealer.behind)
        if annealer.behind:
            yield self.polisher.shed(None, budget.left / 3)
        yield from self._bounds()
        share = yield from self._probe()
        while budget.left:
            self.search.step = "Trying other patterns of setups"
            seconds = min(share * budget.left, self._seconds(len(everything), 1_500))
            for _ in range(budget.threads):
                catch_up = annealer.behind and self.random.random() < 0.5
                yield annealer.afresh(
                    seconds / (4 if annealer.behind else 1), _HOTTER * self.heat, catch_up, melt=not self._may_wait
                )
            yield from self._close_gap()
            yield from self._refine(patience=2 * seconds)

    def _probe(self) -> Generator[Job, None, float]:
        """Polishes while that pays well. Returns the share of the time for long anneals.

        It is less if the MIP found much that annealing had missed, or if the quick anneals agreed already. It is least
        where demand may wait, since annealing only approximates who waits.
        """
        problem, budget, account = self.problem, self.budget, self.polisher.account
        if self._may_wait or problem.min_lot.any() or problem.lot_multiple.any() or self.annealer.behind:
            while account.seconds < 0.03 * budget.total + 20 * account.gain and budget.left > budget.total / 2:
                yield self.polisher.neighbourhood()
        costs = self.annealer.fresh_costs
        agreed = len(costs) > 1 and max(costs) < 1.003 * min(costs)
        if self._may_wait:
            return _LONG_SHARE / 6
        return _LONG_SHARE / 3 if account.gain > 0.01 or agreed else _LONG_SHARE

    def _refine(self, patience: float) -> Iterator[Job]:
        self.search.step = "Refining the best plan"
        budget, best, give_up = self.budget, self.search.best, self.budget.left - patience
        least = _LEAST_WITH_BACKLOG if self._may_wait else _LEAST_POLISHING
        while budget.left > max(0.0, give_up):
            yield self.polisher.neighbourhood() if self._polishing_is_due(least) else self._part()
            if self.search.best is not best:
                best, give_up = self.search.best, budget.left - patience
            yield from self._bounds()

    def _part(self) -> Job:
        """Anneals all items over a few periods, or some items over many, or now and then reheats everything."""
        random, (items, horizon) = self.random, self.problem.shape
        longest, luck = 0.04 * self.budget.total, random.random()
        if luck < 0.25:
            seconds = min(self._seconds(items, 25), longest)
            return self.annealer.block(list(range(items)), seconds, _HOTTER * self.heat, reheat=True)
        if luck < 0.6:
            chosen, length = list(range(items)), int(random.integers(4, 10))
        else:
            size = min(_BLOCK, max(2, int(items * random.uniform(0.25, 0.6))))
            chosen = related_items(self.problem, int(random.integers(items)), size, random)
            length = int(random.integers(8, 30))
        length = min(horizon, length)
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        heat = self.heat * 0.13 * 4 ** random.random()
        seconds = min(self._seconds(len(chosen), 20, length), longest)
        return self.annealer.block(chosen, seconds, heat, (first, first + length), lean=random.random() < 0.2)

    def _in_blocks(self) -> Iterator[Job]:
        """Sweeps over the plant block by block: a quick one for the planner to look at, then thorough ones."""
        budget, annealer = self.budget, self.annealer
        if annealer.behind and np.isfinite(self.problem.max_overtime).any():
            yield from self._make_room()
        for sweep in itertools.count(1):
            self.search.step = f"Combining lots, pass {sweep}"
            for job in self._sweep(sweep):
                yield job
                if sweep > 1 and not budget.left:
                    return
                while sweep > 1 and budget.left and self._polishing_is_due():
                    yield self.polisher.neighbourhood()
                if sweep > 1:
                    yield from self._bounds()
            annealer.publish()
            yield from self._bounds()

    def _sweep(self, number: int) -> Iterator[Job]:
        blocks, opening = list(self._cover(_BLOCK * min(3, 1 + number // 6))), number == 1
        seconds = self.budget.total * self.budget.threads * (_FIRST_SWEEP_SHARE if opening else _SWEEP_SHARE)
        per_item = seconds / sum(map(len, blocks))
        for block in blocks:
            seconds = min(per_item * len(block), self._seconds(len(block), 4 if opening else 150))
            heat = self.heat * (0.4 if opening else self.random.uniform(0.25, 0.7))
            yield self.annealer.block(block, seconds, heat, lean=number < 3)

    def _make_room(self) -> Iterator[Job]:
        """Delaying lots one by one snowballs in a full plant. So first shrink the excess over the limits, on time."""
        budget, annealer = self.budget, self.annealer
        self.search.step, until, excess = "Making room for demand", 0.6 * budget.left, np.inf
        annealer.loosen()
        while annealer.loose:
            yield from self._sweep(1)
            draft, before = annealer.offer_loose_draft(), excess
            excess = (draft.evaluation.overtime - self.problem.max_overtime).clip(0).sum()
            if draft.evaluation.feasible or excess > 0.98 * before or budget.left <= until:
                annealer.tighten()
                if not draft.evaluation.feasible and self.problem.demand.size <= _SHEDDING_CELLS:
                    yield self.polisher.shed(draft, 0.7 * budget.left)

    def _cover(self, size: int) -> Iterator[list[int]]:
        """Blocks that together hold every item, grown from end items in a random order."""
        seen = np.zeros(len(self.problem.items), bool)
        for item in np.argsort(self.problem.level + self.random.random(len(seen))).tolist():
            if not seen[item]:
                block = related_items(self.problem, item, size, self.random, seen)
                seen[block] = True
                yield block

    def _bounds(self) -> Iterator[Job]:
        """Once at the start, and once more late in the run if service has changed: a bound holds for one service."""
        budget, problem, service = self.budget, self.problem, self.search.best.evaluation.rank[:2]
        if self._bounded_at and (
            len(self._bounded_at) > 1
            or np.allclose(service, self._bounded_at[0])
            or not 0 < budget.left < 0.25 * budget.total
        ):
            return
        self._bounded_at.append(service)
        seconds = min(0.03 * budget.total * budget.threads, budget.left / 4)
        yield lagrangean(budget, seconds)
        # The Lagrangean bound sees little of demand that may wait.
        if self._may_wait and problem.demand.size <= INEQUALITY_CELLS:
            yield with_inequalities(budget, 2 * seconds, 0)

    def _close_gap(self) -> Iterator[Job]:
        cells, cost, bound = self.problem.demand.size, self.search.best.evaluation.cost.total, self.search.lower_bound
        close = bound is not None and bound >= cost * (1 - _CLOSABLE_GAP)
        if cells <= 2 * TINY_CELLS or (close and cells <= WHOLE_LP_CELLS):
            seconds = self.budget.left * (0.3 if self.budget.threads == 1 else 0.6)
            yield with_inequalities(self.budget, seconds / 2, seconds)

    def _polishing_is_due(self, least: float = _LEAST_POLISHING) -> bool:
        """Annealing and polishing share the time by what each has gained lately; neither is ever starved."""
        if any(self.search.best.evaluation.rank[:2]) and self.budget.left < 0.15 * self.budget.total:
            return False  # the MIP buys service at any cost, so annealing has the last word
        annealing, polishing = self.annealer.account, self.polisher.account
        spent, memory = annealing.seconds + polishing.seconds, 0.25 * self.budget.total * self.budget.threads
        if spent > memory:
            annealing.fade(memory / spent)
            polishing.fade(memory / spent)
        share = np.clip(polishing.rate / (polishing.rate + 2 * annealing.rate), least, _MOST_POLISHING)
        return bool(polishing.seconds < share * (annealing.seconds + polishing.seconds))
