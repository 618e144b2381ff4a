"""A search whose plans all have a timetable, and the stages in which it searches the relaxation."""

import contextlib
import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.first_plans.runnable import in_current_order, runnable, with_slack
from solver.model.current import frozen_ranks, has_current
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.result import Solution
from solver.rules.evaluate import evaluate
from solver.rules.locks import DIFFERS
from solver.rules.surplus import without_surplus
from solver.run.options import Options
from solver.run.search import Candidate, Search
from solver.search.timed.relaxation import Relaxation
from solver.timetable.calendar import leads_of, steps_of

_QUICK_LOTS = 3_000  # a plant with more gets one first plan only
_SECONDS_PER_LOT = 2e-4  # to time it, at most
_APART = 15  # a stage passes its plan on so seldom that timing it takes at most one part in so many
_FEW_LOTS, _MOST_NAMED = 100, 5


class TimedSearch(Search):
    """A locked or frozen lot that cannot be run in its period is cut, but as few of them as can be."""

    def __init__(self, relaxation: Relaxation, by_period: Search, options: Options, started: float) -> None:
        """`by_period` is the latest search of the relaxation."""
        self.relaxation, self.by_period, problem = relaxation, by_period, relaxation.given
        self._each = 0.0  # the seconds that it takes to time a lot
        if has_current(problem):
            locks, warnings = relaxation.real_locks(by_period.problem.locked_lots), by_period.problem.warnings
            problem = problem.replace(locked_lots=locks, frozen_periods=0, warnings=warnings)
        start, plain, model = options.start, relaxation.real(by_period.best.plan), options.model
        plans = [start] if start and start.starts is not None else []
        plans += [in_current_order(relaxation.given, plain)] if has_current(problem) else []
        is_large = np.count_nonzero(plain.lots) > _QUICK_LOTS
        plans += [] if plans and is_large else [relaxation.real(with_slack(by_period.problem, model)), plain]
        super().__init__(problem, by_period.method, options, plans[0], started)
        for plan in () if is_large else plans[1:]:
            self.offer_if_it_fits(plan)
        del self._history[:-1]

    @property
    def pace(self) -> float:
        """The seconds that it takes to time a plan like the relaxation's best."""
        return self._each * np.count_nonzero(self.by_period.best.plan.lots)

    def assess(self, plan: Plan) -> Candidate:
        """Stock that a timetable needs within a period may look like surplus by periods."""
        began = time.perf_counter()
        found = Candidate(
            *runnable(self.problem, self.model, plan if len(self.problem.changeovers) else plan.trimmed())
        )
        lean = without_surplus(self.problem, *found).trimmed()
        if (lean.lots != found.plan.lots).any() or (lean.setup != found.plan.setup).any():
            other = Candidate(*runnable(self.problem, self.model, lean))
            mine = (
                found.evaluation
                if (lean.lots == found.plan.lots).all()
                else replace(found.evaluation, change_charge=math.inf)
            )
            found = found if mine.beats(other.evaluation) else other
        self._each = min((time.perf_counter() - began) / (np.count_nonzero(plan.lots) or 1), _SECONDS_PER_LOT)
        return found

    def offer_if_it_fits(self, plan: Plan) -> None:
        """Cutting a plan to fit takes long and seldom pays, but for a small one."""
        if np.count_nonzero(plan.lots) <= _FEW_LOTS or evaluate(self.problem, self.model, plan).timetable:
            self.offer(plan)

    def learn_from(self, stage: Search) -> None:
        """A lot with components and no routing may be under way where the relaxation holds them, which is dearer."""
        problem = self.problem
        days = (problem.lead_days + problem.hold_days) % (problem.period_length or 1)
        if (~problem.routed & ~leads_of(problem).is_bought & (days > 0)).any():
            stage.bounds = []
        self.absorb_bounds(stage)
        self.offer_least_shortage(stage.least_shortage)

    def offer_as_good(self, plan: Plan) -> None:
        """It takes the place of the best plan unless that is better."""
        found = self.assess(plan)
        with self._lock:
            mine, best = found.evaluation, self.best.evaluation
            if self._faults(mine) == self._faults(best) and not best.beats(mine):
                self.best = found
                self._judge()

    def result(self, step: str) -> Solution:
        found = super().result(step)
        if not _cut_locks(found.evaluation):
            return found
        cells = np.argwhere(abs(found.plan.lots - self.problem.locked_lots).T > 1e-6 + 1e-9 * found.plan.lots.T)
        names = [f"{self.problem.items[way]} in {self.problem.periods[period]}" for period, way in cells.tolist()]
        listed = "; ".join(names[:_MOST_NAMED]) + f"; and {len(names) - _MOST_NAMED:,} more" * (
            len(names) > _MOST_NAMED
        )
        warning = (
            f"No way was found to finish these frozen or locked lots within their period, so they are cut: {listed}."
        )
        others = tuple(each for each in found.evaluation.violations if not each.message.endswith(DIFFERS))
        status, evaluation = "over-capacity" if others else "feasible", replace(found.evaluation, violations=others)
        return replace(found, status=status, evaluation=evaluation, warnings=(*found.warnings, warning))

    def _is_better(self, found: Evaluation) -> bool:
        mine, best = self._faults(found), self._faults(self.best.evaluation)
        return mine < best if mine != best else found.beats(self.best.evaluation) and self.is_worth_it(found)

    def _faults(self, found: Evaluation) -> tuple[int, int, int]:
        """Broken rules, locked lots that are cut, and frozen lots that overtake another on their first resource."""
        cut, overtaking, ranks = _cut_locks(found), 0, frozen_ranks(self.relaxation.given)
        if found.timetable and ranks.max(initial=-1) >= 0:
            runs = found.timetable.runs
            firsts = np.array([next(iter(steps), -1) for steps in steps_of(self.problem)])
            runs = runs[(runs["order"] < 0) & (runs["resource"] == firsts[runs["way"]])]
            runs = runs[ranks[runs["way"], runs["period"]] >= 0]
            runs = runs[np.lexsort((runs["start"], runs["period"], runs["resource"]))]
            is_next = (np.diff(runs["resource"]) == 0) & (np.diff(runs["period"]) == 0)
            overtaking = int((is_next & (np.diff(ranks[runs["way"], runs["period"]]) < 0)).sum())
        return sum(each.places for each in found.violations) - cut, cut, overtaking


class Stage(Search):
    """A search of the relaxation for a share of the time that is left. Now and then it offers its plan to be timed."""

    def __init__(self, whole: TimedSearch, seconds: float, iterations: int | None) -> None:
        self._whole, self._due, before = whole, whole.elapsed + _APART * whole.pace, whole.by_period
        limit = whole.remaining if iterations else seconds
        options = replace(before.options, time_limit=max(limit, 1e-3), iterations=iterations)
        super().__init__(before.problem, before.method, options, before.best.plan, time.perf_counter())
        self.absorb_bounds(before)
        whole.by_period = self

    def over(self) -> bool:
        self._whole.step = self.step
        return super().over() or self._whole.over()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        with super().paused(), self._whole.paused():
            yield

    def warn(self, message: str) -> None:
        self._whole.warn(message)

    def offer(self, plan: Plan) -> Candidate:
        candidate, whole = super().offer(plan), self._whole
        if candidate is self.best and self.options.iterations is None and whole.elapsed > self._due:
            self._due = math.inf
            whole.offer_if_it_fits(whole.relaxation.real(candidate.plan))
            self._due = whole.elapsed + _APART * whole.pace
        return candidate


def _cut_locks(found: Evaluation) -> int:
    return sum(each.places for each in found.violations if each.message.endswith(DIFFERS))
