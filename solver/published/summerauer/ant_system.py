"""Summerauer's ant system: a decomposition plans each ant's order, and the subproblems' size adapts as well."""

import itertools
from collections.abc import Iterator

import numpy as np

from solver.first_plans.fit import fit
from solver.formulation.improve import best_quantities, improve
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.published.pitakaso.colony import ANTS, SCOUTS, Ant, Colony
from solver.published.summerauer.decomposition import Size, decompose
from solver.published.summerauer.level import Levels
from solver.run.search import Candidate, Search

_PERSISTENCE, _FLOOR = 0.95, 0.01 / 0.99
_MOST_PERIODS = (20, 18, 15, 14, 13, 11, 10, 10, 9, 8, 8, 7)  # for 1, 2, ... items (his Table 1)
_MOST_CELLS = 40  # his subproblems may take two seconds each; ours have about a tenth
_SCOUTING_ENDS, _ANTS_END = 0.4, 0.7  # as shares of the time limit; the rest is for polishing
_GLIMPSES = 10  # of the first ant's unfinished plan
_PERIODS, _NODES = 3, 20
_LARGEST_MENDED = 5_000  # item-periods


def run_colony(search: Search) -> None:
    run = _Run(search)
    for ant, size in run.ants():
        run.follow(ant, size)
    if run.best is None:
        search.warn("No ant finished its plan. Allow more time, or choose the method auto for a plant of this size.")


class _Run:
    def __init__(self, search: Search) -> None:
        self.search, self.levels = search, Levels.of(search.problem)
        self.random = np.random.default_rng(search.options.seed)
        self.formulation = Formulation(search.problem, search.model, search.best.evaluation.shortage_limit)
        self.best: tuple[Candidate, Ant, Size] | None = None
        self.count = 0

    def ants(self) -> Iterator[tuple[Ant, Size]]:
        """Random scouts, then generations that follow the best ant so far."""
        plant, generations = self.levels.plant, self.search.options.iterations
        for _ in range(min(SCOUTS, ANTS * (generations or SCOUTS))):
            if self._past(_SCOUTING_ENDS):
                break
            items = int(self.random.integers(2, 11))
            yield Ant.at_random(plant, self.random), self._limited(items, int(self.random.integers(4, 21)))
        colony = Colony(plant, self.random, _PERSISTENCE, _FLOOR)
        for _ in itertools.islice(itertools.count(), generations):
            if self.best is None:
                return
            _, leader, size = self.best
            for _ in range(ANTS):
                if self._past(_ANTS_END):
                    return
                yield colony.follower(leader), self._limited(*(size + self.random.integers(-1, 2, 2)).tolist())
            colony.reinforce(self.best[1])

    def follow(self, ant: Ant, size: Size) -> None:
        """Plans the items in the ant's order. The first ant shows its progress, which on a large plant takes long."""
        search, total, glimpses = self.search, len(ant.order), 0
        self.count += 1
        for plan, planned in decompose(search, self.levels, ant, size):
            search.step = f"Ant {self.count:,}: {len(planned):,} of {total:,} items planned"
            if len(planned) == total:
                self._finish(search.assess(plan), ant, size)
            elif self._past(_ANTS_END):
                return
            elif self.count == 1 and glimpses < _GLIMPSES * len(planned) // total:
                glimpses = _GLIMPSES * len(planned) // total
                search.offer(fit(search.problem, search.model, self.levels.lot_for_lot(plan.lots, planned)))

    def _finish(self, found: Candidate, ant: Ant, size: Size) -> None:
        search = self.search
        if not found.evaluation.feasible:
            found = search.assess(fit(search.problem, search.model, found.plan.lots))
        if found.evaluation.feasible:
            if found.evaluation.shortage_limit > self.formulation.shortage_limit:
                self.formulation = Formulation(search.problem, search.model, 2 * found.evaluation.shortage_limit)
            found = search.offer(mend(search, self.formulation, found).plan)
        if self.best is None or found.evaluation.beats(self.best[0].evaluation):
            self.best = found, ant, size

    def _past(self, share: float) -> bool:
        """The first ant is always given its time, and counted generations are never cut short by the clock."""
        search, options = self.search, self.search.options
        timed = options.iterations is None and self.best is not None
        return search.over() or (timed and search.elapsed > share * options.time_limit)

    def _limited(self, items: int, periods: int) -> Size:
        items = max(1, min(items, len(_MOST_PERIODS), len(self.search.problem.items)))
        most = min(_MOST_PERIODS[items - 1], _MOST_CELLS // items, len(self.search.problem.periods))
        return Size(items, min(max(2, periods), most))


def mend(search: Search, formulation: Formulation, found: Candidate) -> Candidate:
    """The best quantities for the plan's setups, and further setups just ahead of any overtime or shortage.

    Reserved hours only have to add up over time, which does not always leave room for components of components.
    """
    if found.plan.lots.size > _LARGEST_MENDED:
        return found
    found = best_quantities(search, formulation, found, Effort(search.remaining, search.over))
    troubled = found.evaluation.overtime.any(0) | found.evaluation.short.any(0)
    if not troubled.any():
        return found
    ahead = np.convolve(troubled, np.ones(_PERIODS))[_PERIODS - 1 :] > 0
    effort = Effort(search.remaining, search.over, quick=True, nodes=_NODES, gap=1e-3, seed=search.options.seed)
    closed = ahead & ~(found.plan.setup | found.plan.carried)
    return improve(search, formulation, found, effort, closed, np.ones(closed.shape, bool))
