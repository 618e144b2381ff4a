"""Runs jobs side by side, and applies their findings one at a time."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from solver.model.evaluation import Evaluation
from solver.run.search import Search
from solver.search import tuning

Finding = Callable[[float], object]  # applied on the coordinating thread, given the seconds that the job took


class Job(NamedTuple):
    seconds: float  # what it should take
    work: Callable[[], Finding]  # reads only what it took along, so it can run on any thread


class Budget:
    """The time that the search plans with.

    With `iterations` it is a count of planned work instead of the clock, and findings are applied in the order in
    which their jobs were made. Nothing then depends on speed, so the same seed gives the same plan.
    """

    def __init__(self, search: Search) -> None:
        self.search, self.threads, iterations = search, search.options.threads, search.options.iterations
        self.timed = iterations is None
        self.total = search.options.time_limit if iterations is None else iterations * tuning.SECONDS_PER_ITERATION
        self._planned = 0.0

    @property
    def left(self) -> float:
        return self.search.remaining if self.timed else max(0.0, self.total - self._planned)

    def deadline(self, seconds: float) -> float:
        """The time limit for a job that should not take longer than this."""
        return min(seconds, self.search.remaining) if self.timed else self.search.remaining

    def run(self, jobs: Iterable[Job]) -> None:
        """Takes each job from `jobs` only when a thread is free, so that it starts from all that is known by then."""
        running: list[Future[tuple[Finding, float]]] = []
        with ThreadPoolExecutor(self.threads, "lotwise-search") as pool:
            try:
                for job in jobs:
                    self._planned += max(job.seconds, tuning.SECONDS_PER_ITERATION) / self.threads
                    running.append(pool.submit(self._timed, job))
                    if len(running) == self.threads:
                        self._apply_one(running)
                    if self.search.over():
                        break
                while running:
                    self._apply_one(running)
            except BaseException:
                self.search.stop()
                raise

    def _timed(self, job: Job) -> tuple[Finding, float]:
        began = time.perf_counter()
        return job.work(), time.perf_counter() - began if self.timed else job.seconds

    def _apply_one(self, running: list[Future[tuple[Finding, float]]]) -> None:
        done = next(iter(wait(running, return_when=FIRST_COMPLETED).done)) if self.timed else running[0]
        running.remove(done)
        apply, seconds = done.result()
        apply(seconds)


class Account:
    """The time that a kind of job has had and what it has gained, both fading so that the recent past counts most."""

    def __init__(self) -> None:
        self.seconds = self.gain = 0.0

    def book(self, seconds: float, gain: float) -> None:
        self.seconds, self.gain = self.seconds + seconds, self.gain + gain

    def fade(self, factor: float) -> None:
        self.seconds, self.gain = self.seconds * factor, self.gain * factor

    @property
    def rate(self) -> float:
        """Relative gain per second. The small prior makes a kind that has not run lately worth another try."""
        return (self.gain + tuning.PRIOR_GAIN) / (self.seconds + tuning.PRIOR_SECONDS)


def relative_gain(before: Evaluation, after: Evaluation) -> float:
    """In the first goal that changed."""
    weights = *[tuning.SERVICE_WEIGHT] * len(before.service), 1
    for old, new, weight in zip(before.rank, after.rank, weights, strict=True):
        if new < old - 1e-6:
            return weight * (1 - new / old)
    return 0.0


def is_too_dear(before: Evaluation, after: Evaluation) -> bool:
    """An LP or MIP buys a hair of service at any cost."""
    rise = after.objective / max(before.objective, 1e-9) - 1
    return rise > tuning.EXCHANGE * relative_gain(before, after) / tuning.SERVICE_WEIGHT
