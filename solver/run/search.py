"""What every method shares: the clock, the stop signal, the best plan and the best bound."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.model.current import change_cost_of
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Instance
from solver.model.result import Improvement, Solution
from solver.rules.evaluate import evaluate
from solver.rules.surplus import without_surplus
from solver.run.options import Options

CLOSED_GAP = 1e-6


class Candidate(NamedTuple):
    plan: Plan
    evaluation: Evaluation


class _Bound(NamedTuple):
    cost: float
    service: tuple[float, ...]
    with_changes: bool
    prices: tuple[float, ...]

    def at(self, service: list[float]) -> float:
        gains = zip(self.prices[::-1], self.service[::-1], service[::-1], strict=False)
        return self.cost + sum(price * max(0.0, limit - reached) for price, limit, reached in gains)


class Search:
    """A method is a function of one `Search`: it offers plans and bounds until it is done or `over`.

    It always holds a plan. Any thread may call it.
    """

    def __init__(self, problem: Instance, method: str, options: Options, first: Plan, started: float) -> None:
        self.problem, self.method, self.options, self.model = problem, method, options, options.model
        self.step = "Starting"
        self.offers = 0  # of plans and bounds, whether kept or not
        self.is_worth_it: Callable[[Evaluation], bool] = lambda _: True  # a method's say on a plan that ranks better
        self._clock = started, math.inf  # when it was started, and when it was paused
        self._stopped = threading.Event()
        self._lock = threading.Lock()
        self.bounds: list[_Bound] = []
        self._warnings = list(problem.warnings)
        self._history: list[Improvement] = []
        self._independent: list[float] = []
        start = self.assess(first)
        self.least_service = (0.0,) * len(start.evaluation.service)
        self.least_shortage = 0.0
        self._keep(start)

    @property
    def elapsed(self) -> float:
        started, paused = self._clock
        return min(time.perf_counter(), paused) - started

    @property
    def remaining(self) -> float:
        return max(0.0, self.options.time_limit - self.elapsed)

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stops the clock, for a wait that is no part of the search."""
        elapsed = self.elapsed
        self._clock = self._clock[0], self._clock[0] + elapsed
        try:
            yield
        finally:
            self._clock = time.perf_counter() - elapsed, math.inf

    def stop(self) -> None:
        self._stopped.set()

    def over(self) -> bool:
        """Whether the method should return: stopped, out of time, or holding a proven optimum."""
        return self._stopped.is_set() or not self.remaining or self.proven

    def assess(self, plan: Plan) -> Candidate:
        """Returns the plan without surplus, and without the setups that serve no purpose."""
        found = self._without_idle_setups(plan)
        lean = without_surplus(self.problem, *found)
        return found if lean is found.plan else self._without_idle_setups(lean)

    def _without_idle_setups(self, plan: Plan) -> Candidate:
        """A setup that leads to no lot stays only if it makes later changeovers cheaper."""
        lean = plan.trimmed()
        found = Candidate(lean, evaluate(self.problem, self.model, lean))
        if len(self.problem.changeovers) and (lean.setup != plan.setup).any():
            whole = Candidate(plan, evaluate(self.problem, self.model, plan))
            return whole if whole.evaluation.beats(found.evaluation) else found
        return found

    def offer(self, plan: Plan) -> Candidate:
        """Evaluates the plan, and keeps it if it keeps every rule and beats the best."""
        candidate = self.assess(plan)
        with self._lock:
            self.offers += 1
            if self._is_better(candidate.evaluation):
                self._keep(candidate)
        return candidate

    def offer_independent(self, plan: Plan) -> Candidate:
        """Offers the end of a search of the whole plant. How far such ends differ shows how much is luck."""
        candidate = self.offer(plan)
        if candidate.evaluation.feasible:
            with self._lock:
                self._independent.append(candidate.evaluation.objective)
        return candidate

    def impose(self, plan: Plan) -> None:
        """Makes the plan the best, whatever came before: a fixed rule shows its own result."""
        candidate = self.assess(plan)
        with self._lock:
            self._history.clear()
            self._keep(candidate)

    def offer_bound(
        self, cost: float, *service: float, with_changes: bool = False, prices: tuple[float, ...] = ()
    ) -> None:
        """No plan within these last goals of service costs less than `cost`. With none, it is for full service.

        A bound `with_changes` includes their charge. It can prove a plan the best, but says nothing of cost alone.
        For a plan that does better on one of these goals, the bound rises by that goal's price for each unit.
        """
        if cost == -math.inf:
            return
        with self._lock:
            self.offers += 1
            with_changes &= change_cost_of(self.problem) > 0
            new = _Bound(cost, self._padded(service or (0.0, 0.0), math.inf), with_changes, prices)
            self.bounds = [new, *(old for old in self.bounds if old[1:] != new[1:] or old.cost > cost)]
            self._judge()

    def offer_least_service(self, *service: float) -> None:
        """No plan ranks better on these last goals of service, if it has nothing on the ones before them."""
        with self._lock:
            self.least_service = max(self.least_service, self._padded(service, 0.0))
            if len(self.least_service) == 2:  # where priorities come first, less shortage may rank worse
                self.least_shortage = max(self.least_shortage, self.least_service[0])
            self._judge()

    def offer_least_shortage(self, shortage: float) -> None:
        """No plan has less shortage, whatever it does on the other goals."""
        with self._lock:
            self.least_shortage = max(self.least_shortage, shortage)
        self.offer_least_service(shortage, 0)

    def branch(self) -> "Search":
        """A search of its own from the best plan, whose findings count only once they are absorbed."""
        side = Search(self.problem, self.method, self.options, self.best.plan, self._clock[0])
        side.offer_least_service(*self.least_service)
        return side

    def absorb(self, side: "Search") -> None:
        self.offer(side.best.plan)
        self.absorb_bounds(side)

    def absorb_bounds(self, side: "Search") -> None:
        self.offer_least_service(*side.least_service)
        for bound in side.bounds:
            self.offer_bound(bound.cost, *bound.service, with_changes=bound.with_changes, prices=bound.prices)

    def warn(self, message: str) -> None:
        with self._lock:
            if message not in self._warnings:
                self._warnings.append(message)

    def result(self, step: str) -> Solution:
        with self._lock:
            plan, evaluation = self.best
            status = "over-capacity" if evaluation.violations else "optimal" if self.proven else "feasible"
            return Solution(
                self.problem, self.model, self.method, status, self.elapsed, plan, evaluation,
                self.lower_bound, tuple(self._history), tuple(self._warnings), step, self._spread(),
                min(self.least_shortage, evaluation.shortage),
            )  # fmt: skip

    def _is_better(self, found: Evaluation) -> bool:
        return found.feasible and found.beats(self.best.evaluation) and self.is_worth_it(found)

    def _spread(self) -> float | None:
        """The nearest end counts, since the quick first searches are rougher than the run as a whole."""
        best = self.best.evaluation.objective
        apart = [abs(objective / best - 1) for objective in self._independent] if best else []
        return min((share for share in apart if share > CLOSED_GAP), default=None)

    def _padded(self, service: tuple[float, ...], before: float) -> tuple[float, ...]:
        return (before,) * (len(self.least_service) - len(service)) + service

    def _keep(self, candidate: Candidate) -> None:
        self.best = candidate
        self._history.append(Improvement(self.elapsed, candidate.evaluation.cost.total, candidate.evaluation.shortage))
        self._judge()

    def _judge(self) -> None:
        *service, objective = self.best.evaluation.rank
        held = [bound for bound in self.bounds if all(map(_within, service, bound.service))]
        on_cost = [bound.at(service) for bound in held if not bound.with_changes]
        self.lower_bound = min(max(0.0, *on_cost), self.best.evaluation.cost.total) if on_cost else None
        self.proven = (
            self.best.evaluation.feasible
            and not any(self.best.evaluation.days_late)
            and any(max(0.0, bound.at(service)) >= objective * (1 - CLOSED_GAP) - 1e-9 for bound in held)
            and all(map(_within, service, self.least_service))
        )


def _within(value: float, limit: float) -> bool:
    return value <= limit * (1 + 1e-6) + 1e-5
