"""What a plan leaves free, and in which period one more lot of an item would meet the least resistance.

Lots are named by their way, and limits by its item.
"""

import math
from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from lotwise.reports.reasons.causes import Kind, Limit
from lotwise.reports.shop.running_order import Slot, slots
from lotwise.reports.shop.ways import in_rows, ways_of
from solver.model.batches import in_batches, lot_hours
from solver.model.changeovers import changeover, changeovers_of
from solver.model.current import frozen_cells
from solver.model.flows import batch_counts, lines_in, time_of
from solver.model.models import has_capacity, has_small_buckets
from solver.model.problem import Bools, Instance, per_problem
from solver.model.result import Result, Solution
from solver.rules.changes import lot_charges
from solver.rules.lot_sizes import lot_size
from solver.rules.shop.shelf_life import fresh_stock

# Of several ways, the one that a planner can open most easily is named.
_RESISTANCE = {"resource": 1.0, "changeover": 2.0, "freeze": 2.0, "lock": 2.0, "lead time": 8.0}
_RESISTANCE |= {"store": 1.5, "shelf life": 4.0}


def hold_on(problem: Instance, way: int, period: int) -> list[Limit]:
    """The freeze or the lock that fixes a lot. A period in which every item is locked counts as frozen."""
    (frozen, locked), item = _held(problem), int(problem.product[way])
    if frozen[way, period]:
        return [Limit("freeze", item, (period,))]
    return [Limit("lock", item, (period,))] if locked[way, period] else []


def unsteady(result: Solution, way: int, lots: dict[int, float]) -> list[Limit]:
    """Keeping the current plan steady, where giving the way these lots would add to the charge for changes."""
    (least, charge), item = lot_charges(result.problem), int(result.problem.product[way])
    planned = result.plan.lots[ways_of(result.problem)[item]].sum(0)
    others = planned - result.plan.lots[way]
    more = {
        at: charge[item, at] * (int(others[at] + size > least[item, at]) - int(planned[at] > least[item, at]))
        for at, size in lots.items()
    }
    dearer = tuple(sorted(at for at in more if more[at] > 0))
    return [Limit("steady", item, dearer)] if sum(more.values()) > 0 else []


@per_problem
def _held(problem: Instance) -> tuple[Bools, Bools]:
    locked = ~np.isnan(problem.locked_lots)
    return frozen_cells(problem) | (locked.all(0) & (len(problem.items) > 1)), locked


class Setup(NamedTuple):
    """What one more setup takes."""

    hours: dict[int, float]  # by resource
    later_hours: dict[tuple[int, int], float]  # by resource and period, where it alters a later changeover
    cost: float


class Headroom:
    """The hours, the stock and the space that are to spare, with nothing in the plan moved."""

    def __init__(self, result: Solution, with_overtime: bool, keep_safety: bool) -> None:
        self.result, self.with_overtime = result, with_overtime
        problem, plan, evaluation = result.problem, result.plan, result.evaluation
        self.ways = ways_of(problem)
        self.free = (problem.capacity + (problem.max_overtime if with_overtime else 0) - evaluation.load).clip(0)
        self.spare = (evaluation.stock - problem.safety_stock[:, None] * keep_safety).clip(0)
        self.space = (problem.store_capacity[:, None] - evaluation.stored).clip(0)
        self.freshness = (fresh_stock(problem, evaluation.arrivals) - evaluation.stock).clip(0)
        self._keeps_freely = ((problem.store < 0) & np.isinf(problem.shelf_life))[problem.product].tolist()
        self._ready = plan.setup | plan.carried
        self._carried_on = np.pad(plan.carried[:, 1:], ((0, 0), (0, 1)))
        self._through = plan.carried & self._carried_on & ~plan.setup
        self.engaged = np.zeros(problem.capacity.shape, bool)  # where no further changeover is allowed
        if has_small_buckets(result.model):
            taken = time_of(problem.holds, plan.setup | self._carried_on) + problem.outside_setups
            self.engaged = taken > 0
        self._easiest, self._resistance = cache(self._find_easiest), cache(self._find_resistance)
        self._interrupted, self.setup = cache(self._find_interrupted), cache(self._find_setup)
        self.loaded = cache(self._find_loaded)

    def route(self, way: int) -> list[int]:
        return self.result.problem.resources_of[way] if has_capacity(self.result.model) else []

    def needs_setup(self, way: int, period: int) -> bool:
        return not self._ready[way, period]

    def interrupted(self, way: int, period: int) -> set[int]:
        """The ways whose setup is carried through the period, and would be lost by setting this one up."""
        return {other for resource in self.route(way) for other in self._interrupted(resource, period)}

    def setup_hours(self, way: int, period: int) -> dict[int, float]:
        """By resource, what a new setup takes, with that of an item whose carried setup it would interrupt."""
        return self.setup(way, period).hours

    def more_hours(self, resource: int, way: int, period: int, size: float) -> float:
        """What the way's lot takes of the resource if it grows by `size`, or gives back, without a first setup."""
        problem = self.result.problem
        if not in_batches(problem)[way]:
            return size * float(problem.unit_time[resource, way])
        lots = self.result.plan.lots[way, period] + np.array([0, size])
        return float(np.diff(lot_hours(problem, resource, way, lots))[0])

    def allowed(self, way: int, period: int, size: float) -> float:
        """The smallest lot of at least that size which the lot rules allow."""
        least = 0 if self.result.plan.carried[way, period] else self.result.problem.min_after_setup[way]
        return lot_size(self.result.problem, way, max(size, least), up=True)

    def easiest_start(self, way: int, latest: int, amount: float) -> int:
        """The period up to `latest` in which `amount` more meets the least resistance; the latest of equals."""
        return self._easiest(way, latest, _coarse(amount))[1]

    def easiest_way(self, item: int, due: int, amount: float) -> tuple[float, int]:
        """The least resistance to having `amount` more by then, and its way. If all are too slow, the quickest."""
        lead, ways = self.result.problem.lead_time, self.ways[item]
        found = [
            (self._easiest(way, int(due - lead[way]), _coarse(amount))[0], way) for way in ways if lead[way] <= due
        ]
        return min(found) if found else (_RESISTANCE["lead time"], min(ways, key=lambda way: lead[way]))

    def has_room(self, way: int, start: int, amount: float) -> bool:
        return not self._own_resistance(way, start, self._step(way, start, amount))

    def missing_component(self, way: int, latest: int, amount: float) -> int:
        """A component that is lacking in a period up to `latest` in which nothing else stops the item, or -1."""
        for start in range(latest, -1, -1):
            if self.has_room(way, start, amount):
                size = self._step(way, start, amount)
                return next((component for component, more in self._of_components(way, start, size) if more), -1)
        return -1

    def unkept(self, way: int, latest: int, amount: float) -> Kind | None:
        """Why `amount` could not wait, if it were made in the last period up to `latest` that has room."""
        starts = (start for start in range(latest, -1, -1) if self.has_room(way, start, amount))
        return next(iter(self._against_keeping(way, next(starts, latest), latest, amount)), None)

    def _find_loaded(self, way: int) -> list[int]:
        """The way's resources and their crews."""
        crews = self.result.problem.setup_crew[self.route(way)].tolist()
        return [resource for resource in dict.fromkeys([*self.route(way), *crews]) if resource >= 0]

    def _find_setup(self, way: int, period: int) -> Setup:
        if not self.needs_setup(way, period):
            return Setup({}, {}, 0.0)
        problem, cost = self.result.problem, float(self.result.problem.setup_cost[way])
        hours, later = defaultdict[int, float](float), defaultdict[tuple[int, int], float](float)
        for each in {way} | self.interrupted(way, period):
            for resource in self.route(each):
                slot = self._slot(resource, period, each, way)
                cost += slot.cost
                for loaded in {resource, int(problem.setup_crew[resource])} - {-1}:
                    hours[loaded] += slot.hours
                    if slot.later_hours > 0:
                        later[loaded, slot.later] += slot.later_hours
        return Setup(dict(hours), dict(later), cost)

    def _slot(self, resource: int, period: int, way: int, new: int) -> Slot:
        """The quickest place for the setup of `new`, or the repeated setup of a way that it interrupts."""
        problem = self.result.problem
        hours, cost = problem.setup_time[resource, way], 0.0
        if changeovers_of(problem).sequenced[resource]:
            if way == new:
                return min(slots(self.result, resource, period, way), key=lambda at: at.hours + max(at.later_hours, 0))
            before = problem.product[new if problem.uses[resource, new] else way]
            hours, cost = map(float, changeover(problem, resource, before, np.array(way)))
        return Slot(float(hours), 0.0, cost, 0, -1, period)

    def _find_interrupted(self, resource: int, period: int) -> list[int]:
        return np.flatnonzero(self._through[:, period] & self.result.problem.holds[resource]).tolist()

    def _find_easiest(self, way: int, latest: int, amount: float) -> tuple[float, int]:
        best = math.inf, latest
        for start in range(latest, -1, -1):
            waiting = sum(_RESISTANCE[kind] for kind in self._against_keeping(way, start, latest, amount))
            if waiting >= best[0]:
                break
            best = min(best, (waiting + self._resistance(way, start, amount), start), key=lambda pair: pair[0])
        return best

    def _against_keeping(self, way: int, start: int, latest: int, amount: float) -> list[Kind]:
        """What stands against making `amount` in `start`, and keeping it until a lot of `latest` would arrive."""
        if self._keeps_freely[way]:
            return []
        problem, kinds = self.result.problem, list[Kind]()
        item, lead = problem.product[way], problem.lead_time[way]
        life, store, end = problem.shelf_life[item], problem.store[item], latest + lead
        if start + life < latest and self.freshness[item, int(start + lead + life) : end].min(initial=np.inf) < amount:
            kinds.append("shelf life")
        if store >= 0 and self.space[store, start + lead : end].min(initial=np.inf) < amount * problem.space[item]:
            kinds.append("store")
        return kinds

    def _find_resistance(self, way: int, start: int, amount: float) -> float:
        size = self._step(way, start, amount)
        return self._own_resistance(way, start, size) + sum(more for _, more in self._of_components(way, start, size))

    def _step(self, way: int, start: int, amount: float) -> float:
        lot = float(self.result.plan.lots[way, start])
        return self.allowed(way, start, lot + amount) - lot

    def _own_resistance(self, way: int, start: int, size: float) -> float:
        problem, (setups, later, _) = self.result.problem, self.setup(way, start)
        total = sum(_RESISTANCE[limit.kind] for limit in hold_on(problem, way, start))
        total += sum(_RESISTANCE["resource"] for cell, hours in later.items() if hours > self.free[cell] + 1e-9)
        for resource in self.loaded(way):
            if (
                self.more_hours(resource, way, start, size) + setups.get(resource, 0)
                > self.free[resource, start] + 1e-9
            ):
                total += _RESISTANCE["resource"]
            if setups and self.engaged[resource, start] and problem.holds[resource, way]:
                total += _RESISTANCE["changeover"]
        return total

    def _of_components(self, way: int, start: int, size: float) -> list[tuple[int, float]]:
        """Each component's resistance. Its stock is needed only until the way's next lot, which can be smaller."""
        problem, found = self.result.problem, []
        if not problem.below[way]:
            return []
        later = self.result.plan.lots[way, start + 1 :].tolist()
        until = next((at for at, lot in enumerate(later, start + 1) if lot >= size), None)
        lot = self.result.plan.lots[way, start]
        batches = (
            float(batch_counts(problem, lot + size, way) - batch_counts(problem, lot, way))
            if in_batches(problem)[way]
            else 0
        )
        for component, per_unit, per_batch in lines_in(problem, way, start):
            need, spare = size * per_unit + batches * per_batch, self.spare[component, start:until].tolist()
            if min(spare) < need:
                due = next(at for at, has in enumerate(spare, start) if has < need)
                found.append((component, self.easiest_way(component, due, need - min(spare))[0]))
        return found


@lru_cache(6)
def headroom_of(result: Result, with_overtime: bool, keep_safety: bool) -> Headroom:
    """Kept, since what it has worked out for one question serves the next."""
    return Headroom(in_rows(result), with_overtime, keep_safety)


def _coarse(amount: float) -> float:
    """Rounded down to a power of 8, so that questions about similar amounts share their answers."""
    return 8.0 ** math.floor(math.log(max(amount, 1e-7), 8) + 1e-9)
