"""Runs one method on one problem."""

import itertools
import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import lru_cache

from solver.first_plans.construct import first_plan, lot_for_lot
from solver.methods import METHODS
from solver.model.current import has_current, usual_change_cost
from solver.model.evaluation import Evaluation
from solver.model.instance import evaluation_by_item, instance_of
from solver.model.models import gives_timetable, usual_model
from solver.model.plan import Plan
from solver.model.problem import Instance, Problem, ProblemError
from solver.model.result import Result, Solution
from solver.model.ways import plan_by_item, plan_by_way, with_current
from solver.rules.changes import Changes
from solver.rules.evaluate import evaluate
from solver.rules.rulebook import RULES
from solver.run.options import DEFAULT_SECONDS, Options, require_choice
from solver.run.plan_warnings import plan_warnings
from solver.run.rounding import with_round_lots
from solver.run.search import Candidate, Search
from solver.search.timed.relaxation import Relaxation
from solver.search.timed.search import TimedSearch
from solver.timetable.calendar import without_timetable

_REPORT_SECONDS = 0.1
_GRACE_SECONDS = 0.5
_MOST_FAULTS = 8
_CLOSE = 4  # times the usual cost of a change


def solve(
    problem: Problem,
    model: str | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Result | Plan | None = None,
    close_to: Result | None = None,
    variant: int = 4,
    formulation: str = "standard",
    engine: str = "highs",
    wait_for_compiler: bool | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plans the problem and returns the best plan found, also after `stop` turns true or Ctrl-C.

    Where the problem has no current plan, the search adds and drops few lots against the plan `close_to`.
    `on_progress` and `stop` are called on the caller's thread, about ten times a second.
    Unless `wait_for_compiler` says otherwise, a first run waits for the compiler only if it is given no `time_limit`.
    """
    started = time.perf_counter()
    model = usual_model(problem) if model is None else model
    require_choice("method", method, tuple(METHODS))
    is_by_period = isinstance(start, Result) and not start.problem.days  # only so is the new plan never worse
    folded = _Folded(problem, gives_timetable(model, method) and not is_by_period)
    problem = folded.problem
    if wait_for_compiler is None:
        wait_for_compiler = time_limit is None
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if iterations is None else math.inf
    options = Options(
        model, time_limit, iterations, seed, cores() if threads is None else threads,
        _start(problem, start), variant, formulation, engine, wait_for_compiler,
    )  # fmt: skip
    if close_to and not has_current(problem):
        problem = with_current(problem, close_to)
        problem = problem.replace(change_cost=_CLOSE * usual_change_cost(problem))
    _require_plannable(instance_of(problem), model, method)
    search = _search(instance_of(problem), method, options, started, honours_locks=True)
    report = (lambda best: on_progress(folded.result(best))) if on_progress else (lambda _: None)
    ending = _supervise(search, report, stop or (lambda: False))
    result = with_round_lots(search.result(ending))
    if has_current(search.problem):
        from solver.steady.quantities import with_current_quantities

        result = with_current_quantities(result)
    return folded.result(result)


def unsearched(problem: Problem, model: str, method: str, start: Plan | None) -> Result:
    """The plan that a run would start from."""
    folded = _Folded(problem, gives_timetable(model, method))
    options = Options(model, DEFAULT_SECONDS, None, 0, 1, _start(problem, start), 4, "standard", "highs")
    search = _search(instance_of(folded.problem), method, options, time.perf_counter(), honours_locks=False)
    return folded.result(search.result("Stopped"))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start(problem: Problem, start: Result | Plan | None) -> Plan | None:
    if (plan := start.plan if isinstance(start, Result) else start) is None:
        return None
    if plan.lots.shape != problem.shape:
        raise ProblemError("The plan to start from has other items or periods than the problem.")
    return plan_by_way(problem, plan)


def _search(problem: Instance, method: str, options: Options, started: float, honours_locks: bool) -> Search:
    """A search with its first plan. It sees a freeze only as locks."""
    if problem.days:
        relaxation = Relaxation(problem)
        own = replace(options, start=options.start and relaxation.relaxed(options.start))
        return TimedSearch(
            relaxation, _search(relaxation.problem, method, own, started, honours_locks), options, started
        )
    search = _with_first_plan(problem, method, options, started)
    violations = search.best.evaluation.violations
    if honours_locks and not all(broken.of_capacity and method == "lot-for-lot" for broken in violations):
        from solver.formulation.conflicts import honour_locks

        honour_locks(search)
    return search


def _with_first_plan(problem: Instance, method: str, options: Options, started: float) -> Search:
    if has_current(problem):
        from solver.steady.start import steady_search

        return steady_search(problem, method, options, started, Changes in METHODS[method].honours)
    model = options.model
    first = lot_for_lot(problem, model) if method == "lot-for-lot" else first_plan(problem, model, options.start)
    return Search(problem, method, options, first, started)


class _Folded:
    """Gives results back for the problem as it was given, less a timetable that the method does not give."""

    def __init__(self, given: Problem, is_timed: bool) -> None:
        self.problem = given if is_timed else without_timetable(given)
        self._given, self._by_item = None if self.problem is given else given, lru_cache(1)(self._by_item_anew)

    def result(self, net: Solution) -> Result:
        plan, evaluation, warnings = self._by_item(
            net.problem is instance_of(self.problem), net.model, net.plan, net.evaluation
        )
        unproven = net.status == "optimal" and (
            evaluation.change_charge > net.evaluation.change_charge
            or has_current(net.problem) > has_current(self.problem)
        )
        extra = evaluation.cost.total - net.cost.total
        return Result(
            self.problem,
            net.model,
            net.method,
            "feasible" if unproven else net.status,
            net.seconds,
            plan,
            evaluation,
            None if net.lower_bound is None else net.lower_bound + extra,
            tuple(step._replace(cost=step.cost + extra) for step in net.history),
            (*net.warnings, *warnings),
            net.step,
            net.spread,
            net.least_shortage,
            self._given,
        )

    def _by_item_anew(
        self, is_same: bool, model: str, by_way: Plan, found: Evaluation
    ) -> tuple[Plan, Evaluation, tuple[str, ...]]:
        """Unless it `is_same`, the search had locks for the freeze, and may not have counted changes."""
        problem, plan = self.problem, plan_by_item(self.problem, by_way)
        evaluation = evaluation_by_item(problem, model, found) if is_same else evaluate(problem, model, plan)
        return plan, evaluation, plan_warnings(problem, model, evaluation)


def _require_plannable(problem: Instance, model: str, method: str) -> None:
    faults = itertools.chain.from_iterable(rule.faults(problem) for rule in RULES)
    if reason := METHODS[method].refusal(problem, model) or " ".join(itertools.islice(faults, _MOST_FAULTS)):
        raise ProblemError(reason)


def _run_method(search: Search) -> None:
    with search.paused():
        method = METHODS[search.method].load()
    method(search)


def _supervise(search: Search, report: Callable[[Solution], None], stop: Callable[[], bool]) -> str:
    """Reports while the method runs on a thread of its own, and says how the run ended.

    A method that is inside a call that cannot be interrupted (a presolve, a compile) is left to return by itself.
    """
    pool, ending = ThreadPoolExecutor(1, "lotwise-search"), "Finished"
    first, offers = search.best, search.offers
    running = pool.submit(_run_method, search)
    try:
        while not running.done() and not search.over():
            report(search.result(search.step))
            if stop():
                ending = "Stopped"
                break
            wait([running], min(_REPORT_SECONDS, search.remaining))
    except KeyboardInterrupt:
        ending = "Stopped"
    finally:
        search.stop()
        pool.shutdown(wait=False)
    if wait([running], _GRACE_SECONDS).done:
        running.result()
    if (ending == "Stopped" or not search.remaining) and (lack := _not_reached(search, first, offers)):
        cause = "The run was stopped" if ending == "Stopped" else "The time ran out"
        search.warn(f"{cause} before the method '{METHODS[search.method].title}' {lack}. Allow it more time.")
    return ending


def _not_reached(search: Search, first: Candidate, offers: int) -> str:
    """What the method has yet to do before the result is its own, given how the search stood when it began."""
    if search.proven or search.method == "lot-for-lot":
        return ""
    if METHODS[search.method].kind == "bound":
        return "" if search.lower_bound or search.best.evaluation.shortage else "had worked out a bound"
    # A plan that was given to start from may be hard to beat, so there it is enough that the method has tried.
    tried = search.options.start is not None and search.offers > offers
    return "" if tried or search.best is not first else "had improved on its starting plan, which is the one shown"
