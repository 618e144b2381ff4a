"""Runs one method on one problem."""

import dataclasses
import itertools
import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from solver.first_plans.construct import first_plan, lot_for_lot
from solver.methods import METHODS
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.model.result import Result
from solver.rules.production_orders import net_of_orders, order_warnings, with_orders
from solver.rules.rulebook import RULES
from solver.run.compiled import warn_if_still_loading
from solver.run.options import DEFAULT_SECONDS, Options, require_choice
from solver.run.search import Search

_REPORT_SECONDS = 0.1
_GRACE_SECONDS = 0.5
_MOST_FAULTS = 8


def solve(
    problem: Problem,
    model: str = "mlclsp",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Result | Plan | None = None,
    variant: int = 4,
    formulation: str = "standard",
    engine: str = "highs",
    on_progress: Callable[[Result], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plans the problem and returns the best plan found, also after `stop` turns true or Ctrl-C.

    `on_progress` and `stop` are called on the caller's thread, about ten times a second.
    """
    started = time.perf_counter()
    require_choice("method", method, tuple(METHODS))
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if iterations is None else math.inf
    options = Options(
        model, time_limit, iterations, seed, cores() if threads is None else threads,
        start.plan if isinstance(start, Result) else start, variant, formulation, engine,
    )  # fmt: skip
    _require_plannable(problem, model, method)
    first = lot_for_lot(problem) if method == "lot-for-lot" else first_plan(problem, model, options.start)
    search = Search(net_of_orders(problem), method, options, first, started)
    if not all(broken.of_capacity and method == "lot-for-lot" for broken in search.best.evaluation.violations):
        from solver.formulation.conflicts import honour_locks

        honour_locks(search)
    report = (lambda best: on_progress(_for(problem, best))) if on_progress else (lambda _: None)
    return _for(problem, search.result(_supervise(search, report, stop or (lambda: False))))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _for(problem: Problem, net: Result) -> Result:
    """The result for the problem with its production orders."""
    if net.problem is problem:
        return net
    evaluation = with_orders(problem, net.model, net.evaluation)
    extra = evaluation.cost.total - net.cost.total
    return dataclasses.replace(
        net,
        problem=problem,
        evaluation=evaluation,
        lower_bound=None if net.lower_bound is None else net.lower_bound + extra,
        history=tuple(step._replace(cost=step.cost + extra) for step in net.history),
        warnings=(*net.warnings, *order_warnings(problem, net.model, evaluation)),
    )


def _require_plannable(problem: Problem, model: str, method: str) -> None:
    faults = itertools.chain.from_iterable(rule.faults(problem) for rule in RULES)
    if reason := METHODS[method].refusal(problem, model) or " ".join(itertools.islice(faults, _MOST_FAULTS)):
        raise ProblemError(reason)


def _run_method(search: Search) -> None:
    METHODS[search.method].load()(search)


def _supervise(search: Search, report: Callable[[Result], None], stop: Callable[[], bool]) -> str:
    """Reports while the method runs on a thread of its own, and says how the run ended.

    A method that is inside a call that cannot be interrupted (a presolve, a compile) is left to return by itself.
    """
    pool, ending = ThreadPoolExecutor(1, "lotwise-search"), "Finished"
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
    warn_if_still_loading(search)
    return ending
