"""Jobs of the general annealer, which chooses alternatives, running order and quantities under every rule."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.first_plans.construct import repaired
from solver.formulation.neighbourhoods import cells
from solver.model.evaluation import Evaluation
from solver.model.flows import with_components
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats
from solver.model.uncertainty import has_target
from solver.run.search import Candidate
from solver.search.general.cooling import Cooler, Course
from solver.search.general.walker import Walker
from solver.search.objective import Weights, weights_for
from solver.search.schedule.families import related_ways
from solver.search.schedule.jobs import Finding, Job
from solver.search.schedule.polishing import WHOLE_LP_CELLS, Polisher
from solver.search.schedule.reach import plain_items
from solver.search.schedule.sharing import Account


class Manner(NamedTuple):
    """From the first thread to the last: the temperature, as a share of the usual one, and the first penalty."""

    temperature: tuple[float, float]
    penalty: tuple[float, float]


PLAIN = Manner((0.5, 0.17), (0.1, 0.1))  # soft limits let whole lots pass each other
LATE = Manner((0.2, 0.08), (0.1, 0.1))  # the price of hours makes the temperature high already
SHOP = Manner((1, 0.6), (2, 25))  # whole units in short periods want hard limits
SECONDS_PER_MOVE = 2e-6
MOST_SHARE = 0.85  # of the time left: a thread that was busy must still finish its plan
PART_MOVES, PART_SKIPS = 1_200, (0.1, 0.5)  # a part of the best plan is reheated, more or less
PART_CELLS, PART_PERIODS = (60, 400), (4, 12)
NEAR = 1.01  # a part that ends dearer than this is not worth an LP
SECONDS_PER_GLIMPSE, GLIMPSES_APART = 0.7, 25  # a long run shows its plan so often, but in at most 1/25 of its time


class GeneralAnnealer:
    def __init__(self, polisher: Polisher, can_refine: bool) -> None:
        self.polisher, self.budget, self.random = polisher, polisher.budget, polisher.random
        self.search, self.problem, self._finish = polisher.search, polisher.problem, polisher.finisher()
        self.account, self.can_refine = Account(), can_refine
        self.ends: list[Evaluation] = []  # of its runs on the whole plant, in order
        self.prices: Floats | None = None  # of hours and space, as a share of the price of lateness
        self._cells = int((self.problem.supplies < 0).sum()) * len(self.problem.periods)

    def seconds_for(self, moves: float) -> float:
        """For so many moves per item and period."""
        return moves * self._cells * SECONDS_PER_MOVE

    def runs(self, count: int, seconds: float, manner: Manner, skipped: float = 0.0) -> Iterator[Job]:
        """Each melts the best plan in a manner of its own. The first may skip that share of the cooling."""
        for step in np.linspace(0, 1, count).tolist() if count > 1 else [0.3]:
            temperature, penalty = (first * (last / first) ** step for first, last in manner)
            if self.budget.timed:
                seconds = min(seconds, MOST_SHARE * self.budget.left)
            yield self._whole(seconds, temperature, penalty, skipped)
            skipped = 0.0

    def _whole(self, seconds: float, temperature: float, penalty: float, skipped: float) -> Job:
        problem, search, (start, known) = self.problem, self.search, self.search.best
        weights, seed = weights_for(problem, known), int(self.random.integers(2**62))
        course = self._course(seconds, weights, temperature, penalty, skipped)

        def work() -> Finding:
            walker = Walker(problem, search.model, start, weights, seed)
            walker.allow_overflow(known.stored, weights.lateness[0] / problem.space.mean().clip(1e-9))
            cooler = Cooler(walker, course)
            cooled = self._cooled(cooler)
            if self.budget.timed:
                search.offer(cooled)  # finishing may take longer than the time that is left
            plan = self.on_target(self._finish(cooled), Candidate(start, known))

            def apply(_: float) -> None:
                self.ends.append((search.offer if skipped else search.offer_independent)(plan).evaluation)
                self.prices = cooler.prices / weights.lateness[-1]

            return apply

        return Job(seconds, work)

    def on_target(self, plan: Plan, start: Candidate) -> Plan:
        """A missed target would waste the run. So the item and all below it may also use the setups of `start`."""
        problem = self.problem
        if not has_target(problem).any():
            return plan
        found = self.search.assess(plan)
        misses = found.evaluation.beyond_target > start.evaluation.beyond_target
        if not misses.any():
            return plan
        spare = with_components(problem, misses)[problem.product, None] & (start.plan.lots > 0) & ~plan.carried
        again = self.search.assess(self._finish(replace(plan, setup=plan.setup | spare)))
        return again.plan if again.evaluation.beats(found.evaluation) else plan

    def refinement(self) -> Job:
        """Reheats some alternatives or periods of the best plan."""
        problem, search, start, within = self.problem, self.search, self.search.best, self._some_cells()
        weights, seed = weights_for(problem, start.evaluation), int(self.random.integers(2**62))
        seconds = PART_MOVES * (int(within[problem.supplies < 0].sum()) + 1) * SECONDS_PER_MOVE
        seconds = min(seconds, self.budget.short, self.budget.left / 2)
        course = self._course(seconds, weights, 1, SHOP.penalty[1], self.random.uniform(*PART_SKIPS))

        def work() -> Finding:
            walker = Walker(problem, search.model, start.plan, weights, seed, within)
            walker.allow_overflow(start.evaluation.stored, 0)
            found = search.assess(self._cooled(Cooler(walker, course)))
            is_near = found.evaluation.objective < NEAR * start.evaluation.objective
            if (is_near or any(start.evaluation.service)) and self._cells <= WHOLE_LP_CELLS:
                found = search.assess(self._finish(found.plan))
            return lambda _: self.polisher.merge(start, found if found.evaluation.beats(start.evaluation) else start)

        return Job(seconds, work)

    def _course(self, seconds: float, weights: Weights, temperature: float, penalty: float, skipped: float) -> Course:
        limit = self.budget.deadline(seconds) if self.budget.timed else math.inf
        prices = None if self.prices is None else self.prices * weights.lateness[-1]
        return Course(int(seconds / SECONDS_PER_MOVE), limit, prices, temperature, penalty, skipped)

    def _cooled(self, cooler: Cooler) -> Plan:
        """A long run offers its plan as it stands now and then."""
        search, due = self.search, time.perf_counter() + SECONDS_PER_GLIMPSE
        for _ in cooler.stages(search.over):
            if self.budget.timed and (began := time.perf_counter()) > due:
                search.offer(repaired(search.problem, search.model, cooler.walker.plan()))
                due = began + max(SECONDS_PER_GLIMPSE, GLIMPSES_APART * (time.perf_counter() - began))
        return cooler.walker.plan()

    def _some_cells(self) -> Bools:
        """Around an item that the vector annealer leaves alone, if there is one."""
        problem, random, (ways, horizon) = self.problem, self.random, self.problem.shape
        size = np.exp(random.uniform(*np.log(PART_CELLS)))
        length = min(horizon, max(int(size / ways), int(random.integers(*PART_PERIODS))))
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        running = self.search.best.plan.lots[:, first : first + length].sum(1) > 0
        seed = int(np.argmax(random.random(ways) - plain_items(problem)))
        chosen = related_ways(problem, seed, max(4, int(size / length)), running, random)
        for way in chosen:  # a component that is held pins its parents
            chosen += sorted(set(np.flatnonzero(np.isin(problem.product, problem.below[way])).tolist()) - set(chosen))
        return cells(problem, chosen, first, first + length)
