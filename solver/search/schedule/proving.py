"""Proving jobs: lower bounds, and the whole MIP where it can close the gap."""

import importlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from types import ModuleType

from solver.formulation.cuts import tighten
from solver.formulation.exact import solve_exactly
from solver.formulation.improve import bound_cost_alone
from solver.formulation.limits import within_cost
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.model.evaluation import Evaluation
from solver.model.models import has_carryover
from solver.model.problem import Floats, Instance
from solver.model.uncertainty import has_target
from solver.rules.misses.curves import most_missed
from solver.rules.rulebook import has_shop_rules
from solver.search.bounds.bottleneck import THOROUGH_BOUND_CELLS, Core, core_of
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.schedule.polishing import WHOLE_LP_CELLS

TINY_CELLS = 100  # up to here the whole MIP is usually quicker than any heuristic
BOUND_SHARE = 1 / 6  # of the threads' time, at most
EARLY_BOUND_PART, LATE_BOUND_SHARE = 0.2, 0.35  # while service may improve, the rest waits until so little is left
BOUND_STEPS, CARRYOVER_BOUND_STEPS, SHORT_BOUND_STEPS = 400, 800, 3_000  # beyond which little is won
SHORTAGE_PART = 2 / 3  # of the bounds' time, where a shortage may be avoidable
BOTTLENECK_SHARE = 0.08  # of what all hours are worth: the bound on shortage sees only the resources with more
CLOSABLE_GAP = 0.02  # within this, branch and bound has a chance
STEPS_PER_SECOND, NODES_PER_SECOND = 1.5e6, 200  # the former per cell
ROOT_SECONDS = 10  # with fill rates or many cells, the MIP takes about so long however few nodes it is allowed

_SHOP_STEPS_PER_SECOND = 1.5e5  # per cell, like the Lagrangean's


class Prover:
    """Bounds once at the start. While service may still improve, it keeps most of its time for late in the run."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._search = budget, budget.search
        self._in_shop = has_shop_rules(budget.search.problem) or has_target(budget.search.problem).any()
        self._seconds = self._whole = BOUND_SHARE * budget.total * budget.threads

    def due(self, prices: Floats | None = None) -> Iterator[Job]:
        """The jobs whose time has come. Ask often. The `prices` of hours show where the bottleneck is."""
        budget, known = self._budget, self._search.best.evaluation
        is_first, is_late = self._seconds == self._whole, budget.left < LATE_BOUND_SHARE * budget.total
        if not self._seconds or not (is_first or (is_late and budget.left)):
            return
        avoidable = known.shortage > self._search.least_shortage * (1 + 1e-6)
        may_improve = avoidable or known.shortfall or any(known.leading)
        seconds = self._seconds * (EARLY_BOUND_PART if may_improve and not is_late else 1)
        self._seconds -= seconds
        if avoidable:
            yield self._on_shortage(SHORTAGE_PART * seconds, prices)
        if self._seconds and (avoidable or any(known.leading)):
            known = _at_worst(self._search.problem, known)
        yield self._on_cost(known, (1 - SHORTAGE_PART * avoidable) * seconds)

    def closing(self) -> Iterator[Job]:
        """Branch and bound, if the plant is tiny or the gap small."""
        budget, search = self._budget, self._search
        cells, cost, bound = search.problem.demand.size, search.best.evaluation.cost.total, search.lower_bound
        close = bound is not None and bound >= cost * (1 - CLOSABLE_GAP)
        seconds = budget.left * (0.3 if budget.threads == 1 else 0.6)
        is_slow = has_target(search.problem).any() or cells > 2 * TINY_CELLS
        if not budget.timed and is_slow and seconds < ROOT_SECONDS:
            return
        if cells <= 2 * TINY_CELLS or (close and cells <= WHOLE_LP_CELLS):
            yield with_inequalities(budget, seconds / 2, seconds)

    def _on_cost(self, known: Evaluation, seconds: float) -> Job:
        search, bounds = self._search, self._bounds()
        steps = CARRYOVER_BOUND_STEPS if has_carryover(search.model) else BOUND_STEPS
        seconds, progress = self._paced(seconds, SHORT_BOUND_STEPS if known.shortage else steps)
        stores = [known.overflow, *[math.inf] * len(known.urgent)] if search.problem.stores else []
        limits = *stores, known.shortage, known.shortfall

        def work() -> Finding:
            cost, prices = bounds.cost_bound(search.problem, search.model, known, progress())
            return lambda _: search.offer_bound(cost, *limits, prices=prices)

        return Job(seconds, work)

    def _on_shortage(self, seconds: float, prices: Floats | None) -> Job:
        search, known, bounds = self._search, self._search.best.evaluation, self._bounds()
        seconds, progress = self._paced(seconds, SHORT_BOUND_STEPS)

        def work() -> Finding:
            core = _core(search.problem, None if self._in_shop else prices)
            shortage = core.elsewhere + bounds.shortage_bound(core.problem, search.model, known, progress())
            return lambda _: search.offer_least_shortage(shortage)

        return Job(seconds, work)

    def _bounds(self) -> ModuleType:
        """Imported late, since the Lagrangean needs numba."""
        return importlib.import_module(f"solver.search.bounds.{'shop.linear' if self._in_shop else 'lagrangean'}")

    def _paced(self, seconds: float, steps: int) -> tuple[float, Callable[[], Iterator[float]]]:
        """The seconds to plan with, and the progress by steps or by the clock, whichever is further."""
        seconds = min(seconds, 0.7 * self._budget.left)
        search, timed, limit = self._search, self._budget.timed, max(1e-3, self._budget.deadline(seconds))
        rate = (_SHOP_STEPS_PER_SECOND if self._in_shop else STEPS_PER_SECOND) / (1000 + search.problem.demand.size)
        steps = steps if timed else min(steps, 20 + int(seconds * rate))

        def progress(began: float) -> Iterator[float]:
            for step in range(1, steps + 1):
                done = max(step / steps, (time.perf_counter() - began) / limit if timed else 0)
                yield min(1.0, done)
                if done >= 1 or search.over():
                    return

        return min(seconds, steps / rate), lambda: progress(time.perf_counter())


def _core(problem: Instance, prices: Floats | None) -> Core:
    """A small plant's bound settles in time as a whole, and then loses nothing."""
    if prices is None or problem.demand.size <= THOROUGH_BOUND_CELLS:
        return Core(problem, 0.0)
    worth = (prices * problem.capacity).sum(1)
    is_tight = worth > BOTTLENECK_SHARE * worth.sum()
    return core_of(problem, is_tight) if is_tight.any() else Core(problem, 0.0)


def _at_worst(problem: Instance, known: Evaluation) -> Evaluation:
    """A better plan may give up a later goal of service for an earlier one. A bound for this service outlasts that."""
    shortage = float(problem.importance @ problem.demand.cumsum(1).sum(1)) if any(known.leading) else known.shortage
    shortfall = problem.safety_stock.sum() * len(problem.periods) + most_missed(problem).sum()
    return replace(known, shortage=shortage, shortfall=float(shortfall))


def with_inequalities(budget: Budget, lp_seconds: float, mip_seconds: float) -> Job:
    """The (l,S) bound, and then branch and bound on the tightened program."""
    search, side = budget.search, budget.search.branch()
    known = side.best.evaluation
    nodes = None if budget.timed else 1 + int(mip_seconds * NODES_PER_SECOND)

    def over() -> bool:
        return search.over() or side.proven

    def work() -> Finding:
        formulation = Formulation(within_cost(search.problem, known), search.model, known.shortage_limit)
        effort = Effort(budget.deadline(lp_seconds), over)
        bound_cost_alone(side, effort)
        bound, program = tighten(formulation, known.shortage, known.shortfall, effort)
        if bound >= 0:
            side.offer_bound(bound, known.shortage, known.shortfall, with_changes=True)
        solve_exactly(side, formulation, Effort(budget.deadline(mip_seconds), over, nodes=nodes), program)
        return lambda _: search.absorb(side)

    return Job(lp_seconds + mip_seconds, work)
