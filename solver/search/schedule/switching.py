"""Jobs that anneal the best plan's setups, with the best quantities for every trial."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from solver.formulation.standard import Formulation
from solver.model.models import has_capacity, has_small_buckets
from solver.model.plan import Plan
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.objective import is_too_dear, relative_gain
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.schedule.reach import has_plain_setups
from solver.search.schedule.sharing import Account
from solver.search.sizes import QUENCH, QUENCH_FROM, sizes_of
from solver.search.switch.walker import Walker

SWITCH_CELLS = 8_000  # beyond these, a trial takes so many pivots that too few fall to each
SWITCH_TEMPERATURE, SWITCH_COLD = 0.4, 0.02
SWITCH_TEMPERATURE_SPREAD = 2  # each run draws its temperature from up to so many times less or more
WORTH_OF_HOURS = 0.5  # the power to which the price of a setup's hours raises the first temperature
LARGE_BATCHES = 0.25, 0.05, 0  # in periods' needs: smaller multiples are rounded to afterwards; in turn, as runs fail
ROUNDING_SHARE, MENDING_ROUNDED = 0.3, 0.7  # of such a run; and of that, for a cold walk from the rounded plan
PRICE_MEMORY = 20  # calls; the program's dual prices jump from trial to trial
WORK_PER_CALL, SECONDS_PER_WORK = 300_000, 1.4e-8  # in entries of the matrix visited
SWITCH_SHARES, SWITCH_TELLING_GAIN = (0.1, 0.4), 1.5e-3  # of a long anneal's time; the larger if a first try gains this
REFINING_TEMPERATURE = 0.1  # a short run must stay near the best plan


class Manner(NamedTuple):
    seconds: float
    temperature: float
    batch: float  # in periods' needs: smaller multiples are ignored at first, and then rounded to


class Switcher:
    def __init__(self, budget: Budget, random: np.random.Generator) -> None:
        self.budget, self.search, self.random, self.problem = budget, budget.search, random, budget.search.problem
        self.account, model = Account(), self.search.model
        shares_hours = has_capacity(model) and not has_small_buckets(model) and bool(self.problem.routed.any())
        is_plain = has_plain_setups(self.problem) and not self.problem.stores
        self.applies = shares_hours and is_plain and self.problem.demand.size <= SWITCH_CELLS
        self._first_gain, self._failures = 0.0, 0

    @property
    def share(self) -> float:
        """Of a long anneal's time, by how much the first run that gained anything gained."""
        return self.applies * SWITCH_SHARES[self._first_gain > SWITCH_TELLING_GAIN]

    def runs(self, count: int, seconds: float) -> Iterator[Job]:
        """Each starts from what is the best plan when its turn comes."""
        for _ in range(count):
            if self.can_refine and self.budget.left:
                yield self._job(seconds, SWITCH_TEMPERATURE)

    def refinement(self) -> Job:
        return self._job(self.budget.short, REFINING_TEMPERATURE)

    @property
    def can_refine(self) -> bool:
        return self.applies and self.search.best.evaluation.feasible

    def _job(self, seconds: float, temperature: float) -> Job:
        search, start, (random,) = self.search, self.search.best, self.random.spawn(1)
        temperature *= SWITCH_TEMPERATURE_SPREAD ** random.uniform(-1, 1)
        batch = LARGE_BATCHES[self._failures % len(LARGE_BATCHES)]
        manner = Manner(min(seconds, self.budget.left), temperature, batch)

        def work() -> Finding:
            found = switched(self.budget, start, manner, random)

            def apply(_: float) -> None:
                before, gain = search.best.evaluation, relative_gain(start.evaluation, found.evaluation)
                if not (found.evaluation.beats(before) and is_too_dear(before, found.evaluation)):
                    search.offer(found.plan)
                self._first_gain, self._failures = self._first_gain or gain, self._failures + (not gain)

            return apply

        return Job(manner.seconds, work)


def switched(budget: Budget, start: Candidate, manner: Manner, random: np.random.Generator) -> Candidate:
    """The better of `start` and what the walk makes of it."""
    problem, model, known = budget.search.problem, budget.search.model, start.evaluation
    mip, seed = Formulation(problem, model, known.shortage_limit), int(random.integers(2**62))
    walker = Walker(mip, start, manner.batch, seed)
    rounding = manner.seconds * ROUNDING_SHARE * walker.must_round
    _cool(budget, mip, walker, manner.seconds - rounding, manner.temperature)
    plans = _roundings(walker, mip, random) if walker.must_round else [walker.plan()]
    found = _best_of([Candidate(plan, evaluate(problem, model, plan)) for plan in plans] or [start])
    if walker.must_round and found.evaluation.feasible:
        found = switched(budget, found, Manner(MENDING_ROUNDED * rounding, SWITCH_COLD, 0), random)
    return _best_of([start, found])


def _cool(budget: Budget, mip: Formulation, walker: Walker, seconds: float, temperature: float) -> None:
    """Temperature starts from what a setup is worth in each period, its hours included, and ends by what it costs."""
    problem, unit, prices = mip.problem, mip.unit[:, 0], np.zeros(mip.problem.capacity.shape)
    hours = problem.unit_time * unit, problem.setup_time
    sizes = sizes_of(*hours, problem.setup_cost, problem.holding_cost * unit, mip.largest_lot.max(1) > 0)
    for step, progress in enumerate(_progress(budget, seconds)):
        prices += (walker.prices - prices) / min(max(step, 1), PRICE_MEMORY)
        worth = 1 + gaussian_filter1d(sizes.shares @ (sizes.setup_hours * prices), 1.0) / sizes.setup_cost
        first = temperature * worth**WORTH_OF_HOURS
        quench = QUENCH if progress > QUENCH_FROM else 1
        walker.walk(WORK_PER_CALL, sizes.setup_cost * first * (SWITCH_COLD / first) ** progress * quench)
        if walker.is_stuck:
            return


def _progress(budget: Budget, seconds: float) -> Iterator[float]:
    began, limit, calls, done = time.perf_counter(), max(budget.deadline(seconds), 1e-9), 0, 0.0
    planned = max(seconds / SECONDS_PER_WORK / WORK_PER_CALL, 1)
    while done < 1 and not budget.search.over():
        yield done
        calls += 1
        done = (time.perf_counter() - began) / limit if budget.timed else calls / planned


def _roundings(walker: Walker, mip: Formulation, random: np.random.Generator) -> Iterator[Plan]:
    """Late lots first, so that earlier ones take what is cut off; parents first, either way; and early lots first."""
    plan, (items, horizon) = walker.plan(), mip.problem.shape
    level, period, ties = mip.problem.level[:, None], np.arange(horizon), random.random(mip.problem.shape) / 2
    for turns in (level - period * items, level * horizon + period, level * horizon - period, period * items - level):
        if (rounded := walker.rounded(plan, turns + ties)) is not None:
            yield rounded


def _best_of(candidates: list[Candidate]) -> Candidate:
    best = candidates[0]
    for other in candidates[1:]:
        best = other if other.evaluation.beats(best.evaluation) else best
    return best
