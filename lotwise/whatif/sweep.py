"""Plans one problem at several capacities of one resource."""

import contextlib
import dataclasses
import difflib
import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.changes import ScaleCapacity, apply_changes
from lotwise.data.points import SweepPoint
from lotwise.reports.service.fill_rates import is_about_targets
from lotwise.runs.cluster import ClusterPool
from lotwise.runs.pool import Job, Pending, Pool, SweepError
from lotwise.runs.processes import LocalPool
from lotwise.text.formatting import listing, number
from solver.model.models import MODELS, usual_model
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.model.result import Result
from solver.run.offers import differs, offer, urgent_lateness
from solver.run.options import require_choice
from solver.solve import cores, solve, unsearched

MOST_POINTS = 100
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 3.0


class Series(NamedTuple):
    """Problems that differ in one percentage."""

    noun: str
    problems: dict[float, Problem]
    explained: Callable[[SweepPoint, Sequence[SweepPoint]], Result]  # a point's result, given the points below it


def sweep(
    problem: Problem,
    resource: str,
    percents: Sequence[float],
    model: str | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    scheduler: str | None = None,
    on_progress: Callable[[list[SweepPoint]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[SweepPoint]:
    """One point per percentage, in the order given. By periods, more capacity never gets a plan that ranks worse.

    `time_limit` and `options` are those of `solve`, for each point. Local processes share `threads` between them;
    on the Dask cluster at `scheduler` each point gets that many. After `stop` or Ctrl-C every point has its best
    plan so far.
    """
    _check(problem, resource, percents)
    model = model or usual_model(problem)
    problems = {each: apply_changes(problem, model, [ScaleCapacity(resource, each)]).problem for each in percents}
    options |= {"model": model, "method": method, "time_limit": time_limit}
    return plan_series(Series("capacity", problems, _explained), percents, scheduler, on_progress, stop, **options)


def plan_series(
    series: Series,
    percents: Sequence[float],
    scheduler: str | None = None,
    on_progress: Callable[[list[SweepPoint]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[SweepPoint]:
    threads, start = options.pop("threads", None), options.pop("start", None)
    if threads is not None and threads < 1:
        raise ProblemError("The number of threads must be at least 1.")
    shared = {"model": usual_model(next(iter(series.problems.values()))), "method": "auto", **options}
    require_choice("model", shared["model"], MODELS)
    jobs = {each: partial(solve, problem=series.problems[each], **shared) for each in sorted(series.problems)}
    pool: Pool = ClusterPool(scheduler) if scheduler else LocalPool(min(len(jobs), threads or cores()))
    each = (threads or 1) if scheduler else (threads or cores()) // pool.slots
    chains = _Chains(series, pool, jobs, each, start.plan if isinstance(start, Result) else start)
    with contextlib.closing(pool):
        with contextlib.suppress(KeyboardInterrupt):
            chains.start()
            while chains.running and not (stop and stop()):
                chains.advance()
                if on_progress:
                    on_progress(chains.points(percents))
        with contextlib.suppress(KeyboardInterrupt):
            chains.wind_down()
    chains.fill_in()
    return chains.points(percents)


def _check(problem: Problem, resource: str, percents: Sequence[float]) -> None:
    if resource not in problem.resources:
        near = difflib.get_close_matches(resource, problem.resources, 1)
        known = f"Choose from {listing(problem.resources, 12)}." if problem.resources else "The data has no resources."
        raise ProblemError(f"There is no resource '{resource}'. " + (f"Did you mean '{near[0]}'?" if near else known))
    if not 0 < len(percents) <= MOST_POINTS:
        raise ProblemError(f"A sweep needs 1 to {MOST_POINTS} capacities, in percent, such as 80, 100 and 120.")
    for percent in percents:
        if not 0 <= percent < math.inf:
            raise ProblemError(f"A capacity cannot be {percent:g}%: give percentages of 0 or more.")


class _Chains:
    """Each slot climbs its own run of neighbouring percentages, starting each search from the plan below.

    The runs are fixed beforehand, so that the plans do not depend on which worker finishes first.
    """

    def __init__(self, series: Series, pool: Pool, jobs: dict[float, Job], threads: int, start: Plan | None) -> None:
        self._pool, self._jobs, self._threads, self._start = pool, jobs, threads, start
        self._series = series
        self._found: dict[float, Result] = {}
        self._settled: dict[float, Result] = {}
        self.running: dict[Pending, list[float]] = {}

    def start(self) -> None:
        for chain in np.array_split(list(self._jobs), min(self._pool.slots, len(self._jobs))):
            self._submit(chain.tolist(), self._start)

    def advance(self) -> None:
        time.sleep(_POLL_SECONDS)
        self._pool.check()
        for pending in [pending for pending in self.running if pending.done()]:
            percent, *above = self.running.pop(pending)
            self._keep(percent, pending)
            if above:
                self._submit(above, self._found[percent].plan)

    def wind_down(self) -> None:
        """Collects the best plans of the searches that are under way."""
        if self.running:
            self._pool.stop()
        deadline = time.monotonic() + _GRACE_SECONDS
        while not all(pending.done() for pending in self.running) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        for pending, chain in self.running.items():
            if pending.done():
                with contextlib.suppress(SweepError):
                    self._keep(chain[0], pending)

    def fill_in(self) -> None:
        for percent, job in self._jobs.items():
            if percent not in self._found:
                self._found[percent] = _unsearched(job, self._start, self._series.noun)

    def points(self, percents: Sequence[float]) -> list[SweepPoint]:
        if len(self._settled) != len(self._found):
            self._settled = _settle(self._found, self._series)
        return [SweepPoint(percent, self._settled[percent]) for percent in percents if percent in self._settled]

    def _submit(self, chain: list[float], start: Plan | None) -> None:
        self.running[self._pool.submit(partial(self._jobs[chain[0]], threads=self._threads, start=start))] = chain

    def _keep(self, percent: float, pending: Pending) -> None:
        problem = self._series.problems[percent]
        try:
            self._found[percent] = dataclasses.replace(pending.result(), problem=problem)
        except ProblemError as error:
            if np.isnan(problem.locked_lots).all() and not len(problem.locked_ways):
                raise
            raise ProblemError(f"At {number(percent)}% {self._series.noun}: {error}") from None


def _unsearched(job: Job, start: Plan | None, noun: str) -> Result:
    first = unsearched(job.keywords["problem"], job.keywords["model"], job.keywords["method"], start)
    warnings = (*first.warnings, f"The sweep was stopped before it searched this {noun}.")
    return dataclasses.replace(first, seconds=0.0, warnings=warnings)


def _settle(found: dict[float, Result], series: Series) -> dict[float, Result]:
    """Offers each plan to the next smaller percentage, and then upwards."""
    percents = sorted(found)
    results = [found[percent] for percent in percents]
    for position in reversed(range(len(results) - 1)):
        results[position] = offer(results[position], results[position + 1])
    for position in range(1, len(results)):
        results[position] = offer(results[position], results[position - 1])
    points = list(map(SweepPoint, percents, results))
    return {point.percent: series.explained(point, points[:position]) for position, point in enumerate(points)}


def _explained(point: SweepPoint, below: Sequence[SweepPoint]) -> Result:
    """Says why more capacity costs more, where it does."""
    result = point.result
    if better := [other.percent for other in below if other.result.evaluation.beats(result.evaluation)]:
        note = (
            f"The plan at {number(point.percent)}% does worse than the one at {number(better[-1])}%, whose timetable "
            "does not carry over: a faster run waits longer for its components. Allow more time."
        )
        return dataclasses.replace(result, warnings=(*result.warnings, note))
    cheaper = [other for other in below if other.result.cost.total < result.cost.total * (1 - 1e-9) - 1e-6]
    if not cheaper:
        return result
    percent, other = cheaper[-1]
    if other.evaluation.feasible != result.evaluation.feasible:
        reason = "it keeps within the overtime limits, and that one does not"
    elif differs(result.evaluation.overflow, other.evaluation.overflow):
        reason = "it overfills the stores less"
    elif any(map(differs, result.evaluation.days_late, other.evaluation.days_late)):
        reason = "it is fewer days late"
    elif result.shortage < other.shortage * (1 - 1e-7):
        reason = f"it is less short ({number(result.shortage)} against {number(other.shortage)})"
    elif any(mine < theirs and differs(mine, theirs) for mine, theirs in urgent_lateness(result, other).values()):
        reason = "less of a high priority is late"
    elif differs(result.evaluation.shortfall, other.evaluation.shortfall):
        is_nearer = is_about_targets(result.evaluation, other.evaluation)
        reason = "it comes nearer the target fill rates" if is_nearer else "it keeps more of the safety stock"
    else:
        reason = "it stays closer to the current plan"
    note = f"The plan at {number(point.percent)}% costs more than the one at {number(percent)}% because {reason}."
    return dataclasses.replace(result, warnings=(*result.warnings, note))
