"""Makes an item sooner on paper, components and all, and notes every rule that this would break.

No other item gets less or gets it later. So with those rules lifted there is a plan that does better: that is what
makes them a cause.
"""

from collections import defaultdict

import numpy as np

from lotwise.reports.reasons.causes import Limit, merged
from lotwise.reports.reasons.headroom import Headroom, hold_on, unsteady
from solver.model.models import has_small_buckets
from solver.model.problem import Floats
from solver.rules.lot_sizes import lot_size

_TRACE = 1e-8


class Trial:
    """`limits` are the rules in the way, and `steadiness` the changes from the current plan that it would add."""

    def __init__(self, room: Headroom) -> None:
        self._room, self._problem = room, room.result.problem
        self._broken: list[Limit] = []
        self._hours: defaultdict[tuple[int, int], float] = defaultdict(float)
        self._users: dict[tuple[int, int], tuple[int, int, float]] = {}  # a cell's last item, latest start and amount
        self._changed_over: set[tuple[int, int]] = set()
        self._drawn: dict[int, Floats] = {}  # by component: how much more its parents have taken by each period
        self.steadiness: list[Limit] = []

    @classmethod
    def of_more(cls, room: Headroom, item: int, wanted: Floats) -> "Trial":
        """Has `wanted` more of the item by each period."""
        trial = cls(room)
        trial._run(item, np.where(wanted > 0, wanted, -room.spare[item]), room.result.plan.lots[item].copy())
        return trial

    @classmethod
    def of_earlier(cls, room: Headroom, item: int, period: int, amount: float) -> "Trial":
        """Starts at least `amount` of a lot in an earlier period."""
        trial, problem, lots = cls(room), room.result.problem, room.result.plan.lots[item].copy()
        moved = lots[period] - lot_size(problem, item, lots[period] - amount, up=False)
        lots[period] -= moved
        trial._broken += hold_on(problem, item, period)
        trial._add(item, lots, period - 1, moved)
        trial._run(item, np.zeros(len(lots)), lots)
        return trial

    @property
    def limits(self) -> tuple[Limit, ...]:
        full = []
        for (resource, period), (item, latest, amount) in self._users.items():
            if (hours := self._hours[resource, period]) > self._room.free[resource, period] + _TRACE:
                missing = self._room.missing_component(item, latest, amount)
                full.append(Limit("resource", item, (period,), resource, float(hours), missing))
        return merged([*self._broken, *full])

    def _run(self, item: int, gap: Floats, lots: Floats) -> None:
        self._cover(item, gap, lots)
        while self._drawn:
            item = min(self._drawn, key=lambda at: self._problem.level[at])  # after all of its parents
            gap = self._drawn.pop(item) - self._room.spare[item]
            if gap.max() > _TRACE:
                self._cover(item, gap, self._room.result.plan.lots[item].copy())

    def _cover(self, item: int, gap: Floats, lots: Floats) -> None:
        """Adds to `lots` until nothing is lacking in any period, and takes from later lots what has come sooner."""
        problem, planned = self._problem, self._room.result.plan.lots[item]
        lead, first = int(problem.lead_time[item]), len(lots)
        while (lacking := np.flatnonzero(gap > _TRACE)).size:
            due = int(lacking[0])
            if due < lead:
                self._broken.append(Limit("lead time", item, (due,)))
                made = lots.cumsum()
                gap, lead = gap - made + np.append(np.zeros(lead), made)[: len(made)], 0
                continue
            start, size = self._add(item, lots, due - lead, gap[due])
            gap[start + lead :] -= size
            first = min(first, start)
        for later in range(first + 1, len(lots) - lead):
            surplus = min((lots - planned).sum(), -gap[later + lead :].max()) if lots[later] else 0
            if surplus > _TRACE and not hold_on(problem, item, later):
                less = lots[later] - lot_size(problem, item, lots[later] - surplus, up=True)
                lots[later] -= less
                gap[later + lead :] += less
        self._book(item, lots)

    def _add(self, item: int, lots: Floats, latest: int, amount: float) -> tuple[int, float]:
        room = self._room
        start = room.easiest_start(item, latest, amount)
        size = max(lot_size(self._problem, item, lots[start] + amount, up=True) - lots[start], amount)
        lots[start] += size
        self._broken += hold_on(self._problem, item, start)
        for resource in {*room.route(item), *room.setup_hours(item, start)}:
            self._users[resource, start] = item, latest, amount
        return start, size

    def _book(self, item: int, lots: Floats) -> None:
        room, problem = self._room, self._problem
        more = lots - room.result.plan.lots[item]
        changed = np.flatnonzero(more).tolist()
        self.steadiness += unsteady(room.result, item, {period: lots[period] for period in changed})
        for period in changed:
            setups = room.setup_hours(item, period)
            for resource, hours in setups.items():
                self._hours[resource, period] += hours
            for resource in room.route(item):
                self._hours[resource, period] += more[period] * problem.unit_time[resource, item]
                if setups and (room.engaged[resource, period] or (resource, period) in self._changed_over):
                    self._broken.append(Limit("changeover", item, (period,), resource))
                if setups and has_small_buckets(room.result.model):
                    self._changed_over.add((resource, period))
        for component, quantity in problem.components_of[item]:
            self._drawn[component] = self._drawn.get(component, 0) + quantity * more.cumsum()
