"""The kinds of remedy that the data calls for, each aimed at the late items and at what they are made of.

A lever is first pulled all the way. What the plan then uses of it becomes the remedy's changes.
"""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from lotwise.data import changes as kinds
from lotwise.data.changes import Change, apply_changes
from lotwise.reports.customers.delays import delays
from lotwise.reports.customers.remedies import shift_rates
from lotwise.whatif.remedies.plant import bigger_stores, buying, shorter_changeovers, used_of_plant
from solver.formulation.freeze import effective_locks
from solver.model.current import frozen_cells
from solver.model.instance import instance_of
from solver.model.models import has_capacity
from solver.model.problem import Bools, Floats, Problem
from solver.model.result import Result
from solver.model.ways import plan_by_way

Lever = type[Change]

OVERTIME_SHARE = 0.2  # of a period's regular hours, on top of its limit
SHIFT_HOURS, SHIFT_SHARE = 8.0, 0.5
EXPEDITED_PERIODS = 2
_OWN_HOURS: tuple[Lever, ...] = (kinds.LimitOvertime, kinds.AddShift)


def lift_freeze(problem: Problem) -> list[Change]:
    """The change that frees every fixed lot, if there are any."""
    rows = instance_of(problem)
    fixed = (~np.isnan(rows.locked_lots) | frozen_cells(rows)).sum(0) > 0
    return [kinds.LiftFreeze(_named(problem.periods, fixed))] if fixed.any() else []


class Levers:
    def __init__(self, before: Result, troubled: Result) -> None:
        problem = self._problem = troubled.problem
        self._model, self._fixed = troubled.model, effective_locks(problem, troubled.model)
        later = [delay.now for delay in delays(before, troubled)]
        late = np.isin(problem.items, [line.item for line in later])
        self._last = max((line.delivered or len(problem.periods) for line in later), default=0)
        self._needed = _with_components(problem, late)
        working = _working_on(problem, self._needed) & has_capacity(self._model)
        self._hours = self._room(before.problem, working) if has_capacity(self._model) else {}
        complete = max(((line.delivered or len(problem.periods) + 1) - 1 for line in later), default=0)
        overflows = troubled.evaluation.overflow > before.evaluation.overflow
        # Those that were on time are named too, or else the backlog would merely move to them.
        punctual = problem.demand.any(1) & ~before.evaluation.late.any(1) & late.any()
        waiting = _named(problem.items, (late | punctual) & np.isfinite(problem.backlog_cost))
        stocked = _named(problem.items, self._needed & (problem.safety_stock > 0))
        self._whole: dict[Lever, Sequence[Change]] = {
            kinds.ExpediteReceipt: [self._expedite(item, due, first) for item, due, first in self._receipts()],
            kinds.LiftFreeze: lift_freeze(problem) if later or overflows else [],
            kinds.UseSafetyStock: [kinds.UseSafetyStock(stocked)] if stocked else [],
            kinds.ForbidBacklog: [kinds.ForbidBacklog(waiting)] if waiting else [],
            kinds.ResizeStore: bigger_stores(troubled, self._needed),
            kinds.ShortenChangeovers: shorter_changeovers(problem, working),
            kinds.BuyIn: buying(problem, self._needed, complete) if has_capacity(self._model) else [],
        }

    @property
    def offered(self) -> list[Lever]:
        hours = [lever for lever, room in self._hours.items() if room.any()]
        return [*hours, *(lever for lever, changes in self._whole.items() if changes)]

    def pulled(self, levers: Collection[Lever]) -> Problem:
        """All bought hours are overtime here, so that a plan takes no more of them than it needs."""
        changes = [change for lever, whole in self._whole.items() if lever in levers for change in whole]
        if kinds.Subcontract in levers:
            changes[:0] = self._bought(kinds.Subcontract, self._hours[kinds.Subcontract])
        problem = apply_changes(self._problem, self._model, changes).problem
        own = slice(len(self._problem.resources))
        regular = np.zeros(problem.capacity.shape)
        regular[own] = self._problem.capacity
        room = problem.capacity - regular
        room[own] += sum(self._hours[lever] for lever in _OWN_HOURS if lever in levers)
        price = np.where(room.any(1) & (problem.overtime_cost == 0), 1, problem.overtime_cost)
        return problem.replace(capacity=regular, max_overtime=problem.max_overtime + room, overtime_cost=price)

    def used(self, levers: Collection[Lever], result: Result) -> list[Change]:
        """The changes that a plan for `pulled` needs."""
        changes: list[Change] = []
        problem, overtime = self._problem, result.evaluation.overtime
        beyond = (overtime[: len(problem.resources)] - problem.max_overtime).clip(0)
        for lever in (lever for lever in _OWN_HOURS if lever in levers):
            hours = np.minimum(beyond, self._hours[lever])
            beyond -= hours
            changes += self._bought(lever, np.ceil(hours - 1e-7).clip(0))
        if kinds.Subcontract in levers:
            hours = np.zeros(beyond.shape)
            for resource, period in np.argwhere(self._hours[kinds.Subcontract]).tolist():
                provider = self._subcontract(resource, period, 0).provider
                hours[resource, period] = overtime[result.problem.resources.index(provider), period]
            changes += self._bought(kinds.Subcontract, np.ceil(hours - 1e-7).clip(0))
        if kinds.ExpediteReceipt in levers:
            changes += self._expedited(result)
        lots = plan_by_way(problem, result.plan).lots
        if kinds.LiftFreeze in levers and (abs(lots - self._fixed) > 1e-6 + 1e-9 * self._fixed).any():
            changes += self._whole[kinds.LiftFreeze]
        for lever in (kinds.UseSafetyStock, kinds.ForbidBacklog):
            changes += self._whole[lever] if lever in levers else []
        pulled = [change for lever, whole in self._whole.items() if lever in levers for change in whole]
        return [*changes, *used_of_plant(pulled, problem, result)]

    def _room(self, before: Problem, working: Bools) -> dict[Lever, Floats]:
        """Resource x period: the most hours of each lever. Where overtime has no limit, hours are not what lacks."""
        problem, limited = self._problem, np.isfinite(self._problem.max_overtime)
        useful = np.outer(working, np.arange(len(problem.periods)) < self._last)
        regular = problem.capacity * (useful & limited)
        shifts = np.maximum(regular * SHIFT_SHARE // SHIFT_HOURS, regular > 0)
        had = dict(zip(before.resources, before.capacity + np.nan_to_num(before.max_overtime, posinf=0), strict=True))
        lost = np.reshape([had.get(name, np.zeros(len(problem.periods))) for name in problem.resources], regular.shape)
        lost = np.where(limited & (problem.capacity == 0) & (problem.max_overtime == 0), lost, 0)
        return {
            kinds.LimitOvertime: np.ceil(regular * OVERTIME_SHARE),
            kinds.AddShift: shifts * SHIFT_HOURS,
            kinds.Subcontract: np.ceil(lost),
        }

    def _bought(self, lever: Lever, hours: Floats) -> Iterator[Change]:
        problem = self._problem
        for resource in np.flatnonzero(hours.any(1)).tolist():
            name, row = problem.resources[resource], hours[resource]
            if lever is kinds.LimitOvertime:
                limit = (problem.max_overtime[resource] + row)[row > 0].max()
                yield kinds.LimitOvertime(name, limit, _named(problem.periods, row > 0))
            elif lever is kinds.AddShift:
                row = np.ceil(row / SHIFT_HOURS) * SHIFT_HOURS
                for size in np.unique(row[row > 0]):
                    cost = size * shift_rates(problem)[resource]
                    yield kinds.AddShift(name, size, _named(problem.periods, row == size), cost)
            else:
                yield from (self._subcontract(resource, period, row[period]) for period in np.flatnonzero(row).tolist())

    def _subcontract(self, resource: int, period: int, hours: float) -> kinds.Subcontract:
        """A crew has no lots to send away, so it gets hired hands."""
        problem, cost = self._problem, hours * self._problem.overtime_cost[resource]
        apart = resource not in problem.setup_crew
        return kinds.Subcontract(problem.resources[resource], hours, problem.periods[period], cost, apart)

    def _receipts(self) -> list[tuple[int, int, int]]:
        """Item, due period and earliest period of each receipt that could still be of use, in time order by item."""
        cells = np.argwhere((self._problem.receipts > 0) & self._needed[:, None]).tolist()
        moves = [(item, due, max(0, due - EXPEDITED_PERIODS)) for item, due in cells]
        return [(item, due, first) for item, due, first in moves if first < min(due, self._last)]

    def _expedited(self, result: Result) -> list[Change]:
        """Each receipt goes back towards its own period for as long as it would only lie in stock."""
        spare = result.evaluation.stock - result.problem.safety_stock[:, None]
        changes = []
        for item, due, period in reversed(self._receipts()):
            size = self._problem.receipts[item, due]
            while period < due and (spare[item, period] >= size or math.isclose(spare[item, period], size)):
                spare[item, period] -= size
                period += 1
            changes += [self._expedite(item, due, period)] if period < due else []
        return changes[::-1]

    def _expedite(self, item: int, due: int, period: int) -> Change:
        periods = self._problem.periods
        return kinds.ExpediteReceipt(self._problem.items[item], periods[due], periods[period])


def _working_on(problem: Problem, items: Bools) -> Bools:
    """The resources of any way to make the items, and their crews."""
    rows = instance_of(problem)
    lines = rows.uses[:, items[rows.product]].sum(1) > 0
    return lines | np.isin(np.arange(len(lines)), problem.setup_crew[lines])


def _with_components(problem: Problem, items: Bools) -> Bools:
    needed = items.copy()
    for parent in problem.parents_first:
        for component in problem.below[parent]:
            needed[component] |= needed[parent]
    return needed


def _named(names: Sequence[str], chosen: Bools) -> tuple[str, ...]:
    return tuple(names[place] for place in np.flatnonzero(chosen).tolist())
