"""Where more hours help most. Causes and prices suggest places, and a search with the hours decides."""

import contextlib
import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lotwise.data.changes import AddShift, apply_changes
from lotwise.data.points import Case
from lotwise.reports.load import FULL, busiest_first, utilisation
from lotwise.reports.reasons.lack import limits_on_all
from lotwise.reports.trouble import spells
from solver.formulation.prices import capacity_prices
from solver.mip.builder import COST, SHORTAGE
from solver.model.models import has_capacity
from solver.model.problem import Floats, ProblemError
from solver.model.result import Result
from solver.rules.production_orders import excess_hours
from solver.run.offers import offer
from solver.search.timed.relaxation import relaxed
from solver.solve import solve

MOST_TRIALS = 9
_MOST_SPELLS = 40  # of lateness, the largest first, whose causes are looked up
_PRICING_SECONDS = 10.0
Shifts = tuple[AddShift, ...]
_Hours = dict[tuple[int, int], float]  # by resource and period


def try_hours(
    start: Result,
    hours: float,
    time_limit: float | None = None,
    *,
    on_progress: Callable[[list[Case]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[Case]:
    """The plan searched on with no more hours, and then a case per place. All get the same start and the same time.

    A place gets `hours`, or more where that is what late orders lack. `time_limit` and `options` are those of `solve`.
    """

    def tried(shifts: Shifts) -> Case:
        problem, model, *_ = apply_changes(start.problem, start.model, shifts)
        found = solve(problem, model, time_limit=time_limit, start=start, stop=stop, **options)
        return Case("; ".join(shift.describe() for shift in shifts), shifts, 0, found)

    cases = [Case("No more hours", (), 0, start) if start.status == "optimal" else tried(())]
    for shifts in places(cases[0].result, hours):
        if stop and stop():
            break
        cases.append(case := tried(shifts))
        cases[0] = cases[0]._replace(result=offer(cases[0].result, case.result))
        if on_progress:
            on_progress(cases)
    return cases


def places(result: Result, hours: float) -> list[Shifts]:
    """What late orders lack, what dual prices favour, and what is full: a few of each."""
    problem = result.problem
    if not has_capacity(result.model) or not problem.resources:
        return []
    relief = _prices(result, SHORTAGE) if result.shortage else np.zeros(problem.capacity.shape)
    saving, load = _prices(result, COST), result.evaluation.load
    # A full period has no price if more hours pay only by sparing a setup.
    fullness = np.nan_to_num(utilisation(load, problem.capacity)).clip(max=FULL) * (load > 0)
    busiest = [at for at in busiest_first(result) if load[at].any()]
    priced = sorted(busiest, key=lambda at: (-relief[at].sum(), -saving[at].sum()))
    lacking = [_shifts(result, cells, hours) for cells in _cures(result)]
    throughout = [(AddShift(problem.resources[at], hours),) for at in [*priced[:1], *busiest[:1]]]
    single = [
        _shifts(result, {cell: hours}, hours)
        for worth, most in ((relief, 2), (saving, 3), (fullness, MOST_TRIALS))
        for cell in _highest(worth, most)
    ]
    return list(dict.fromkeys([*lacking, *single[:3], *throughout, *single[3:]]))[:MOST_TRIALS]


def _prices(result: Result, goal: int) -> Floats:
    with contextlib.suppress(ProblemError):  # the other suggestions remain
        return capacity_prices(
            (plain := relaxed(result)).problem, result.model, plain.plan, _PRICING_SECONDS, goal
        ).round(6)
    return np.zeros(result.problem.capacity.shape)


def _highest(worth: Floats, most: int) -> list[tuple[int, int]]:
    cells = np.argsort(-worth, axis=None, kind="stable")[:most].tolist()
    return [divmod(cell, worth.shape[1]) for cell in cells if worth.flat[cell] > 0]


def _cures(result: Result) -> list[_Hours]:
    """The hours for all that hours can cure, and for the two largest lacks. Production orders get theirs first."""
    problem, excess = result.problem, excess_hours(result.problem, result.model)
    free = (problem.capacity + problem.max_overtime - result.evaluation.load).clip(0)
    jammed: _Hours = {(int(at[0]), int(at[1])): 0.0 for at in np.argwhere(excess)}
    each, together = list(_needs(result)), Counter[tuple[int, int]]()
    for need in each:
        together.update(need)
    needs: list[_Hours] = [jammed | dict(together), *each[:2], jammed]
    return [{cell: hours + excess[cell] - free[cell] for cell, hours in need.items()} for need in needs if need]


def _needs(result: Result) -> Iterator[_Hours]:
    """Per spell of lateness, and then of low stock: the hours that it takes, where nothing else is in the way."""
    for lack in (result.evaluation.late, result.evaluation.below_safety):
        sizes = {(item, first, last): lack[item, first : last + 1].sum() for item, first, last in spells(lack)}
        for item, first, last in sorted(sizes, key=sizes.__getitem__, reverse=True)[:_MOST_SPELLS]:
            for due in range(first, last + 1):
                limits = limits_on_all(result, item, lack[item], due)
                if limits and all(limit.kind == "resource" for limit in limits):
                    yield {(limit.resource, period): limit.hours for limit in limits for period in limit.periods}
                    break


def _shifts(result: Result, cells: _Hours, least: float) -> Shifts:
    """One change per resource, with whole hours where it takes more than `least`."""
    problem, shifts = result.problem, []
    for resource in sorted({resource for resource, _ in cells}):
        periods = sorted(period for at, period in cells if at == resource)
        most = max(cells[resource, period] for period in periods)
        names = tuple(problem.periods[period] for period in periods)
        shifts.append(AddShift(problem.resources[resource], least if most <= least else math.ceil(most - 1e-6), names))
    return tuple(shifts)
