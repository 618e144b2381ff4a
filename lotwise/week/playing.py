"""Plays the runs of a comparison on local processes or a Dask cluster. A job is one period of one run."""

import contextlib
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from lotwise.risk.weeks.game import Game, Played
from lotwise.risk.weeks.outcome import Outcome
from lotwise.risk.weeks.report import duration
from lotwise.risk.weeks.terms import Terms
from lotwise.runs.cluster import ClusterPool
from lotwise.runs.pool import Pending, Pool
from lotwise.runs.processes import LocalPool
from lotwise.text.formatting import count
from solver.model.problem import ProblemError
from solver.model.result import Result
from solver.search.timed.relaxation import relaxed
from solver.solve import cores

_POLL_SECONDS = 0.01
_TELLING_SHARE = 0.1  # from here on, the pace so far says more than the estimate


class Standing(NamedTuple):
    share: float
    words: str
    outcome: Outcome | None  # of the runs that have finished


def play(
    result: Result,
    terms: Terms,
    threads: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Standing], None] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
) -> Outcome | None:
    """Lotwise begins with the result's plan. After `stop` the finished runs are returned, or None if there is none.

    Each search has one thread and a count of iterations, so a run does not depend on where or when it is played.
    """
    result = relaxed(result)
    terms = terms.checked(result.problem)
    if threads is not None and threads < 1:
        raise ProblemError("The number of threads must be at least 1.")
    pool: Pool = ClusterPool(scheduler) if scheduler else LocalPool(min(terms.runs, threads or cores()))
    with contextlib.closing(pool):
        runs = _Runs(pool, result, terms)
        on_progress(runs.standing())
        while runs.pending and not stop():
            time.sleep(_POLL_SECONDS)
            pool.check()
            if runs.advance():
                on_progress(runs.standing())
    return runs.outcome


class _Runs:
    """No more are under way than the pool has slots, so that a stop loses as few as can be."""

    def __init__(self, pool: Pool, result: Result, terms: Terms) -> None:
        self._pool, self._result, self._terms = pool, result, terms
        self._periods, self._waiting = terms.periods_in(result.problem), list(range(terms.runs))
        self._finished: dict[int, tuple[Played, ...]] = {}
        self._steps, self._began = 0, time.monotonic()
        self._opening: Game | None = None
        self.outcome: Outcome | None = None
        job = partial(Game.prepared, problem=result.problem, model=result.model, plan=result.plan, terms=terms)
        self.pending: dict[Pending, int] = {pool.submit(job): -1}

    def advance(self) -> bool:
        """Whether there is news."""
        done = [pending for pending in self.pending if pending.done()]
        for pending in done:
            self._take(self.pending.pop(pending), pending.result())
        while self._opening and self._waiting and len(self.pending) < self._pool.slots:
            number = self._waiting.pop(0)
            self._submit(number, self._opening.drawn(self._result.problem, number))
        return bool(done)

    def standing(self) -> Standing:
        share = self._steps / (self._periods * self._terms.runs)
        left = self._terms.seconds_for(self._result.problem, self._pool.slots) * (1 - share)
        if share >= _TELLING_SHARE:
            left = (time.monotonic() - self._began) * (1 - share) / share
        words = f"{len(self._finished)} of {count(self._terms.runs, 'run')} played"
        words = words if self._opening else "Setting up the ERP rule"
        return Standing(share, words + f", about {duration(left)} to go" * (share < 1), self.outcome)

    def _take(self, number: int, game: Game) -> None:
        if self._opening is None:
            self._opening, self._began = game, time.monotonic()
            return
        self._steps += 1
        if game.period < self._periods:
            self._submit(number, game)
            return
        self._finished[number] = game.played()
        runs = dict(sorted(self._finished.items()))
        self.outcome = Outcome(self._result.problem, self._result.model, self._terms, game.rule, runs)

    def _submit(self, number: int, game: Game) -> None:
        self.pending[self._pool.submit(partial(game.advanced))] = number
