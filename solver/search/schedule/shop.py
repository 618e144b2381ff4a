"""Which job runs when under shop rules, and the jobs that anneal ways, order and quantities together."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.formulation.neighbourhoods import cells
from solver.model.current import has_current
from solver.model.flows import with_components
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats
from solver.model.uncertainty import has_target
from solver.run.search import Candidate
from solver.search import tuning
from solver.search.cooling import Cooler
from solver.search.schedule.families import related_ways
from solver.search.schedule.flagging import flag_jobs, has_few_flags
from solver.search.schedule.jobs import Account, Budget, Finding, Job, relative_gain
from solver.search.schedule.polishing import Polisher
from solver.search.schedule.proving import Prover
from solver.search.schedule.shifting import cooled_in_view, course_for
from solver.search.shop.walker import Walker
from solver.search.weights import weights_for


class ShopSchedule:
    def __init__(self, budget: Budget, random: np.random.Generator, polisher: Polisher) -> None:
        self.budget, self.random, self.polisher, self.search = budget, random, polisher, budget.search
        self.problem, self._finish, self._prover = self.search.problem, polisher.finisher(), Prover(budget)
        self._account = Account()
        self._prices: Floats | None = None  # of hours and space, as a share of the price of lateness
        self._cells = int((self.problem.supplies < 0).sum()) * len(self.problem.periods)

    def run(self) -> None:
        self.budget.run(self._jobs())

    def _jobs(self) -> Iterator[Job]:
        """A quick anneal for the planner to look at, long ones for the shape of the plan, then its details."""
        budget, search = self.budget, self.search
        is_warm = search.options.start is not None or has_current(self.problem)
        quick = min(tuning.QUICK_SHARE * budget.total, self._seconds(tuning.SHOP_QUICK_MOVES, self._cells))
        search.step = "Choosing lines and order"
        yield from self._round(quick, tuning.SHOP_WARM_SKIP * is_warm)
        shortage = math.inf  # it sets the price of lateness, which is too low for as long as it is far from its least
        while 0 < search.best.evaluation.shortage < shortage / 2 and budget.left > budget.total / 2:
            shortage = search.best.evaluation.shortage
            yield from self._round(quick)
        yield from self._prover.due()
        if has_few_flags(self.problem, search.model):
            search.step = "Choosing when each family runs"
            yield from flag_jobs(budget, self.random, self._finish, tuning.FLAG_SHARE * budget.left)
            yield from self._refine(patience=budget.left)
        while budget.left:
            search.step = "Trying other lines and orders"
            seconds = self._seconds(tuning.SHOP_LONG_MOVES, self._cells)
            share = tuning.SHOP_LONG_SHARE if seconds < budget.total else tuning.SHOP_LARGE_SHARE
            seconds = min(seconds, share * budget.left)
            yield from self._round(seconds)
            yield from self._prover.closing()
            yield from self._refine(patience=max(seconds, quick) * tuning.SHOP_PATIENCE)

    def _round(self, seconds: float, skipped: float = 0.0) -> Iterator[Job]:
        """A run for each thread, each at a heat and stiffness of its own. The first may skip the heat."""
        soft, stiff = tuning.SHOP_SOFTEST
        for step in np.linspace(0, 1, self.budget.threads).tolist() if self.budget.threads > 1 else [0.3]:
            softest = soft * (stiff / soft) ** step
            if self.budget.timed:  # a thread that was busy must still leave time to finish its plan
                seconds = min(seconds, tuning.SHOP_LARGE_SHARE * self.budget.left)
            yield self._whole(seconds, scale=tuning.SHOP_COLDEST**step, softest=softest, skipped=skipped)
            skipped = 0.0

    def _refine(self, patience: float) -> Iterator[Job]:
        self.search.step = "Refining the best plan"
        budget, best, give_up = self.budget, self.search.best.evaluation, self.budget.left - patience
        while budget.left > max(0.0, give_up):
            yield self.polisher.neighbourhood() if self.polisher.is_due(self._account) else self._part()
            if relative_gain(best, self.search.best.evaluation) > tuning.SHOP_STALLED:
                best, give_up = self.search.best.evaluation, budget.left - patience
            yield from self._prover.due()

    def _seconds(self, effort: float, cells: int) -> float:
        return effort * cells * tuning.SHOP_SECONDS_PER_MOVE

    def _whole(self, seconds: float, scale: float, softest: float, skipped: float) -> Job:
        """From the best plan, which it melts unless it skips the heat."""
        problem, search, (start, known) = self.problem, self.search, self.search.best
        weights, seed = weights_for(problem, known), int(self.random.integers(2**62))
        course = course_for(self.budget, seconds, tuning.SHOP_SECONDS_PER_MOVE, self._prices, weights)

        def work() -> Finding:
            walker = Walker(problem, search.model, start, weights, seed)
            walker.allow_overflow(known.stored, weights.lateness[0] / problem.space.mean().clip(1e-9))
            cooler = Cooler(walker, course._replace(scale=scale, softest=softest, skipped=skipped))
            cooled = cooled_in_view(self.budget, cooler)
            if self.budget.timed:
                search.offer(cooled)  # finishing may take longer than the time that is left
            plan = self.on_target(self._finish(cooled), Candidate(start, known))

            def apply(_: float) -> None:
                (search.offer if skipped else search.offer_independent)(plan)
                self._prices = cooler.prices / weights.lateness[-1]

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

    def _part(self) -> Job:
        """Reheats some ways or periods of the best plan."""
        problem, search, start, within = self.problem, self.search, self.search.best, self._some_cells()
        weights, seed = weights_for(problem, start.evaluation), int(self.random.integers(2**62))
        seconds = self._seconds(tuning.SHOP_PART_MOVES, int(within[problem.supplies < 0].sum()) + 1)
        seconds = min(seconds, tuning.SHORT_JOB_SHARE * self.budget.total, self.budget.left / 2)
        course = course_for(self.budget, seconds, tuning.SHOP_SECONDS_PER_MOVE, self._prices, weights)
        course = course._replace(softest=tuning.SHOP_SOFTEST[1], skipped=self.random.uniform(*tuning.SHOP_PART_SKIPS))

        def work() -> Finding:
            walker = Walker(problem, search.model, start.plan, weights, seed, within)
            walker.allow_overflow(start.evaluation.stored, 0)
            cooler = Cooler(walker, course)
            found = search.assess(cooled_in_view(self.budget, cooler))
            is_near = found.evaluation.objective < tuning.SHOP_NEAR * start.evaluation.objective
            if (is_near or any(start.evaluation.service)) and self._cells <= tuning.WHOLE_LP_CELLS:
                found = search.assess(self._finish(found.plan))

            def apply(took: float) -> None:
                before = search.best.evaluation
                if found.evaluation.beats(start.evaluation):
                    self.polisher.merge(start, found)
                self._account.book(took, relative_gain(before, search.best.evaluation))

            return apply

        return Job(seconds, work)

    def _some_cells(self) -> Bools:
        problem, random, (ways, horizon) = self.problem, self.random, self.problem.shape
        size = np.exp(random.uniform(*np.log(tuning.SHOP_PART_CELLS)))
        length = min(horizon, max(int(size / ways), int(random.integers(*tuning.SHOP_PART_PERIODS))))
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        running = self.search.best.plan.lots[:, first : first + length].sum(1) > 0
        chosen = related_ways(problem, int(random.integers(ways)), max(4, int(size / length)), running, random)
        for way in chosen:  # a component that is held pins its parents
            below = [component for component, _ in problem.components_of[way]]
            chosen += sorted(set(np.flatnonzero(np.isin(problem.product, below)).tolist()) - set(chosen))
        return cells(problem, chosen, first, first + length)
