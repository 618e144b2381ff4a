"""Plans one problem at several capacities of one resource."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lotwise.whatif.changes import ScaleCapacity, apply_changes
from solver.problem import Problem
from solver.result import Result
from solver.solve import solve


class SweepError(RuntimeError):
    """The workers or the cluster could not do the sweep."""


class SweepPoint(NamedTuple):
    percent: float
    result: Result


def sweep(
    problem: Problem,
    resource: str,
    percents: Sequence[float],
    model: str = "mlclsp",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    scheduler: str | None = None,
    on_progress: Callable[[list[SweepPoint]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[SweepPoint]:
    """One point per percentage, in the order given. `time_limit` and `options` are `solve`'s, for each point."""
    points = []
    for percent in percents:
        scaled = apply_changes(problem, model, [ScaleCapacity(resource, percent)]).problem
        points.append(SweepPoint(percent, solve(scaled, model, method, time_limit, stop=stop, **options)))
        if on_progress:
            on_progress(points)
    return points
