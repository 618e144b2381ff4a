"""The default search: the proof first if the problem is tiny, polishing while kernels compile, then the schedule."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from solver.formulation.limits import least_short
from solver.run import compiled
from solver.run.search import Search
from solver.search.schedule import timing
from solver.search.schedule.jobs import Budget, Job
from solver.search.schedule.polishing import Polisher
from solver.search.schedule.proving import TINY_CELLS, with_inequalities
from solver.search.timed.search import TimedSearch
from solver.steady.worth import is_worth_its_changes

TINY_SHARE, TINY_SECONDS = 0.25, 1.0  # its first try, short enough to leave a hard case to the annealer


def run(search: Search) -> None:
    if isinstance(search, TimedSearch):
        search.is_worth_it = partial(is_worth_its_changes, search.problem, search.best.evaluation)
        timing.run(search, _by_period)
    else:
        _by_period(search)


def _by_period(search: Search) -> None:
    compiled.warm_up(outlive=True)  # also where this run will not need it, so that the next one finds it done
    search.offer_least_shortage(float(least_short(search.problem).sum()))
    search.is_worth_it = partial(is_worth_its_changes, search.problem, search.best.evaluation)
    budget, random = Budget(search), np.random.default_rng(search.options.seed)
    polisher = Polisher(budget, random)
    if search.problem.demand.size <= TINY_CELLS:
        search.step = "Searching for the proven best plan"
        seconds = min(TINY_SHARE * budget.left, TINY_SECONDS)
        budget.run([with_inequalities(budget, seconds, seconds)])
    compiled.get_ready(search, compiled.SEARCH)
    if not search.over():
        budget.run(_while_compiling(budget, polisher))
    if all(compiled.wait_until_warm(search, package) for package in compiled.SEARCH):
        from solver.search.schedule.schedule import Schedule  # numba takes a while to import, and is needed only here

        Schedule(polisher).run()


def _while_compiling(budget: Budget, polisher: Polisher) -> Iterator[Job]:
    def compiling() -> bool:
        return budget.timed and not all(map(compiled.is_warm, compiled.SEARCH))

    if compiling():
        compiled.announce_compiling(budget.search)
        yield polisher.level_by_level(lambda: budget.search.over() or budget.left < budget.total / 2 or not compiling())
    while compiling():
        compiled.announce_compiling(budget.search)
        yield polisher.refinement()
