"""Runs jobs side by side, and applies their findings one at a time."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from solver.run.search import Search

SECONDS_PER_ITERATION = 0.002
SHORT_JOB_SHARE = 0.04  # of the time limit: keeps the live curve moving and the time freely shared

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
        self.total = search.options.time_limit if iterations is None else iterations * SECONDS_PER_ITERATION
        self._planned = 0.0

    @property
    def left(self) -> float:
        return self.search.remaining if self.timed else max(0.0, self.total - self._planned)

    @property
    def short(self) -> float:
        """The most seconds for a job that refines the plan."""
        return SHORT_JOB_SHARE * self.total

    def spend(self, seconds: float) -> None:
        """On work that is none of its jobs."""
        self._planned += seconds

    def deadline(self, seconds: float) -> float:
        """The time limit for a job that should not take longer than this."""
        return min(seconds, self.search.remaining) if self.timed else self.search.remaining

    def run(self, jobs: Iterable[Job]) -> None:
        """Takes each job from `jobs` only when a thread is free, so that it starts from all that is known by then."""
        running: list[Future[tuple[Finding, float]]] = []
        with ThreadPoolExecutor(self.threads, "lotwise-search") as pool:
            try:
                for job in jobs:
                    self._planned += max(job.seconds, SECONDS_PER_ITERATION) / self.threads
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
