"""Moving, splitting and resizing a lot by hand: the locks that say so, and the plan with nothing else changed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotwise.data.changes import LockLot
from lotwise.data.provenance import period_noun
from lotwise.reports.shop.ways import alternatives, in_rows, ways_of
from solver.first_plans.runnable import runnable
from solver.model.changeovers import order_of
from solver.model.flows import time_of
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Problem, ProblemError
from solver.model.records import Records
from solver.model.result import Improvement, Result
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate, on_paper
from solver.rules.locks import Locks
from solver.run.plan_warnings import plan_warnings
from solver.run.search import Candidate
from solver.timetable.calendar import locked_days, steps_of

BY_HAND = "by hand"  # in the place of a method


class Place(NamedTuple):
    """Of a lot. A day counts from the first of the plan's, and -1 is any."""

    way: int
    period: int
    day: int = -1


def resized(result: Result, lot: Place, quantity: float) -> list[LockLot]:
    """A lot with a locked day keeps that."""
    day = int(locked_days(instance_of(result.problem))[lot.way, lot.period]) if quantity else -1
    return [_lock(result.problem, lot._replace(day=day), quantity)]


def moved(result: Result, lot: Place, to: Place, part: float | None = None) -> list[LockLot]:
    """The whole lot, or a `part` of it. It joins a lot that is there already."""
    lots = in_rows(result).plan.lots
    whole = float(lots[lot.way, lot.period])
    if part is not None and not 0 < part < whole:
        raise ProblemError(f"Split off more than 0 and less than the whole lot of {whole:,.10g}.")
    if lot[:2] != to[:2]:
        part = whole if part is None else part
        joined = _lock(result.problem, to, float(lots[to.way, to.period]) + part)
        return [joined, *resized(result, lot, round(whole - part, 9))]
    if part is not None:
        noun = period_noun(result.problem)
        raise ProblemError(f"An item has one lot a {noun} on each line. Choose another {noun} or line for this part.")
    return [_lock(result.problem, to, whole)]


def with_locks(before: Result, problem: Problem) -> Result:
    """The plan as the problem's locks have it. With a timetable, other lots wait or are cut where they must."""
    rows, model = instance_of(problem), before.model
    if fault := next(Locks().faults(rows), None):
        raise ProblemError(fault)
    plan = as_wished(before, rows)
    if plan.starts is not None:
        plan, found = _run(rows, model, plan)
        if found.off_day or not found.feasible:
            ahead = _run(rows, model, as_wished(before, rows, goes_ahead=True))
            plan = ahead.plan if ahead.evaluation.beats(found) else plan
    plan = plan_by_item(problem, plan)
    found = evaluate(problem, model, plan)
    return Result(
        problem, model, BY_HAND, "feasible" if found.feasible else "over-capacity", 0.0, plan, found,
        history=(Improvement(0.0, found.cost.total, found.shortage),),
        warnings=(*problem.warnings, *plan_warnings(problem, model, found)),
    )  # fmt: skip


def _run(rows: Instance, model: str, wished: Plan) -> Candidate:
    """Overtime that was added for lots that are then cut is given back."""
    first = Candidate(*runnable(rows, model, wished))
    if (is_cut := first.plan.lots < wished.lots).any():
        lean = replace(first.plan, starts=wished.starts, overtime=wished.overtime).trimmed(is_cut.sum(1) > 0)
        if (second := Candidate(*runnable(rows, model, lean))).plan.lots.sum() >= first.plan.lots.sum():
            return second
    return first


def as_wished(before: Result, rows: Instance, goes_ahead: bool = False) -> Plan:
    """By way, and whether or not it can be run. A lot `goes_ahead` of a run that is under way all its locked day."""
    old = in_rows(before)
    plan, locks = old.plan, rows.locked_lots
    lots = np.where(np.isnan(locks), plan.lots, locks)
    is_edited = np.isin(rows.product, rows.product[(lots != plan.lots).any(1)])
    setup = plan.setup | ((lots > 0) & ~plan.carried)
    disposals = None if plan.disposals is None else plan.disposals * ~is_edited[:, None]
    plan = replace(plan, lots=lots, setup=setup, disposals=disposals, order=order_of(old.evaluation.sequence))
    is_lost = (old.plan.lots > 0) & (lots == 0)  # no setup is carried into or out of these
    is_lost[:, 1:] |= is_lost[:, :-1].copy()
    is_through = np.pad(plan.carried[:, :-1], ((0, 0), (1, 0)))
    is_lost[:, 1:] |= is_through[:, 1:] & (rows.holds.T @ time_of(rows.holds, setup & ~old.plan.setup) > 0)[:, :-1]
    if plan.starts is not None and old.evaluation.timetable:
        runs = old.evaluation.timetable.runs
        starts = _on_locked_days(rows, plan.starts, runs[(runs["order"] < 0) & goes_ahead])
        starts = starts[(setup | plan.carried)[starts[:, 2].astype(int), starts[:, 1].astype(int)]]
        starts = starts[np.argsort(starts[:, 3], kind="stable")]
        is_lost |= _overtaken(rows, starts[starts[:, 0] >= 0]) if (locked_days(rows) >= 0).any() else False
        plan = replace(plan, starts=starts, order=starts[starts[:, 0] >= 0, :3].astype(np.int64))
    lost = plan.carried & is_lost
    plan = replace(plan, setup=plan.setup | lost, carried=plan.carried & ~lost).trimmed(is_edited | lost.any(1))
    if plan.overtime is None:
        return plan
    was, now = (on_paper(rows, before.model, each).closed().overtime for each in (old.plan, plan))
    return replace(plan, overtime=(plan.overtime - (was - now).clip(0)).clip(0))


def _on_locked_days(rows: Instance, starts: Floats, runs: Records) -> Floats:
    """A lot that is not on its day goes ahead of all that starts then, and of those `runs` that outlast the day."""
    days = locked_days(rows)
    for way, period in np.argwhere(days >= 0).tolist():
        day, is_own = days[way, period], (starts[:, 1] == period) & (starts[:, 2] == way)
        if is_own.any() and int(starts[is_own, 3].min()) == day:
            continue
        starts, steps = starts[~is_own], steps_of(rows)[way]
        there = runs[(runs["resource"] == steps[0]) & (runs["period"] == period) & (runs["end"] >= day + 1)]
        is_passed = (starts[:, 0] == steps[0]) & (starts[:, 1] == period) & np.isin(starts[:, 2], there["way"])
        starts[is_passed, 3] = np.maximum(starts[is_passed, 3], day + 1e-9)
        starts = np.vstack([[[resource, period, way, day - 1e-9] for resource in steps], starts])
    return starts


def _overtaken(rows: Instance, starts: Floats) -> Bools:
    """Way x period: where a setup cannot be carried in, as its lot is not the first now or was not the last before."""
    cells = starts[:, :3].astype(np.int64).tolist()
    last = {(resource, period): way for resource, period, way in cells}
    first = {(resource, period): way for resource, period, way in reversed(cells)}
    broken = np.zeros(rows.shape, bool)
    for resource, period, way in cells:
        broken[way, period] |= first[resource, period] != way or last.get((resource, period - 1), way) != way
    return broken


def _lock(problem: Problem, place: Place, quantity: float) -> LockLot:
    item = int(instance_of(problem).product[place.way])
    alternative = alternatives(problem)[place.way] if len(ways_of(problem)[item]) > 1 else None
    day = problem.days[place.day] if place.day >= 0 else ""
    return LockLot(problem.items[item], problem.periods[place.period], quantity, alternative, day)
