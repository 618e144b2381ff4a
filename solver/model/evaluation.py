"""What a plan comes to: stock, load, lateness, cost and broken rules."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple, Self

import numpy as np

from solver.model.problem import Floats
from solver.model.records import STEP, Records, records


class _FirstParts(NamedTuple):
    total: float
    setup: float
    holding: float
    overtime: float
    backlog: float


COST_PARTS = (*_FirstParts._fields[1:], "production", "disposal")


class Cost(_FirstParts):
    """It unpacks into five figures, as scripts expect. The parts that only shop rules have are had by name."""

    production: float  # the extra costs of alternatives
    disposal: float

    def __new__(cls, *first: float, production: float = 0.0, disposal: float = 0.0, **named: float) -> Self:
        cost = super().__new__(cls, *first, **named)
        cost.production, cost.disposal = production, disposal
        return cost

    def _asdict(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("total", *COST_PARTS)}

    def _replace(self, **parts: float) -> Self:
        return type(self)(**self._asdict() | parts)


class Violation(NamedTuple):
    """A broken rule: `message` names the first of its `places`."""

    message: str
    places: int
    of_capacity: bool


class Timetable(NamedTuple):
    """When everything happens, by the rows of the instance. Within a period, a resource's runs are in their order."""

    runs: Records
    movements: Records
    starts: Floats  # way x period: when each lot begins to take components, or nan
    arrives: Floats  # and when all of it is there
    overtime: Floats  # resource x period

    def running_order(self) -> Records:
        """The lots by their starts, in one order that agrees with every resource's as far as those agree."""
        runs = self.runs[(self.runs["order"] < 0) & (self.runs["batch"] == 0)]
        times = {(period, way): self.starts[way, period] for way, period in np.argwhere(self.starts >= 0).tolist()}
        times |= {(period, way): time for period, way, time in runs[["period", "way", "start"]][::-1].tolist()}
        later, waiting, last = defaultdict(list), Counter[tuple[int, int]](), dict[tuple[int, int], tuple[int, int]]()
        for resource, period, way in runs[["resource", "period", "way"]].tolist():
            if (resource, period) in last:
                later[last[resource, period]].append((period, way))
                waiting[period, way] += 1
            last[resource, period] = period, way
        # One that waits is only taken once no other of its period is left, which takes opposite orders.
        due = sorted((cell[0], waiting[cell] > 0, time, cell) for cell, time in times.items())
        order: dict[tuple[int, int], None] = {}
        while due:
            if (cell := heappop(due)[-1]) not in order:
                order[cell] = None
                for other in later[cell]:
                    waiting[other] -= 1
                    heappush(due, (other[0], waiting[other] > 0, times[other], other))
        return records(STEP, period=[period for period, _ in order], way=[way for _, way in order])


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Arrays are item x period or resource x period."""

    arrivals: Floats  # lots by the period in which they arrive, without receipts
    usage: Floats  # consumed by parents
    delivered: Floats
    stock: Floats  # closing
    late: Floats  # demand still open at the period's end
    short: Floats  # the part of `late` that counts as shortage
    below_safety: Floats
    run_time: Floats
    setup_time: Floats
    above_capacity: Floats  # the hours beyond the regular ones, also in a model that charges nothing for them
    overtime: Floats
    cost: Cost
    urgent: tuple[float, ...]  # the lateness of each priority but the lowest, the highest first
    shortage: float
    shortfall: float  # unit-periods below safety stock, and units missed beyond the target fill rates
    violations: tuple[Violation, ...]
    sequence: Records  # the lots of the resources with changeovers in running order, by their rows in the instance
    disposed: Floats
    stored: Floats  # store x period: the space that closing stock takes
    overflow: float
    fill_rates: Floats  # by item, in percent; nan where there is no forecast error or no demand
    beyond_target: Floats  # by item: the expected misses that its target does not allow
    timetable: Timetable | None
    late_daily: Floats  # item x day: demand still open at the day's end. Without a timetable there are no days.
    days_late: tuple[float, ...]  # the sum of that for each priority but the lowest, and then for all
    changes: int = 0  # from the current plan
    change_charge: float = 0.0  # what the search counts for them; it is in no cost
    off_day: int = 0  # the locked lots that start after their day

    def __getstate__(self) -> dict[str, object]:
        """A copy, since a search on another thread may be adding to what is cached."""
        return vars(self).copy()

    @property
    def load(self) -> Floats:
        return self.run_time + self.setup_time

    @cached_property
    def running_order(self) -> Records:
        """That of the timetable, or else the `sequence`."""
        return self.timetable.running_order() if self.timetable else self.sequence

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def leading(self) -> tuple[float, ...]:
        """The goals that come before shortage: overflow if there are stores, then the higher priorities."""
        return (self.overflow, *self.urgent) if len(self.stored) else self.urgent

    @property
    def service(self) -> tuple[float, ...]:
        """The goals that come before cost, in their order."""
        return *self.leading, self.shortage, self.shortfall

    @property
    def objective(self) -> float:
        """The last goal: cost, and the charge for changes."""
        return self.cost.total + self.change_charge

    @property
    def rank(self) -> tuple[float, ...]:
        return *self.service, self.objective

    @property
    def shortage_limit(self) -> float:
        """The most shortage that a better plan can have."""
        return math.inf if any(self.leading) else self.shortage

    def service_beside(self, other: Evaluation) -> tuple[float, ...]:
        """Where both plans have a timetable, their days late come right after overflow."""
        place, is_timed = bool(len(self.stored)), bool(self.days_late and other.days_late)
        return *self.service[:place], *self.days_late * is_timed, *self.service[place:]

    def beats(self, other: Evaluation) -> bool:
        """Keeping the rules comes first, then locked days, each goal of service, and cost. Rounding noise is a tie."""
        if (self.feasible, self.off_day) != (other.feasible, other.off_day):
            return (self.feasible, -self.off_day) > (other.feasible, -other.off_day)
        for mine, theirs in zip(self.service_beside(other), other.service_beside(self), strict=True):
            if abs(mine - theirs) > 1e-6 + 1e-7 * theirs:
                return mine < theirs
        return self.objective < other.objective - 1e-6 - 1e-10 * other.objective
