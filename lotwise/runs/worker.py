"""The process that does one solve or sweep, reporting to the server as it goes.

A job is a call of `solve`, or of a function that makes several plans. The replies are ("result", the fields of the best
result that have changed), ("points", the several plans) and at last ("end", an error or "").
"""

import contextlib
import os
import threading
import time
import traceback
from typing import Any

import psutil

from lotwise.data.points import Point
from lotwise.runs.pipes import Parent
from lotwise.runs.pool import Job, SweepError
from solver.methods import METHODS
from solver.model.problem import ProblemError
from solver.model.result import Result
from solver.run.compiled import SEARCH, compiling, preload
from solver.solve import solve

_REPORT_SECONDS = 0.2


def _solve(job: Job, parent: Parent) -> None:
    sent: dict[str, Any] = {"problem": job.keywords["problem"]}
    due = 0.0

    def report(result: Result) -> None:
        nonlocal due
        began = time.monotonic()
        news = {name: value for name, value in vars(result).items() if name not in sent or sent[name] is not value}
        parent.reply(("result", news))
        sent.update(news)
        due = began + max(_REPORT_SECONDS, 10 * (time.monotonic() - began))  # a large plan is sent less often

    def report_if_due(result: Result) -> None:
        if time.monotonic() >= due:
            report(result)

    report(job(wait_for_compiler=True, on_progress=report_if_due, stop=parent.stopped.is_set))


def _several(job: Job, parent: Parent) -> None:
    sent: list[Point] = []

    def report(points: list[Point]) -> None:
        if points != sent:
            parent.reply(("points", points))
            sent[:] = points

    for _ in compiling(SEARCH):  # plans made without the fast search would not be comparable
        if parent.stopped.is_set():
            break
    try:
        report(job(on_progress=report, stop=parent.stopped.is_set))
    except SweepError as error:
        raise ProblemError(str(error)) from error


def _get_ready() -> None:
    """Loads the default search while the worker waits. A job that comes in meanwhile has its first plan at once."""
    METHODS["auto"].load()
    preload()


def _work(parent: Parent) -> str:
    try:
        if parent.jobs.empty():
            threading.Thread(target=_get_ready, daemon=True).start()
        job = parent.jobs.get()
        (_solve if job.func is solve else _several)(job, parent)
    except ProblemError as error:
        return str(error)
    except MemoryError:
        return "The computer ran out of memory. Use the default method or fewer threads, or plan a shorter horizon."
    except Exception as error:
        traceback.print_exc()
        return f"The search failed ({type(error).__name__}: {error}). The window that runs Lotwise has the details."
    return ""


def _give_way() -> None:
    """A search that fills every core must not slow the pages down."""
    with contextlib.suppress(psutil.Error):
        process = psutil.Process()
        process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", max(process.nice(), 5)))


if __name__ == "__main__":
    server = Parent()
    _give_way()
    server.reply(("end", _work(server)))
    os._exit(0)  # Python would wait for a solver call that nothing interrupts
