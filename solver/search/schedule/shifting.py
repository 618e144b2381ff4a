"""Jobs that anneal the quantities of the whole plant, trading hours for lateness."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from solver.first_plans.construct import repaired
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.search import tuning
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.shift.cooling import Cooler, Course
from solver.search.shift.layout import Layout, Weights


class Shifter:
    def __init__(self, budget: Budget, random: np.random.Generator, finish: Callable[[Plan], Plan]) -> None:
        self.budget, self.search, self.random, self.finish = budget, budget.search, random, finish
        self.problem, self.model = self.search.problem, self.search.model
        self._prices: Floats | None = None  # of hours, as a share of the price of lateness

    def seconds_for(self, effort: float) -> float:
        """For so many moves per item and period."""
        return effort * self.problem.demand.size * tuning.SECONDS_PER_MOVE

    def round(self, seconds: float) -> Iterator[Job]:
        """A run for each thread, each at a heat of its own."""
        threads = self.budget.threads
        steps = np.linspace(0, 1, threads) if threads > 1 else [0.5]
        return (self._cool(seconds, float(tuning.COLDEST**step)) for step in steps)

    def _cool(self, seconds: float, scale: float) -> Job:
        """From the best plan, which it melts."""
        problem, search, (start, known) = self.problem, self.search, self.search.best
        weights = weights_for(problem, known)
        course = Course(
            int(seconds / tuning.SECONDS_PER_MOVE),
            self.budget.deadline(seconds) if self.budget.timed else math.inf,
            int(self.random.integers(2**62)),
            None if self._prices is None else self._prices * weights.lateness[-1],
            scale,
        )

        def work() -> Finding:
            cooler = Cooler(Layout(problem, self.model, start, weights), start, course)
            due = time.perf_counter() + tuning.SECONDS_PER_GLIMPSE
            for _ in cooler.stages(search.over):
                if self.budget.timed and (began := time.perf_counter()) > due:
                    search.offer(repaired(problem, self.model, cooler.plan()))
                    due = began + max(tuning.SECONDS_PER_GLIMPSE, tuning.GLIMPSES_APART * (time.perf_counter() - began))
            plan = self.finish(cooler.plan())

            def apply(_: float) -> None:
                search.offer(plan)
                self._prices = cooler.prices / weights.lateness[-1]

            return apply

        return Job(seconds, work)


def weights_for(problem: Problem, known: Evaluation) -> Weights:
    """A share of the shortage is worth `EXCHANGE` times that share of the cost, so no hair of it is bought dearly."""
    worth = tuning.EXCHANGE * max(known.objective, 1e-9)
    lateness = worth / max(known.shortage, tuning.LEAST_SHORTAGE * problem.demand.sum(), 1e-9)
    safety = problem.safety_stock.sum() * len(problem.periods)
    shortfall = min(lateness / tuning.GOAL_RATIO, worth / max(known.shortfall, tuning.LEAST_SHORTAGE * safety, 1e-9))
    ratio = min(tuning.GOAL_RATIO, tuning.PRIORITY_RANGE ** (1 / max(1, len(known.urgent))))
    return Weights(lateness * ratio ** np.arange(len(known.urgent), -1, -1.0), shortfall)
