"""Anneals the flags of a plant that has few, with a linear program for the quantities of every trial."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver.mip.trials import Trial, Trials
from solver.model.plan import Plan
from solver.model.problem import Bools, Instance
from solver.search.flags.moves import FlagMoves
from solver.search.flags.program import FlagProgram, flag_of_ways
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.schedule.polishing import WHOLE_LP_CELLS

FEW_FLAGS = 0.3  # for each item; with more, too few trials fall to each
FLAG_TEMPERATURE, FLAG_STAGES = (0.45, 0.025), 25  # in the cost of a period; the best plan is shown after each stage
MOVES_PER_ROUND, SECONDS_PER_FLAG_ROUND = 12, 0.01  # their kinds are drawn at once, which is quicker
PIVOTS_PER_MOVE, PIVOTS_PER_STEP, PIVOTS_PER_TRIAL = 2, 0.25, 35  # work is counted in pivots, and these take as long
TIGHT_BOUND = 0.99  # of the cost of the present flags: with a weaker bound, no ascent would turn a move down


def has_few_flags(problem: Instance, model: str) -> bool:
    """Whether `flag_jobs` suits the plant: setups are shared by families, and the quantities are the hard part."""
    if problem.demand.size > WHOLE_LP_CELLS or (flags := flag_of_ways(problem, model)) is None:
        return False
    return bool(0 < flags.max() + 1 <= FEW_FLAGS * len(problem.items))


def flag_jobs(
    budget: Budget, random: np.random.Generator, finish: Callable[[Plan], Plan], seconds: float
) -> Iterator[Job]:
    """One cooling from the best plan. `finish` is the polisher's.

    Nine trials in ten fail, so all threads try moves for one chain. With `iterations` each has its own, to repeat.
    """
    search, end = budget.search, max(0.0, budget.left - seconds)
    if (flag_of := flag_of_ways(search.problem, search.model)) is None:
        return
    flagged = FlagProgram(search.problem, search.model, flag_of, search.best.evaluation)
    start, seconds = flagged.flags_in(search.best.plan.lots), budget.left - end
    shared, stage = _Chain(start), seconds / FLAG_STAGES
    idle = [
        _Walker(budget, flagged, shared if budget.timed else _Chain(start), each)
        for each in random.spawn(budget.threads)
    ]

    def job(walker: _Walker, progress: float, length: float) -> Job:
        def work() -> Finding:
            plans = [finish(flagged.setups(flags)) for flags in walker.walk(progress, length)]

            def apply(_: float) -> None:
                idle.append(walker)
                for plan in plans:
                    search.offer(plan)

            return apply

        return Job(length, work)

    while (left := budget.left - end) > stage / 4 and not search.over():
        yield job(idle.pop(), 1 - left / seconds, min(stage, left - stage / 5))


class _State(NamedTuple):
    flags: Bools
    trial: Trial


class _Chain:
    def __init__(self, start: Bools) -> None:
        self.start = start
        self.state: _State | None = None
        self.at_least: dict[bytes, float] = {}  # what the flags that were turned down are known to cost
        self._least, self._lock = np.inf, threading.Lock()
        self._news: list[Bools] = []

    def move(self, origin: _State | None, new: _State) -> None:
        """If another thread has moved on from `origin` meanwhile, the cheaper of the two stays."""
        with self._lock:
            if self.state is None or self.state is origin or new.trial.cost < self.state.trial.cost:
                self.state = new
            if new.trial.cost < self._least:
                self._least, self._news = new.trial.cost, [new.flags]

    def news(self) -> list[Bools]:
        """The best flags so far, if nobody has had them yet."""
        with self._lock:
            news, self._news = self._news, []
        return news


class _Walker:
    """Nearly all moves that fail are turned down without a program, by a bound from the present prices of hours."""

    def __init__(self, budget: Budget, flagged: FlagProgram, chain: _Chain, random: np.random.Generator) -> None:
        self._budget, self._flagged, self._chain, self._random = budget, flagged, chain, random
        self._moves, self._trials = FlagMoves(budget.search.problem, flagged.members, random), Trials(flagged.program)

    def walk(self, progress: float, seconds: float) -> list[Bools]:
        """It ends by the clock, or else by a count of rounds, with the chain's news."""
        budget, chain, end = self._budget, self._chain, time.perf_counter() + seconds
        horizon = chain.start.shape[1]
        temperature = np.exp(np.interp(progress, (0, 1), np.log(FLAG_TEMPERATURE))) / horizon
        for flags in (chain.start, *self._moves.cycles(horizon)) if chain.state is None else ():
            self._try(chain.state, self._flagged.allowed(flags), chain.state.trial.cost if chain.state else np.inf)
        for done in itertools.count(0, SECONDS_PER_FLAG_ROUND):
            if (
                not chain.state
                or budget.search.over()
                or (time.perf_counter() > end if budget.timed else done > seconds)
            ):
                break
            self._round(chain.state, temperature)
        return chain.news()

    def _round(self, state: _State, temperature: float) -> None:
        """Tries several moves, until the chain has moved on."""
        moves, flagged, chain, before = self._moves, self._flagged, self._chain, state.trial.cost
        kinds = moves.kinds(MOVES_PER_ROUND).tolist()
        limits = before * (1 + temperature * self._random.exponential(size=len(kinds)))
        relaxed, prices = flagged.relaxed, flagged.prices_in(state.trial.duals)
        is_tight = relaxed.least(state.flags, prices, before, 1)[0] >= TIGHT_BOUND * before
        for kind, limit in zip(kinds, limits.tolist(), strict=True):
            if chain.state is not state:
                return
            new, work, cost = flagged.allowed(moves.applied(kind, state.flags)), float(PIVOTS_PER_MOVE), np.inf
            if chain.at_least.get(key := np.packbits(new).tobytes(), 0) < limit and (new != state.flags).any():
                bound, steps = relaxed.least(new, prices, limit, relaxed.steps if is_tight else 1)
                chain.at_least[key] = bound
                work += PIVOTS_PER_STEP * steps
                if bound < limit:
                    cost = self._try(state, new, limit)
                    work += PIVOTS_PER_TRIAL + self._trials.pivots
            moves.book(kind, work, max(0.0, 1 - cost / before))

    def _try(self, origin: _State | None, flags: Bools, limit: float) -> float:
        near, seconds = origin.trial if origin else None, self._budget.search.remaining
        if trial := self._trials.solved(*self._flagged.bounds(flags), near, limit, seconds):
            self._chain.move(origin, _State(flags, trial))
            return trial.cost
        self._chain.at_least[np.packbits(flags).tobytes()] = limit
        return np.inf
