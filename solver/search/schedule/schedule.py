"""Which job runs when: quick runs for the planner to look at, long ones for the plan's shape, then its details."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from solver.model.current import has_current
from solver.model.models import has_capacity
from solver.model.problem import Floats, Instance
from solver.search.objective import relative_gain
from solver.search.schedule.blocks import Blocks
from solver.search.schedule.flagging import flag_jobs, has_few_flags
from solver.search.schedule.general import LATE, PLAIN, SHOP, GeneralAnnealer, Manner
from solver.search.schedule.jobs import Finding, Job
from solver.search.schedule.polishing import Polisher
from solver.search.schedule.proving import Prover
from solver.search.schedule.reach import has_plain_setups, plain_items
from solver.search.schedule.sharing import Operator, most_due
from solver.search.schedule.switching import Switcher
from solver.search.schedule.vector import FAIR_EFFORT, HOTTER, QUICK_EFFORT, VectorAnnealer

ALWAYS_WHOLE, NEVER_WHOLE = 45, 150  # items; in between, the vector annealer takes the whole plant if it has the time
RELAXED_CELLS = 2_000  # up to here the LP relaxation is quick
LUMPY, LUMPY_SHARE = 0.25, 0.2  # a lot rule matters if it is this share of a period's need, for this share of the items

# The general annealer's moves per cell: for prices to settle; for a run at service; to converge.
QUICK_MOVES, SERVICE_MOVES, MOST_MOVES = 120, 600, 6_000
AMPLE_EFFORT, MOST_EFFORT = 500, 1_500  # the vector annealer's: below which it gives up no time; to converge
WARM_TEMPERATURE, WARM_SKIP = 0.2, 0.6  # the two annealers keep the shape of a given plan

# Shares of the time.
QUICK_SHARE = 0.1
LONG_SHARE = 0.75  # for long runs; the rest is for details and bounds
SERVICE_SHARE, SERVICE_RUNS = 0.85, 3  # for service, the best of several runs beats a long one
MOST_SWITCHING = 0.6  # of what a long run leaves
FLAG_SHARE = 0.93  # the rest is for fix-and-optimize
MEMORY_SHARE = 0.25  # how long a gain is remembered
AGREEMENT = 1.003  # long runs get a third of their time if the quick ones agree so well
PATIENCE, STALLED = 1.5, 1e-4  # in long runs: after so long with less than this gain, they start anew


class Schedule:
    def __init__(self, polisher: Polisher) -> None:
        budget, random = polisher.budget, polisher.random
        self.budget, self.search, self.problem, self.polisher = budget, budget.search, polisher.problem, polisher
        self.vector = VectorAnnealer(budget, random, polisher.finisher())
        items, is_fair = len(self.problem.items), self.vector.seconds_for(FAIR_EFFORT) < LONG_SHARE * budget.left
        self.blocks = Blocks(self.vector, whole=items <= ALWAYS_WHOLE or (items <= NEVER_WHOLE and is_fair))
        self._is_whole = self.blocks.whole and has_plain_setups(self.problem)  # for the vector annealer
        self._has_lot_rules = _has_lot_rules(self.problem, self.vector.earliest.arrivals.mean(1))
        self._has_rules = self._has_lot_rules or not plain_items(self.problem).all()
        self.general = GeneralAnnealer(polisher, can_refine=self._has_rules)
        self.switcher, self.prover = Switcher(budget, random), Prover(budget)

    def run(self) -> None:
        self.budget.run(self._jobs())
        self.vector.publish()

    def _jobs(self) -> Iterator[Job]:
        budget = self.budget
        yield from self._quick_runs()
        if not self.vector.behind:  # else a bound would soon be for a worse service than the best plan's
            yield from self._bounds()
        if has_few_flags(self.problem, self.search.model):
            self.search.step = "Choosing when each family runs"
            yield from flag_jobs(budget, self.polisher.random, self.polisher.finisher(), FLAG_SHARE * budget.left)
            yield from self._refine(math.inf)
        while budget.left:
            self.vector.publish()
            seconds = yield from self._long_runs()
            yield from self.prover.closing()
            yield from self._refine(PATIENCE * max(seconds, budget.short))

    def _needs_general(self) -> bool:
        """Whether the plant has rules or lateness beyond the vector annealer, or blocks that compete for hours."""
        shares_hours = has_capacity(self.search.model) and bool(self.problem.routed.any())
        return self._has_rules or self.vector.behind or (shares_hours and not self.blocks.whole)

    def _manner(self) -> Manner:
        return SHOP if not self.blocks.can_refine else LATE if self.vector.behind else PLAIN

    def _quick_runs(self) -> Iterator[Job]:
        budget, search, vector, general = self.budget, self.search, self.vector, self.general
        is_warm = search.options.start is not None or has_current(self.problem)
        is_swept = self.blocks.can_refine and not self.blocks.whole
        if is_swept and not vector.behind and general.seconds_for(QUICK_MOVES) > budget.total / 2:
            # There is time for one run only, so it starts beside the sweep.
            if budget.timed and budget.threads > 1 and self._needs_general():
                yield from general.runs(1, budget.left, PLAIN, WARM_SKIP * is_warm)
        elif self._needs_general():
            search.step = "Making room for demand"
            seconds = min(QUICK_SHARE * budget.left, general.seconds_for(QUICK_MOVES))
            yield from general.runs(budget.threads, seconds, self._manner(), WARM_SKIP * is_warm)
            # Shortage sets the price of lateness, which is too low while a shop's first plan is far from its best.
            shortage = 0.0 if self.blocks.can_refine else math.inf
            while 0 < 2 * search.best.evaluation.shortage < shortage and budget.left > budget.total / 2:
                shortage = search.best.evaluation.shortage
                yield from general.runs(budget.threads, seconds, SHOP)
        search.step = "Combining lots"
        if self._is_whole:
            seconds = min(budget.short, vector.seconds_for(QUICK_EFFORT))
            if self.problem.demand.size <= RELAXED_CELLS and not self._needs_general():
                yield self.polisher.from_relaxation()
            if search.options.start:
                yield vector.block(list(range(len(self.problem.items))), seconds, WARM_TEMPERATURE)
            for _ in range(0 if vector.behind else max(2, budget.threads)):
                yield vector.afresh(seconds, vector.temperature)
            if not self._needs_general():
                yield from general.runs(1, seconds, PLAIN._replace(temperature=(PLAIN.temperature[0],) * 2))
            yield from self.switcher.runs(1, budget.short)
        elif is_swept and not vector.behind:
            yield from self.blocks.sweep(1)

    def _long_runs(self) -> Generator[Job, None, float]:
        """One for each thread, of the annealer that leads, and then switching. Returns their seconds."""
        budget, vector, general = self.budget, self.vector, self.general
        if vector.behind:
            self.search.step, end = "Choosing what is late", (1 - SERVICE_SHARE) * budget.left
            seconds = max(SERVICE_SHARE * budget.left / SERVICE_RUNS, general.seconds_for(SERVICE_MOVES))
            seconds = min(seconds, general.seconds_for(MOST_MOVES))
            for _ in range(SERVICE_RUNS):
                if vector.behind and budget.left - end > min(seconds, end) / 2:
                    yield from general.runs(budget.threads, min(seconds, budget.left - end), self._manner())
            return seconds
        self.search.step = "Trying other patterns of setups"
        costs = [end.objective for end in vector.ends[:2]]
        agreed = len(costs) > 1 and max(costs) < AGREEMENT * min(costs)
        seconds = LONG_SHARE * budget.left / (3 if agreed else 1)
        if self._vector_leads():
            seconds = min(seconds, vector.seconds_for(MOST_EFFORT))
            annealing = float(np.clip(vector.seconds_for(AMPLE_EFFORT), (1 - self.switcher.share) * seconds, seconds))
            for _ in range(budget.threads):
                yield vector.afresh(annealing, HOTTER * vector.temperature, melt=True)
        elif self._is_whole or self._needs_general():
            annealing = min((1 - self.switcher.share) * seconds, general.seconds_for(MOST_MOVES))
            seconds = annealing / (1 - self.switcher.share)
            yield from general.runs(budget.threads, annealing, self._manner())
        else:
            return math.inf
        yield from self.switcher.runs(budget.threads, min(self.switcher.share * seconds, MOST_SWITCHING * budget.left))
        return seconds

    def _vector_leads(self) -> bool:
        """Whether it knows the plant's lot rules, and its first quick run did as well as the general annealer's."""
        mine, theirs = self.vector.ends, self.general.ends
        return bool(mine) and not (theirs and (self._has_lot_rules or theirs[0].beats(mine[0])))

    def _refine(self, patience: float) -> Iterator[Job]:
        self.search.step = "Refining the best plan"
        budget, best, give_up = self.budget, self.search.best.evaluation, self.budget.left - patience
        operators: list[Operator] = [self.blocks, self.polisher, self.switcher, self.general]
        while budget.left > max(0.0, give_up):
            ready = [operator for operator in operators if operator.can_refine]
            due = most_due(ready, MEMORY_SHARE * budget.total * budget.threads)
            yield self.blocks.refinement() if due is self.blocks else self._booked(due)
            if relative_gain(best, self.search.best.evaluation) > STALLED:
                best, give_up = self.search.best.evaluation, budget.left - patience
            yield from self._bounds()

    def _booked(self, operator: Operator) -> Job:
        """Its next job. That starts and ends on the best plan with the vector annealer's latest changes."""
        self.vector.publish()
        job = operator.refinement()

        def work() -> Finding:
            finding = job.work()

            def apply(took: float) -> None:
                self.vector.publish()
                before = self.search.best.evaluation
                finding(took)
                operator.account.book(took, relative_gain(before, self.search.best.evaluation))

            return apply

        return Job(job.seconds, work)

    def _bounds(self) -> Iterator[Job]:
        return self.prover.due(self.general.prices)


def _has_lot_rules(problem: Instance, need: Floats) -> bool:
    """Whether backlog, minimum lots or packs matter, which the vector annealer only approximates."""
    is_lumpy = np.maximum(problem.min_lot, problem.lot_multiple) > LUMPY * need
    return bool(np.isfinite(problem.backlog_cost).any() or is_lumpy[need > 0].sum() > LUMPY_SHARE * (need > 0).sum())
