"""Which job runs when."""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from solver.model.models import has_carryover, has_small_buckets
from solver.search import tuning
from solver.search.schedule.annealing import Annealer
from solver.search.schedule.families import related_items
from solver.search.schedule.jobs import Budget, Job, relative_gain
from solver.search.schedule.polishing import Polisher
from solver.search.schedule.proving import Prover
from solver.search.schedule.shifting import Shifter
from solver.search.schedule.sweeps import Sweeps
from solver.search.schedule.switching import Switcher


class Schedule:
    """Annealing effort is counted in rounds per item-period, since that is what the quality follows."""

    def __init__(self, budget: Budget, random: np.random.Generator, polisher: Polisher) -> None:
        self.budget, self.random, self.polisher, self.search = budget, random, polisher, budget.search
        self.problem = self.search.problem
        self.annealer = Annealer(budget, random, polisher.finisher())
        self.shifter = Shifter(budget, random, polisher.finisher())
        self.switcher = Switcher(budget, random)
        polisher.before_use = self.annealer.publish
        self.heat = tuning.HEAT_WITH_CARRYOVER if has_carryover(self.search.model) else tuning.HEAT
        self._may_wait = bool(np.isfinite(self.problem.backlog_cost).any())
        self._sizes_lots = bool(self.problem.min_lot.any() or self.problem.lot_multiple.any())
        self._prover = Prover(budget)

    def run(self) -> None:
        if self.annealer.behind or self._has_rules():
            self._serve()
        items = len(self.problem.items)
        affordable = (
            items <= tuning.NEVER_WHOLE
            and self._seconds(items, tuning.FAIR_EFFORT) < tuning.LONG_SHARE * self.budget.left
        )
        if items <= tuning.ALWAYS_WHOLE or affordable:
            self.budget.run(self._whole_plant())
        else:
            self.budget.run(Sweeps(self.annealer, self.polisher, self.heat).jobs(self._bounds))
        self.annealer.publish()

    def _has_rules(self) -> bool:
        """Whether backlog, minimum lots or packs matter, which only shifting prices exactly."""
        problem, lots = self.problem, self.annealer.earliest.arrivals.mean(1)
        is_lumpy = np.maximum(problem.min_lot, problem.lot_multiple) > tuning.LUMPY * lots
        matters = self._may_wait or is_lumpy[lots > 0].sum() > tuning.LUMPY_SHARE * (lots > 0).sum()
        is_affordable = self.shifter.seconds_for(tuning.FAIR_MOVES) < tuning.RULED_SHARE * self.budget.left
        return matters and is_affordable and not has_small_buckets(self.search.model)

    def _serve(self) -> None:
        """Runs of shifting on all threads, until service and the rules gain no more. Once converged, they double."""
        budget, shifter, search = self.budget, self.shifter, self.search
        search.step = "Making room for demand"
        seconds = max(tuning.QUICK_SHARE * budget.total, shifter.seconds_for(tuning.QUICK_MOVES))
        budget.run(shifter.round(min(seconds, tuning.MOST_QUICK_SHARE * budget.left)))
        share = tuning.SERVICE_SHARE if self.annealer.behind else tuning.RULED_SHARE * self._has_rules()
        end, long = (1 - share) * budget.left, shifter.seconds_for(tuning.LONG_MOVES)
        each = max(tuning.ROUND_SHARE * share * budget.left, shifter.seconds_for(tuning.ROUND_MOVES))
        while budget.left > end and not search.over() and (self.annealer.behind or self._has_rules()):
            search.step = "Choosing what is late" if self.annealer.behind else "Fitting lots to their rules"
            seconds = each if self.annealer.behind and each < shifter.seconds_for(tuning.LONG_MOVES) else long
            before, is_last = search.best.evaluation, budget.left - end < 2 * seconds
            seconds = budget.left - end if is_last else seconds
            budget.run(shifter.round(seconds, tuning.SERVICE_SCALES if self.annealer.behind else tuning.SHIFT_SCALES))
            gain = relative_gain(before, search.best.evaluation)
            is_served = np.allclose(before.service, search.best.evaluation.service, tuning.SETTLED_SERVICE)
            if is_last:
                return
            if seconds >= shifter.seconds_for(tuning.LONG_MOVES):
                if is_served and (gain < tuning.TELLING_GAIN or not self._has_rules()):
                    return
                long *= 2

    def _seconds(self, items: int, effort: float, periods: int | None = None) -> float:
        return self.annealer.seconds_for(items, effort * items * (periods or len(self.problem.periods)))

    def _whole_plant(self) -> Iterator[Job]:
        """A quick anneal for the planner to look at, long ones for the shape of the plan, then its details."""
        budget, annealer, everything = self.budget, self.annealer, list(range(len(self.problem.items)))
        quick = min(tuning.SHORT_JOB_SHARE * budget.total, self._seconds(len(everything), tuning.QUICK_EFFORT))
        misleads = self._may_wait or (annealer.behind and self._sizes_lots)
        if self.problem.demand.size <= tuning.RELAXED_CELLS and not misleads:
            yield self.polisher.from_relaxation()
        if annealer.behind:
            yield from self._at_this_service(quick)
        if self.search.options.start:
            yield annealer.block(everything, quick, tuning.WARM_START_HEAT)
        for _ in range(max(2, budget.threads)):
            yield annealer.afresh(quick, self.heat)
        if not self.shifter.costs and self.switcher.applies:
            yield self.shifter.run(quick, tuning.SHIFT_SCALES[0])
        yield from self.switcher.runs(1, tuning.SHORT_JOB_SHARE * budget.total)
        yield from self._bounds()
        share = yield from self._probe()
        while budget.left:
            seconds = min(share * budget.left, self._seconds(len(everything), tuning.MOST_EFFORT))
            yield from self._long_runs(seconds)
            yield from self._prover.closing()
            yield from self._refine(patience=2 * seconds)

    def _long_runs(self, seconds: float) -> Iterator[Job]:
        """One for each thread, and then switching. An anneal gives up time to that only if it has ample."""
        self.search.step = "Trying other patterns of setups"
        budget, left, switching = self.budget, self.budget.left, self.switcher.share * seconds
        if not self._shifting_leads():
            ample = self._seconds(len(self.problem.items), tuning.AMPLE_EFFORT)
            annealing = float(np.clip(ample, seconds - switching, seconds))
            for _ in range(budget.threads):
                yield self.annealer.afresh(annealing, tuning.HOTTER * self.heat, melt=not self._may_wait)
            switching = min(switching, tuning.MOST_SWITCHING * (left - annealing))
        elif seconds - switching > self.shifter.longest / 2:
            yield from self.shifter.round(seconds - switching)
        else:
            switching = self.switcher.share * left
        yield from self.switcher.runs(budget.threads, switching)

    def _shifting_leads(self) -> bool:
        """Whether its first quick run found a cheaper plan than annealing's. The leader gets the long runs."""
        shifted, annealed = self.shifter.costs, self.annealer.fresh_costs
        return bool(shifted and annealed) and shifted[0] < annealed[0]

    def _at_this_service(self, seconds: float) -> Iterator[Job]:
        """Shifting has chosen what is late, and left the cost high. Cool anneals lower it, beside the bounds."""
        budget, search = self.budget, self.search
        search.step = "Lowering the cost"
        bounds, best, idle = self._bounds(), search.best.evaluation, 0
        for turn in itertools.count():
            yield self.annealer.afresh(seconds, tuning.SERVED_HEAT, independent=False)
            yield from self.switcher.runs(1, 2 * seconds) if turn % 2 else itertools.islice(bounds, 1)
            gain, best = relative_gain(best, search.best.evaluation), search.best.evaluation
            idle = 0 if gain > tuning.SERVED_GAIN else idle + 1
            if not budget.left or idle >= tuning.SERVED_PATIENCE:
                break
        yield from bounds

    def _probe(self) -> Generator[Job, None, float]:
        """Polishes while that pays well. Returns the share of the time for long anneals.

        It is less if the MIP found much that annealing had missed, or if the quick anneals agreed already. It is least
        where demand may wait, since annealing only approximates who waits.
        """
        budget, account = self.budget, self.polisher.account
        if self._may_wait or self._sizes_lots or self.annealer.behind:
            while (
                account.seconds < tuning.PROBE_SHARE * budget.total + tuning.PROBE_SECONDS_PER_GAIN * account.gain
                and budget.left > budget.total / 2
            ):
                yield self.polisher.neighbourhood()
        costs = self.annealer.fresh_costs
        agreed = len(costs) > 1 and max(costs) < tuning.AGREEMENT * min(costs)
        if self._may_wait:
            return tuning.LONG_SHARE / 6
        return tuning.LONG_SHARE / 3 if account.gain > tuning.TELLING_GAIN or agreed else tuning.LONG_SHARE

    def _refine(self, patience: float) -> Iterator[Job]:
        self.search.step = "Refining the best plan"
        budget, best, give_up = self.budget, self.search.best, self.budget.left - patience
        least = tuning.LEAST_WITH_BACKLOG if self._may_wait else tuning.LEAST_POLISHING
        while budget.left > max(0.0, give_up):
            if self.switcher.is_due(self.annealer.account, self.polisher.account):
                self.annealer.publish()
                yield self.switcher.refinement(tuning.SHORT_JOB_SHARE * budget.total)
            elif self.polisher.is_due(self.annealer.account, least):
                yield self.polisher.neighbourhood()
            else:
                yield self._part()
            if self.search.best is not best:
                best, give_up = self.search.best, budget.left - patience
            yield from self._bounds()

    def _part(self) -> Job:
        """Anneals all items over a few periods, or some items over many, or now and then reheats everything."""
        random, (items, horizon) = self.random, self.problem.shape
        longest, luck = tuning.SHORT_JOB_SHARE * self.budget.total, random.random()
        if luck < tuning.REHEAT_ODDS:
            seconds = min(self._seconds(items, tuning.FAIR_EFFORT), longest)
            return self.annealer.block(list(range(items)), seconds, tuning.HOTTER * self.heat, reheat=True)
        if luck < tuning.REHEAT_OR_WINDOW_ODDS:
            chosen, length = list(range(items)), int(random.integers(*tuning.WINDOW_PERIODS))
        else:
            size = min(tuning.BLOCK, max(2, int(items * random.uniform(*tuning.PART_SHARE))))
            chosen = related_items(self.problem, int(random.integers(items)), size, random)
            length = int(random.integers(*tuning.PART_PERIODS))
        length = min(horizon, length)
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        heat = self.heat * tuning.PART_HEAT * tuning.PART_HEAT_SPREAD ** random.random()
        seconds = min(self._seconds(len(chosen), tuning.PART_EFFORT, length), longest)
        return self.annealer.block(
            chosen, seconds, heat, (first, first + length), lean=random.random() < tuning.LEAN_ODDS
        )

    def _bounds(self) -> Iterator[Job]:
        return self._prover.due(self.shifter.prices)
