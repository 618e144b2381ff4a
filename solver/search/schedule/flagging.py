"""Anneals the flags of a plant that has few, with a linear program for the quantities of every trial."""

import itertools
import time
from collections.abc import Callable, Iterator

import numpy as np

from solver.formulation.flags import FlagProgram, flag_of_ways
from solver.mip.trials import Trials
from solver.model.plan import Plan
from solver.model.problem import Bools, Problem
from solver.search import tuning
from solver.search.schedule.flag_moves import FlagMoves
from solver.search.schedule.jobs import Budget, Finding, Job


def has_few_flags(problem: Problem, model: str) -> bool:
    """Whether `flag_jobs` suits the plant: setups are shared by families, and the quantities are the hard part."""
    if problem.demand.size > tuning.WHOLE_LP_CELLS or (flags := flag_of_ways(problem, model)) is None:
        return False
    return bool(0 < flags.max() + 1 <= tuning.FEW_FLAGS * len(problem.items))


def flag_jobs(
    budget: Budget, random: np.random.Generator, finish: Callable[[Plan], Plan], seconds: float
) -> Iterator[Job]:
    """One cooling from the best plan, with a walker for each thread. `finish` is the polisher's."""
    search, end = budget.search, max(0.0, budget.left - seconds)
    if (flag_of := flag_of_ways(search.problem, search.model)) is None:
        return
    flagged = FlagProgram(search.problem, search.model, flag_of, search.best.evaluation)
    start = flagged.flags_in(search.best.plan.lots)
    idle = [_Walker(budget, flagged, each) for each in random.spawn(budget.threads)]
    stage, seconds = seconds / tuning.FLAG_STAGES, budget.left - end
    lead = least = np.inf  # the cost of the flags that the next stage starts from, and of the best so far

    def job(walker: _Walker, flags: Bools, progress: float, length: float) -> Job:
        def work() -> Finding:
            walker.walk(flags, progress, length)
            plan = finish(flagged.setups(walker.best)) if walker.least < least else None

            def apply(_: float) -> None:
                nonlocal start, lead, least
                if plan is not None:
                    search.offer(plan)
                if start is flags or walker.cost < lead:
                    start, lead = walker.flags, walker.cost
                least = min(least, walker.least)
                idle.append(walker)

            return apply

        return Job(length, work)

    while (left := budget.left - end) > stage / 4 and not search.over():
        yield job(idle.pop(), start, 1 - left / seconds, min(stage, left))


class _Walker:
    """Half of the moves are turned down without a program, by the bound at the present prices of hours."""

    def __init__(self, budget: Budget, flagged: FlagProgram, random: np.random.Generator) -> None:
        self._budget, self._flagged, self._random = budget, flagged, random
        self._moves, self._trials = FlagMoves(budget.search.problem, flagged.members, random), Trials(flagged.program)
        self._at_least: dict[bytes, float] = {}  # what the flags that were tried are known to cost
        self._prices = np.zeros(budget.search.problem.capacity.shape)
        self.flags = self.best = flagged.locked
        self.cost = self.least = np.inf

    def walk(self, flags: Bools, progress: float, seconds: float) -> None:
        """It ends by the clock, or else by a count of rounds."""
        budget, end = self._budget, time.perf_counter() + seconds
        heat = np.exp(np.interp(progress, (0, 1), np.log(tuning.FLAG_HEAT))) / flags.shape[1]
        is_first, self.least = self.cost == np.inf, np.inf
        self._try(flags, np.inf)
        for cycle in self._moves.cycles(flags.shape[1]) if is_first else ():
            self._try(self._flagged.allowed(cycle), self.cost)
        for done in itertools.count(0, tuning.SECONDS_PER_FLAG_ROUND):
            if budget.search.over() or (time.perf_counter() > end if budget.timed else done > seconds):
                return
            self._round(heat)

    def _round(self, heat: float) -> None:
        """Makes the first of several moves that passes."""
        moves, flagged, before = self._moves, self._flagged, self.cost
        kinds = moves.kinds(tuning.MOVES_PER_ROUND).tolist()
        patterns = [flagged.allowed(moves.applied(kind, self.flags)) for kind in kinds]
        limits = before * (1 + heat * (1e-9 + self._random.exponential(size=len(kinds))))
        bounds = flagged.relaxed.least(np.dstack(patterns), self._prices)
        for kind, new, limit, bound in zip(kinds, patterns, limits, bounds, strict=True):
            if max(bound, self._at_least.get(np.packbits(new).tobytes(), 0)) >= limit or (new == self.flags).all():
                moves.book(kind, tuning.PIVOTS_PER_MOVE, 0)
                continue
            passes = self._try(new, limit)
            gain = 1 - self.cost / before if self.cost < before else 0
            moves.book(kind, tuning.PIVOTS_PER_TRIAL + self._trials.pivots, gain)
            if passes:
                return

    def _try(self, flags: Bools, limit: float) -> bool:
        flagged = self._flagged
        cost = self._trials.cost_within(*flagged.bounds(flags), limit, self._budget.search.remaining)
        self._at_least[np.packbits(flags).tobytes()] = min(cost, limit)
        if cost < limit:
            self.flags, self.cost, self._prices = flags, cost, flagged.prices_in(self._trials.duals)
        if cost < self.least:
            self.best, self.least = flags, cost
        return cost < limit
