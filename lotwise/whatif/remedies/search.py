"""Tries each remedy alone, then together where none is enough, and subcontracting and buying as the last resort."""

import time
from collections.abc import Callable, Sequence
from typing import Any

from lotwise.data.changes import AddShift, BuyIn, ForbidBacklog, LimitOvertime, Subcontract, UseSafetyStock
from lotwise.data.points import Case
from lotwise.reports.customers.remedies import NAMES, Harm, harm, needs_remedy
from lotwise.text.formatting import listing
from lotwise.whatif.remedies.levers import Lever, Levers
from lotwise.whatif.trials import trial
from solver.model.problem import Problem
from solver.model.result import Result
from solver.run.offers import best_start, offer
from solver.solve import solve

_LAST_RESORTS = (Subcontract, BuyIn)
USUAL_SEARCHES = 10  # those that would take longer than so many in all get less time


def find_remedies(
    before: Result,
    start: Result,
    time_limit: float | None = None,
    *,
    on_progress: Callable[[list[Case]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[Case]:
    """The troubled plan `start`, searched on with no remedy, and then a case per trial. `ranked` reads them.

    `before` is the plan from before the trouble. `time_limit` and `options` are those of `solve`, for each trial.
    """
    search = _Search(before, start, time_limit, options | {"stop": stop}, on_progress)
    search.run()
    return search.cases


class _Search:
    def __init__(
        self, before: Result, start: Result, seconds: float | None, options: dict[str, Any],
        on_progress: Callable[[list[Case]], None] | None,
    ) -> None:  # fmt: skip
        self._before, self._seconds, self._options, self._on_progress = before, seconds, options, on_progress
        self._began = time.monotonic()
        self._harms: dict[frozenset[Lever], Harm] = {}
        self._proven: set[frozenset[Lever]] = set()
        self.cases = [Case("No remedy", (), 0, start)]

    def run(self) -> None:
        if self._troubled.status != "optimal":  # else a remedy would get the credit for a longer search
            self._offer(self._solve(self._troubled.problem))
        if not needs_remedy(self._before, self._troubled):
            return
        self._levers = Levers(self._before, self._troubled)
        usual = [lever for lever in self._levers.offered if lever not in _LAST_RESORTS]
        for lever in usual:
            self._try([lever])
        self._combine(usual)
        outside: list[Lever] = [lever for lever in _LAST_RESORTS if lever in self._levers.offered]
        if not self._best()[1].is_gone and outside:
            for lever in outside:
                self._try([lever])
            self._combine([outside[0], *usual])
        best = self._best()[0]
        if UseSafetyStock in usual and best & {LimitOvertime, AddShift, Subcontract}:
            self._try([*best, UseSafetyStock])  # plans buy hours to restore safety stock too
        if best and best not in self._proven:  # the likeliest choice is searched on
            del self._harms[best]
            self._try(list(best))

    @property
    def _troubled(self) -> Result:
        return self.cases[0].result

    def _best(self) -> tuple[frozenset[Lever], Harm]:
        tried = {frozenset[Lever](): harm(self._before, self._troubled)} | self._harms
        return min(tried.items(), key=lambda entry: (entry[1], len(entry[0])))

    def _combine(self, levers: Sequence[Lever]) -> None:
        """If all together do more than the best so far, leaves out one after another while they still do as much."""
        best = self._best()[1]
        if best.is_gone or (together := self._try(levers)) is None or together.weight >= best.weight:
            return
        for spared in reversed(levers):
            fewer = [lever for lever in levers if lever is not spared]
            if spared not in _LAST_RESORTS and (left := self._try(fewer)) and left.weight <= together.weight:
                levers = fewer

    def _try(self, wanted: Sequence[Lever]) -> Harm | None:
        """The harm that is left. Lateness that has a price is avoided only where it is forbidden, so it always is."""
        levers = frozenset(wanted) | ({ForbidBacklog} & set(self._levers.offered))
        if wanted and levers not in self._harms and not (self._options["stop"] and self._options["stop"]()):
            found = self._solve(self._levers.pulled(levers))
            if found.status == "optimal":
                self._proven.add(levers)
            name = listing([name for lever, name in NAMES.items() if lever in wanted], len(NAMES))
            case = trial(name, self._troubled, self._levers.used(levers, found), found)
            if case.result.evaluation.feasible:
                self._harms[levers] = harm(self._before, case.result)
                self.cases.append(case)
            self._offer(found)
        return self._harms.get(levers)

    def _solve(self, problem: Problem) -> Result:
        seconds, model = self._seconds, self._troubled.model
        if seconds:
            left = USUAL_SEARCHES * seconds - (time.monotonic() - self._began)
            seconds = min(seconds, max(seconds / 4, left / 3))
        start = best_start(problem, model, [*(case.result for case in self.cases), self._before])
        return solve(problem, model, time_limit=seconds, start=start, **self._options)

    def _offer(self, found: Result) -> None:
        """A plan that needs no remedy is the troubled scenario's own."""
        self.cases[0] = self.cases[0]._replace(result=offer(self._troubled, found))
        if self._on_progress:
            self._on_progress(self.cases)
