"""Makes an item sooner on paper, components and all, and notes every rule that this would break.

No other item gets less or gets it later. So with those rules lifted there is a plan that does better: that is what
makes them a cause.
"""

from collections import defaultdict

import numpy as np

from lotwise.reports.reasons.causes import Limit, merged
from lotwise.reports.reasons.headroom import Headroom, hold_on, unsteady
from solver.model.batches import repeats_of
from solver.model.flows import needs_of
from solver.model.models import has_small_buckets
from solver.model.problem import Floats
from solver.rules.lot_sizes import lot_size

_TRACE = 1e-8
_Lots = dict[int, Floats]  # of one item, by way


class Trial:
    """`limits` are the rules in the way, and `steadiness` the changes from the current plan that it would add."""

    def __init__(self, room: Headroom) -> None:
        self._room, self._problem = room, room.result.problem
        self._broken: list[Limit] = []
        self._hours: defaultdict[tuple[int, int], float] = defaultdict(float)
        self._users: dict[tuple[int, int], tuple[int, int, float]] = {}  # a cell's last way, latest start and amount
        self._changed_over: set[tuple[int, int]] = set()
        self._drawn: dict[int, Floats] = {}  # by component: how much more its parents have taken by each period
        self._space = np.zeros(room.space.shape)  # what it takes more of each store
        self.steadiness: list[Limit] = []

    @classmethod
    def of_more(cls, room: Headroom, item: int, wanted: Floats) -> "Trial":
        """Has `wanted` more of the item by each period."""
        trial = cls(room)
        trial._run(item, np.where(wanted > 0, wanted, -room.spare[item]), trial._planned(item))
        return trial

    @classmethod
    def of_earlier(cls, room: Headroom, way: int, period: int, amount: float) -> "Trial":
        """Starts at least `amount` of a lot in an earlier period."""
        trial, problem, item = cls(room), room.result.problem, int(room.result.problem.product[way])
        lots = trial._planned(item)
        rest = lot_size(problem, way, lots[way][period] - amount, up=False)
        moved = lots[way][period] - rest * (room.allowed(way, period, rest) <= rest + _TRACE)
        lots[way][period] -= moved
        trial._broken += hold_on(problem, way, period)
        trial._add(way, lots[way], period - 1, moved)
        trial._run(item, np.zeros(len(problem.periods)), lots)
        return trial

    @property
    def limits(self) -> tuple[Limit, ...]:
        full, room = [], self._room
        for (resource, period), (way, latest, amount) in self._users.items():
            if (hours := self._hours[resource, period]) > room.free[resource, period] + _TRACE:
                elsewhere = room.missing_component(way, latest, amount), room.unkept(way, latest, amount)
                item = int(self._problem.product[way])
                full.append(Limit("resource", item, (period,), resource, float(hours), *elsewhere))
        return merged([*self._broken, *full])

    def _planned(self, item: int) -> _Lots:
        return {way: self._room.result.plan.lots[way].copy() for way in self._room.ways[item]}

    def _run(self, item: int, gap: Floats, lots: _Lots) -> None:
        self._cover(item, gap, lots, np.zeros(len(gap)))
        while self._drawn:
            item = min(self._drawn, key=lambda at: self._problem.level[at])  # after all of its parents
            drawn = self._drawn.pop(item)
            if (gap := drawn - self._room.spare[item]).max() > _TRACE:
                self._cover(item, gap, self._planned(item), drawn)

    def _cover(self, item: int, gap: Floats, lots: _Lots, drawn: Floats) -> None:
        """Adds to `lots` until nothing is lacking in any period, and takes from later lots what has come sooner."""
        leads, first = {way: int(self._problem.lead_time[way]) for way in lots}, len(gap)
        while (lacking := np.flatnonzero(gap > _TRACE)).size:
            due = int(lacking[0])
            way = self._room.easiest_way(item, due, gap[due])[1] if len(lots) > 1 else item
            if due < leads[way]:
                self._broken.append(Limit("lead time", item, (due,)))
                made = lots[way].cumsum()
                gap, leads[way] = gap - made + _delayed(made, leads[way]), 0
                continue
            start, size = self._add(way, lots[way], due - leads[way], gap[due])
            gap[start + leads[way] :] -= size
            first = min(first, start + leads[way])
        for arrival in range(first + 1, len(gap)):
            for way in (way for way in lots if arrival >= leads[way] and lots[way][arrival - leads[way]]):
                gap[arrival:] += self._cut(way, lots, arrival - leads[way], -gap[arrival:].max())
        planned = self._room.result.plan.lots
        for way, own in lots.items():
            self._book(way, own)
        self._keep(item, gap, sum(_delayed((lots[way] - planned[way]).cumsum(), leads[way]) for way in lots), drawn)

    def _add(self, way: int, lots: Floats, latest: int, amount: float) -> tuple[int, float]:
        room = self._room
        start = room.easiest_start(way, latest, amount)
        size = max(room.allowed(way, start, lots[start] + amount) - lots[start], amount)
        lots[start] += size
        self._broken += hold_on(self._problem, way, start)
        cells = [
            (resource, start)
            for resource in {
                *room.route(way),
                *room.setup_hours(way, start),
                *np.flatnonzero(repeats_of(self._problem).hours[:, way]).tolist(),
            }
        ]
        self._users |= dict.fromkeys([*cells, *room.setup(way, start).later_hours], (way, latest, amount))
        return start, size

    def _cut(self, way: int, lots: _Lots, period: int, unneeded: float) -> float:
        """Makes a lot smaller by no more than was added before, and returns by how much."""
        planned, size = self._room.result.plan.lots, lots[way][period]
        surplus = min(sum((own - planned[each]).sum() for each, own in lots.items()), unneeded)
        if surplus > _TRACE and not hold_on(self._problem, way, period):
            lots[way][period] = self._room.allowed(way, period, size - surplus)
        return size - lots[way][period]

    def _book(self, way: int, lots: Floats) -> None:
        room, problem = self._room, self._problem
        more = lots - room.result.plan.lots[way]
        changed = np.flatnonzero(more).tolist()
        self.steadiness += unsteady(room.result, way, {period: lots[period] for period in changed})
        for period in changed:
            setups, later, _ = room.setup(way, period)
            for cell, hours in [*(((resource, period), each) for resource, each in setups.items()), *later.items()]:
                self._hours[cell] += hours
            for resource in room.loaded(way):
                self._hours[resource, period] += room.more_hours(resource, way, period, more[period])
                if setups and has_small_buckets(room.result.model) and problem.holds[resource, way]:
                    self._change_over(way, resource, period)
        for (component, now), (_, was) in zip(
            *(needs_of(problem, way, each) for each in (lots, room.result.plan.lots[way])), strict=True
        ):
            self._drawn[component] = self._drawn.get(component, 0) + (now - was).cumsum()

    def _change_over(self, way: int, resource: int, period: int) -> None:
        if self._room.engaged[resource, period] or (resource, period) in self._changed_over:
            self._broken.append(Limit("changeover", int(self._problem.product[way]), (period,), resource))
        self._changed_over.add((resource, period))

    def _keep(self, item: int, gap: Floats, arrived: Floats | int, drawn: Floats) -> None:
        """Notes where the added stock would expire before it is used, or would not fit its store."""
        room, problem = self._room, self._problem
        left = arrived - drawn
        stock = left - left.clip(0, room.result.evaluation.late[item])
        if np.isfinite(life := problem.shelf_life[item]):
            fresh = room.freshness[item] + arrived - _delayed(left + drawn, int(min(life, len(gap))))
            expired = np.maximum.accumulate((stock - fresh).clip(0))
            if (lost := (expired > _TRACE) & (gap + expired > _TRACE)).any():
                self._broken.append(Limit("shelf life", item, (int(lost.argmax()),)))
        if (store := problem.store[item]) >= 0:
            self._space[store] += stock * problem.space[item]
            if (full := (stock > _TRACE) & (self._space[store] > room.space[store] + _TRACE)).any():
                self._broken.append(Limit("store", item, tuple(np.flatnonzero(full).tolist())))


def _delayed(amounts: Floats, periods: int) -> Floats:
    return np.append(np.zeros(periods), amounts)[: len(amounts)]
