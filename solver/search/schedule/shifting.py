"""Jobs that anneal the quantities of the whole plant, trading hours for lateness."""

import math
import time
from collections.abc import Callable, Iterator
from statistics import geometric_mean

import numpy as np

from solver.first_plans.construct import repaired
from solver.model.plan import Plan
from solver.model.problem import Floats
from solver.search import tuning
from solver.search.cooling import Cooler, Course
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.shift.walker import Walker
from solver.search.weights import Weights, weights_for


class Shifter:
    def __init__(self, budget: Budget, random: np.random.Generator, finish: Callable[[Plan], Plan]) -> None:
        self.budget, self.search, self.random, self.finish = budget, budget.search, random, finish
        self.problem, self.model = self.search.problem, self.search.model
        self.costs: list[float] = []  # of what its runs found, in order
        self.longest = 0.0  # of its runs, in seconds
        self.prices: Floats | None = None  # of hours, as a share of the price of lateness

    def seconds_for(self, effort: float) -> float:
        """For so many moves per item and period."""
        return effort * self.problem.demand.size * tuning.SECONDS_PER_MOVE

    def round(self, seconds: float, heats: tuple[float, float] = tuning.SHIFT_SCALES) -> Iterator[Job]:
        """A run for each thread, each at a heat of its own."""
        threads = self.budget.threads
        scales = np.geomspace(*heats, threads) if threads > 1 else [geometric_mean(heats)]
        return (self.run(seconds, float(scale)) for scale in scales)

    def run(self, seconds: float, scale: float) -> Job:
        """From the best plan, which it melts."""
        problem, search, (start, known) = self.problem, self.search, self.search.best
        weights = weights_for(problem, known)
        course = course_for(self.budget, seconds, tuning.SECONDS_PER_MOVE, self.prices, weights)._replace(scale=scale)
        seed, self.longest = int(self.random.integers(2**62)), max(self.longest, seconds)

        def work() -> Finding:
            cooler = Cooler(Walker(problem, self.model, start, weights, seed), course)
            plan = self.finish(cooled_in_view(self.budget, cooler))

            def apply(_: float) -> None:
                self.costs.append(search.offer(plan).evaluation.objective)
                self.prices = cooler.prices / weights.lateness[-1]

            return apply

        return Job(seconds, work)


def course_for(budget: Budget, seconds: float, per_move: float, prices: Floats | None, weights: Weights) -> Course:
    """`prices` are shares of the price of lateness."""
    limit = budget.deadline(seconds) if budget.timed else math.inf
    return Course(int(seconds / per_move), limit, None if prices is None else prices * weights.lateness[-1])


def cooled_in_view(budget: Budget, cooler: Cooler) -> Plan:
    """A long run offers its plan as it stands now and then."""
    search, due = budget.search, time.perf_counter() + tuning.SECONDS_PER_GLIMPSE
    for _ in cooler.stages(search.over):
        if budget.timed and (began := time.perf_counter()) > due:
            search.offer(repaired(search.problem, search.model, cooler.walker.plan()))
            due = began + max(tuning.SECONDS_PER_GLIMPSE, tuning.GLIMPSES_APART * (time.perf_counter() - began))
    return cooler.walker.plan()
