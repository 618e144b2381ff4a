"""Which job runs when, for a plan with a timetable: first the relaxation, then the general annealer with times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from solver.first_plans.runnable import idle_overtime, without_idle_time
from solver.model.current import has_current
from solver.model.problem import Floats
from solver.run import compiled
from solver.run.search import Search
from solver.search.objective import weights_for
from solver.search.schedule.jobs import SECONDS_PER_ITERATION, Budget, Finding, Job
from solver.search.timed.search import Stage, TimedSearch

RELAXED_SHARE = 0.12  # of the time, for a start and a bound
FREE, FREE_SHARE = 1.003, 0.8  # where the timetable costs less than this, the relaxation gets so much of the rest
QUICK_SHARE, LONG_SHARE = 0.08, 0.88
SECONDS_PER_MOVE = 3e-6
MOST_MOVES, FEWEST_MOVES = 20_000, 100  # per item and period: for a run to converge; to be worth melting the plan
TEMPERATURE, PENALTY = (0.55, 0.3), 2.0  # from the first thread to the last
WARM_SKIP, WARM_SOFTNESS = 0.55, 0.3  # of a run that keeps the best plan's shape
_ANNEALER = "search.general"
WORTH_TRIMMING = 0.02  # of the cost
QUICKLY = 0.15  # seconds
RESERVE = 4  # times that it takes to time a plan: what a run leaves for its end


def run(search: TimedSearch, by_period: Callable[[Search], None]) -> None:
    """`by_period` searches the relaxation."""
    budget = Budget(search)
    stage = _stage(search, budget, RELAXED_SHARE, by_period)
    if not search.over() and not stage.proven and _is_free(search, stage):
        stage = _stage(search, budget, FREE_SHARE, by_period)
    if compiled.wait_until_warm(search, _ANNEALER):
        budget.run(_Annealer(search, budget, stage).jobs())


def _stage(search: TimedSearch, budget: Budget, share: float, method: Callable[[Search], None]) -> Stage:
    seconds = share * budget.left
    stage = Stage(search, seconds, None if budget.timed else math.ceil(seconds / SECONDS_PER_ITERATION))
    method(stage)
    budget.spend(seconds)
    (search.offer_if_it_fits if compiled.is_warm(_ANNEALER) else search.offer)(search.relaxation.real(stage.best.plan))
    search.learn_from(stage)
    return stage


def _is_free(search: TimedSearch, stage: Stage) -> bool:
    timed, relaxed = search.best.evaluation, stage.best.evaluation
    is_on_time = timed.days_late[-1] <= timed.shortage * search.problem.period_days.max() + 1e-6
    return is_on_time and bool(np.all(np.less_equal(timed.rank, FREE * np.array(relaxed.rank) + 1e-6)))


class _Annealer:
    def __init__(self, search: TimedSearch, budget: Budget, stage: Stage) -> None:
        self.search, self.budget, self.relaxed = search, budget, stage.best
        self.problem = search.relaxation.timed.replace(locked_lots=stage.problem.locked_lots, frozen_periods=0)
        self._random = np.random.default_rng(search.options.seed)
        self._prices: Floats | None = None
        self._seconds = int((self.problem.supplies < 0).sum()) * len(self.problem.periods) * SECONDS_PER_MOVE

    def jobs(self) -> Iterator[Job]:
        search = self.search
        is_warm = search.options.start is not None or has_current(self.problem)
        search.step = "Timing the lots"
        if (seconds := QUICK_SHARE * self._left) > FEWEST_MOVES * self._seconds:
            yield from self._runs(min(seconds, MOST_MOVES * self._seconds / 10), is_warm, is_warm)
        longest = MOST_MOVES * self._seconds
        yield from self._runs(min(LONG_SHARE * self._left, longest), is_warm, False)
        search.step = "Refining the timetable"
        while self._left > min(self.budget.short, longest) / 4:
            yield from self._runs(min(self._left, longest / 4), True, self._left < longest)

    @property
    def _left(self) -> float:
        return self.budget.left - (RESERVE * self.search.pace + 0.01 * self.budget.total) * self.budget.timed

    def _has_time_for(self, plans: int) -> bool:
        """To time so many. A small plant's plan is taken even when the time is up."""
        return not self.budget.timed or self.search.pace < max(self.search.remaining / plans, QUICKLY)

    def _runs(self, seconds: float, is_first_warm: bool, are_others_warm: bool) -> Iterator[Job]:
        count = self.budget.threads
        for thread, step in enumerate(np.linspace(0, 1, count).tolist() if count > 1 else [0.3]):
            temperature = TEMPERATURE[0] * (TEMPERATURE[1] / TEMPERATURE[0]) ** step
            if (left := min(seconds, self._left if self.budget.timed else seconds)) > 0:
                yield self._run(left, temperature, are_others_warm if thread else is_first_warm)

    def _run(self, seconds: float, temperature: float, is_warm: bool) -> Job:
        from solver.search.general.cooling import MENDING_SHARE, Cooler, Course  # these need numba
        from solver.search.timed.walker import TimedWalker

        search, relaxation, seed = self.search, self.search.relaxation, int(self._random.integers(2**62))
        start = relaxation.relaxed(search.best.plan) if is_warm else self.relaxed.plan
        weights, limit = weights_for(self.problem, self.relaxed.evaluation), seconds / (1 + MENDING_SHARE)
        course = Course(
            int(limit / SECONDS_PER_MOVE), limit if self.budget.timed else math.inf, self._prices, temperature, PENALTY,
            WARM_SKIP * is_warm,
        )  # fmt: skip

        def work() -> Finding:
            softness = WARM_SOFTNESS if is_warm else 1.0
            walker = TimedWalker(relaxation, self.problem, search.model, start, weights, seed, None, softness)
            walker.allow_overflow(
                self.relaxed.evaluation.stored, weights.lateness[0] / self.problem.space.mean().clip(1e-9)
            )
            cooler = Cooler(walker, course)
            for _ in cooler.stages(search.over):
                pass
            plan = relaxation.real(walker.plan())

            def apply(_: float) -> None:
                self._prices = cooler.prices
                if self._has_time_for(1) and search.offer(plan) is search.best and self._has_time_for(3):
                    search.offer_as_good(without_idle_time(search.problem, search.model, search.best.plan))
                    self._trim_overtime()

            return apply

        return Job(seconds, work)

    def _trim_overtime(self) -> None:
        """A walk buys hours to mend a lack, and cannot give them back without moving every run of the period."""
        search, least = self.search, WORTH_TRIMMING * self.search.best.evaluation.cost.total
        for cell in idle_overtime(search.problem, search.model, search.best.plan, least):
            for share in (0, 0.5, 0.8):
                if not self._has_time_for(6) or (hours := search.best.plan.overtime) is None:
                    return
                hours = hours.copy()
                hours[cell] *= share
                plan = without_idle_time(search.problem, search.model, replace(search.best.plan, overtime=hours))
                if search.offer(plan) is search.best:
                    break
