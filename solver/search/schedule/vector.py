"""Jobs of the vector annealer: on the whole plant, or on a block of items or a window of periods of the best plan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.model.evaluation import Evaluation
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.objective import is_too_dear
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.schedule.reach import plain_items
from solver.search.schedule.sharing import Account
from solver.search.vector.cooling import SETTLING_SEVERITY, SETTLING_TEMPERATURE, Cooling, anneal
from solver.search.vector.cutout import Cutout
from solver.search.vector.draft import Draft

CELLS_PER_EVALUATION = 6_000  # a larger plant is evaluated only after several blocks
TEMPERATURE, TEMPERATURE_WITH_CARRYOVER = 1.5, 0.75  # carried setups are free, so the usual move changes less cost
HOTTER = 1.5  # where there is time: a full resource settles early on which lots share a period
QUICK_EFFORT = 15  # rounds per item and period, for a first look
FAIR_EFFORT = 25  # and for a sound plan
MOST_ROUNDS_PER_CELL = 2_000
ROUNDS_PER_WALKER, MOST_WALKERS = 50, 16  # the former per cell: beyond it, another walker gains more than a longer walk
REHEAT_SEVERITY = 10  # a melted plan must not flee into overtime
LEAST_SETTLING_ROUNDS, SETTLING_DIVISOR = 120, 20
SECONDS_PER_ROUND, SECONDS_PER_ROUND_AND_ITEM = 4e-6, 0.17e-6
SPARE_ROUNDS = 1.4  # a long anneal is paced by the clock, so it must not run out of rounds first


class VectorAnnealer:
    """Keeps a draft of the best plan, on which blocks are changed without evaluating the whole plant each time."""

    def __init__(self, budget: Budget, random: np.random.Generator, finish: Callable[[Plan], Plan]) -> None:
        self.budget, self.search, self.random, self.finish = budget, budget.search, random, finish
        self.problem, self.model = self.search.problem, self.search.model
        self.earliest = evaluate(self.problem, self.model, lot_for_lot(self.problem))
        self.account = Account()
        self.ends: list[Evaluation] = []  # of its independent runs, in order
        self.temperature = TEMPERATURE_WITH_CARRYOVER if has_carryover(self.model) else TEMPERATURE
        self._slowness, self._version, self._unpublished = 1.0, 0, 0
        self._restart_draft()

    @property
    def behind(self) -> bool:
        """Whether the best plan delivers worse than lot for lot would with unlimited capacity."""
        pairs = zip(self.search.best.evaluation.service, self.earliest.service, strict=True)
        return next((mine > least for mine, least in pairs if abs(mine - least) > 1e-6), False)

    def seconds_for(self, effort: float, items: int | None = None, periods: int | None = None) -> float:
        """For so many rounds per item and period, of the whole plant unless it says otherwise."""
        items, periods = items or len(self.problem.items), periods or len(self.problem.periods)
        return self._seconds(items, effort * items * periods)

    def _seconds(self, items: int, rounds: float) -> float:
        return rounds * (SECONDS_PER_ROUND + SECONDS_PER_ROUND_AND_ITEM * items) * self._slowness

    def afresh(self, seconds: float, temperature: float, melt: bool = False, independent: bool = True) -> Job:
        """Plans the whole plant anew. Only a run that is hot enough to forget its start is `independent`."""
        self.publish()
        draft = Draft(self.problem, self.model, self.search.best, self.earliest)
        cutout = Cutout(draft, list(range(len(self.problem.items))))
        cooling, seconds = self._cooling(cutout, seconds, temperature, None)
        walkers = cooling.rounds // (ROUNDS_PER_WALKER * cutout.block.cells.size)
        cooling = replace(cooling, walkers=min(max(walkers, 1), MOST_WALKERS), melt=melt)

        def whole(free: Plan) -> Plan:
            draft.replace_rows(cutout.members, cutout.with_held(free))
            return replace(draft.plan(), disposals=None)

        def work() -> Finding:
            show = (lambda free: self.search.offer(whole(free))) if self.budget.timed else None
            found = anneal(cutout, cutout.current, cooling, self.search.over, show)
            plan, reached = self.search.assess(self.finish(whole(found.plan)))

            def apply(_: float) -> None:
                self._calibrate(found.rounds, len(cutout.members), found.seconds)
                self.publish()
                best = self.search.best.evaluation
                if best.feasible and reached.beats(best) and is_too_dear(best, reached):
                    return
                if independent:
                    self.ends.append(self.search.offer_independent(plan).evaluation)
                else:
                    self.search.offer(plan)

            return apply

        return Job(seconds, work)

    def block(
        self,
        items: list[int],
        seconds: float,
        temperature: float,
        periods: tuple[int, int] | None = None,
        lean: bool = False,
        reheat: bool = False,
    ) -> Job:
        """Anneals the plain items among these. Unless `lean`, items go on making what they now make beyond their need.

        A `reheat` melts the plan, but finds overtime dear from the start.
        """
        if self.search.best is not self._base:
            self.publish()
        items = [item for item in items if plain_items(self.problem)[item]]
        if not items:
            return Job(0, lambda: lambda _: None)
        cutout, version = Cutout(self._draft, items, keep_surplus=not lean), self._version
        cooling, seconds = self._cooling(cutout, seconds, temperature, periods)
        if reheat:
            cooling = replace(cooling, severity=REHEAT_SEVERITY * cooling.severity, melt=True)

        def work() -> Finding:
            found = anneal(cutout, cutout.current, cooling, self.search.over)

            def apply(took: float) -> None:
                self._calibrate(found.rounds, len(cutout.members), found.seconds)
                if self.search.best is not self._base:
                    self.publish()
                gain = self._gain(cutout, found.plan) if found.fits else 0.0
                if gain and version == self._version:
                    self._take(cutout, found.plan)
                elif gain:
                    gain = self._transplant(cutout, found.plan, Cutout(self._draft, items, not lean), cooling)
                self.account.book(took, gain / max(self.search.best.evaluation.cost.total, 1e-9))

            return apply

        return Job(seconds, work)

    def publish(self) -> None:
        """Offers the draft, and goes on from whatever is then the best plan."""
        if self._unpublished:
            self.search.offer(self._draft.plan())
        if self._unpublished or self.search.best is not self._base:
            self._restart_draft()

    def _restart_draft(self) -> None:
        self._base: Candidate = self.search.best
        self._draft = Draft(self.problem, self.model, self._base, self.earliest)
        self._version, self._unpublished = self._version + 1, 0

    def _cooling(
        self, cutout: Cutout, seconds: float, temperature: float, periods: tuple[int, int] | None
    ) -> tuple[Cooling, float]:
        cells = len(cutout.block.movable) * (periods[1] - periods[0] if periods else len(self.problem.periods))
        per_round = self._seconds(len(cutout.members), 1)
        rounds = max(cells // 2, int(min(seconds / per_round, MOST_ROUNDS_PER_CELL * cells)))
        seconds, limit = rounds * per_round + 0.002, np.inf
        if self.budget.timed and seconds > 1:  # a long run's speed is hard to foresee, so the clock paces it
            rounds, limit = int(SPARE_ROUNDS * rounds), self.budget.deadline(seconds)
        elif self.budget.timed:
            limit = self.budget.deadline(1.3 * seconds + 0.05)
        return Cooling(temperature, rounds, int(self.random.integers(2**62)), max(limit, 1e-3), periods), seconds

    def _calibrate(self, rounds: int, items: int, seconds: float) -> None:
        if self.budget.timed and rounds:
            self._slowness *= (seconds / self._seconds(items, rounds)) ** min(0.8, 10 * seconds)

    def _gain(self, cutout: Cutout, free: Plan) -> float:
        gain = cutout.cost(cutout.current) - cutout.cost(free)
        return gain if gain > 1e-9 * self._base.evaluation.cost.total + 1e-9 else 0.0

    def _take(self, cutout: Cutout, free: Plan) -> None:
        self._draft.replace_rows(cutout.members, cutout.with_held(free))
        self._version, self._unpublished = self._version + 1, self._unpublished + 1
        if self._unpublished > self.problem.demand.size // CELLS_PER_EVALUATION:
            self.publish()

    def _transplant(self, old: Cutout, found: Plan, new: Cutout, cooling: Cooling) -> float:
        """Another job changed the draft meanwhile: repeats this one's changes there, and cools them down briefly."""
        was, now = old.current, new.current
        changed = (found.setup != was.setup) | (found.carried != was.carried) | ~np.isclose(found.lots, was.lots)
        pairs = (found.lots, now.lots), (found.setup, now.setup), (found.carried, now.carried)
        lots, setup, carried = (np.where(changed & new.free, mine, theirs) for mine, theirs in pairs)
        merged = Plan(lots, setup, carried)
        rounds = max(LEAST_SETTLING_ROUNDS, cooling.rounds // SETTLING_DIVISOR)
        brief = replace(
            cooling, temperature=SETTLING_TEMPERATURE, rounds=rounds, severity=SETTLING_SEVERITY, melt=False
        )
        settled = anneal(new, merged, brief, lambda: False)
        gain = self._gain(new, settled.plan) if settled.fits else 0.0
        if gain:
            self._take(new, settled.plan)
        return gain
