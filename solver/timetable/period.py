"""Times one period's lots: each step as early as its resource, its step before and its components allow."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import islice
from typing import Literal, NamedTuple

from solver.model.problem import Floats, Instance
from solver.timetable.calendar import Clock, bounds_of, clocks_of, leads_of, openings_of
from solver.timetable.open_orders import blocks_in, order_arrivals
from solver.timetable.stock import Curve, Movement, Stockroom, covered_from, earliest_flow

Line = tuple[int, float, float]  # an item, and how much of it for each unit and for each batch
Job = tuple[int, int]  # a lot's place in the list, and its step
Span = tuple[float, float, float]  # the readings at which a run starts, begins to make, and ends
# Unless it goes as planned, no lot starts later than it must. One that is yielding also does not wait for long.
Manner = Literal["as planned", "eager", "yielding"]


class Step(NamedTuple):
    """A lot on one resource, or with -1, on none. Times are in hours."""

    resource: int
    setup: float
    repeat: float  # the setup of each further batch
    unit_time: float
    batch_time: float
    rank: tuple[float, ...]  # its place in the resource's order
    turn: float  # and among all steps
    not_before: float


@dataclass
class Lot:
    way: int
    batches: list[float]
    takes: list[Line]
    brings: list[Line]
    is_locked: bool = False
    locked_day: int = -1  # it starts no sooner
    steps: list[Step] = field(default_factory=list)

    def hours(self, step: Step) -> float:
        count = len(self.batches)
        return (
            step.setup + step.repeat * max(count - 1, 0) + step.unit_time * sum(self.batches) + step.batch_time * count
        )


class Period:
    """It is timed when it is made. A lot that does not fit is left out, so that the others show whether they do."""

    def __init__(
        self, problem: Instance, period: int, lots: list[Lot], hours: Floats, opening: list[float],
        due: list[Movement], noise: list[float], manner: Manner,
    ) -> None:  # fmt: skip
        self.problem, self.period, self.lots, self.hours, self._noise = problem, period, lots, hours.tolist(), noise
        self._clocks, self._manner, self._leads = clocks_of(problem), manner, leads_of(problem)
        self._opens, self._closes = int(openings_of(problem)[period]), int(bounds_of(problem)[period + 1])
        self.runs: list[tuple[float, ...]] = []  # as in `records.RUN`
        self.times: dict[int, tuple[float, float]] = {}  # by way: when its lot starts and arrives
        self.fits: dict[int, float] = {}  # by way: the share of a lot that does not fit as a whole
        self.waiting: list[int] = []  # the lots that are left out because they would hold up others
        self.lacking: dict[int, float] = defaultdict(float)  # the hours of each resource that would make it
        self._blocks: dict[int, list[tuple[float, float]]] = defaultdict(list)
        blocks = blocks_in(problem, period, hours)
        for order, resource, quantity, *span in blocks:
            self._blocks[resource].append((span[0], span[2]))
            self._run(int(problem.outside_orders["item"][order]), order, quantity, resource, 0, *span)
        self.movements = list(order_arrivals(problem, period, blocks))
        self._stock = Stockroom(self._clocks, (self._opens, self._closes), opening, [*due, *self.movements])
        self._free: dict[int, float] = defaultdict(lambda: float(period))
        self._reserved: dict[int, float] = defaultdict(float)  # the hours of the setups that are yet to come
        self._ahead: dict[int, float] = defaultdict(float)  # and those of all work
        self._spans: dict[Job, list[Span]] = {}  # of each batch
        self._expected: dict[int, set[int]] = defaultdict(set)  # by item: the lots that may yet bring it in the period
        self._queues: dict[int, deque[Job]] = defaultdict(deque)
        jobs = [(at, place) for at, lot in enumerate(lots) for place in range(len(lot.steps))]
        for job in sorted(jobs, key=lambda job: self._step(job).rank):
            self._queues[(step := self._step(job)).resource].append(job)
            self._reserved[step.resource] += step.setup
            self._ahead[step.resource] += lots[job[0]].hours(step)
            for item, _, _ in () if problem.lead_time[lots[job[0]].way] else lots[job[0]].brings:
                self._expected[item].add(job[0])
        self._work([job for resource, queue in self._queues.items() for job in (queue if resource < 0 else [queue[0]])])

    def _work(self, heads: list[Job]) -> None:
        """The steps at the head of their queues go in turn. One that must wait is tried again once that may be over."""
        due = sorted((self._step(job).turn, job) for job in heads)
        parked: dict[Job, float] = {}
        sleepers: dict[Job, list[Job]] = defaultdict(list)
        while due or parked:
            if due:
                turn, job = heappop(due)
                if job in self._spans or job in parked:
                    continue
                if awaited := self._place(job, is_patient=True):
                    parked[job] = turn
                    sleepers[awaited].append(job)
                    continue
            else:
                job = self._unblock(min(parked, key=parked.__getitem__))
            parked.pop(job, None)
            woken = [each for each in sleepers.pop(job, ()) if parked.pop(each, None) is not None]
            if (resource := self._step(job).resource) >= 0:
                self._queues[resource].remove(job)
                woken += islice(self._queues[resource], 1)
            for each in woken:
                heappush(due, (self._step(each).turn, each))

    def _unblock(self, first: Job) -> Job:
        """Where all wait for each other, what the first waits for goes ahead if it may. Returns the step done."""
        job, tried = first, set()
        while job not in tried and self._may_go(job) and (awaited := self._place(job, is_patient=False)):
            tried.add(job)  # by-products can close a circle
            job = awaited
        if job not in self._spans:
            self.fits[self.lots[(job := first)[0]].way] = 0
            self._place(job, is_patient=False)
        return job

    def _may_go(self, job: Job) -> bool:
        step = self._step(job)
        return step.resource < 0 or self._step(self._queues[step.resource][0]).rank[:-1] == step.rank[:-1]

    def _step(self, job: Job) -> Step:
        return self.lots[job[0]].steps[job[1]]

    def _place(self, job: Job, is_patient: bool) -> Job | None:
        """Returns the step that it must wait for, if any. A patient one also waits for what may come sooner."""
        (at, place), lot, step = job, self.lots[job[0]], self._step(job)
        is_made = bool(lot.batches) and lot.way not in self.fits
        if is_made and place and (at, place - 1) not in self._spans:
            return at, place - 1
        curves, shares = self._components(lot) if is_made and not place else ({}, {})
        if awaited := self._supplier(shares, at):
            return awaited
        if shares:
            self.fits[lot.way], is_made = min(shares.values()), False
        spans = self._spans_of(at, place, curves) if is_made else []
        if (
            is_made
            and is_patient
            and (awaited := self._supplier(curves, at))
            and spans != self._spans_of(at, place, {})
        ):
            return awaited
        self._spans[job] = self._booked(lot, step, spans) if step.resource >= 0 else spans
        if is_made and lot.way not in self.fits:
            self._move(at, place)
        for item, _, _ in lot.brings if place == len(lot.steps) - 1 else ():
            self._expected[item].discard(at)
        return None

    def _supplier(self, items: Iterable[int], but: int) -> Job | None:
        """The last step of another lot that is yet to bring one of them."""
        at = next((lot for item in items for lot in sorted(self._expected[item]) if lot != but), None)
        return None if at is None else (at, len(self.lots[at].steps) - 1)

    def _components(self, lot: Lot) -> tuple[dict[int, Curve], dict[int, float]]:
        """The stock of those that may be short at some time. Of those that stay so, the share of the lot they allow."""
        curves, shares, total = {}, {}, sum(lot.batches)
        for item, per_unit, per_batch in lot.takes:
            need = per_unit * total + per_batch * len(lot.batches) - self._noise[item]
            if need > 0 and not self._stock.is_sure(item, need):
                curves[item] = self._stock.curve(item)
                if (level := curves[item][-1][1]) < need:
                    shares[item] = max(level, 0) / need
        return curves, shares

    def _spans_of(self, at: int, place: int, curves: dict[int, Curve]) -> list[Span]:
        """With no resource, they are times."""
        lot, step, spans, made = self.lots[at], self.lots[at].steps[place], [], 0.0
        keeps_time = self._manner == "as planned" or self._leads.is_bought[lot.way]
        wish = max(self._opens, lot.locked_day, step.not_before if keeps_time else 0)
        if step.resource < 0:
            needs = {item: unit * sum(lot.batches) + batch * len(lot.batches) for item, unit, batch in lot.takes}
            time = max([wish, *(covered_from(each, needs[item] - self._noise[item]) for item, each in curves.items())])
            return [(time, time, time)] * len(lot.batches)
        clock, hours = self._clocks[step.resource], self.hours[step.resource] or 1e-9
        free = max(self._free[step.resource], clock.at(min(wish, self._closes)))
        for count, size in enumerate(lot.batches):
            setup, length = (
                (step.repeat if count else step.setup) / hours,
                (step.unit_time * size + step.batch_time) / hours,
            )
            making = max(free + setup, self._behind(at, place, count, length))
            for item, per_unit, per_batch in lot.takes if curves else ():
                taken, need = per_unit * made + per_batch * count, per_unit * size + per_batch - self._noise[item]
                if item in curves and need > 0:
                    flow = length * self._leads.flows[lot.way]
                    ready = earliest_flow(
                        curves[item], min(taken, curves[item][-1][1] - need - 1e-12 * need), need, clock, flow
                    )
                    making = max(making, ready if ready > making + 1e-10 else making)
            start = self._clear_of_orders(step.resource, making - setup, setup + length)
            spans.append((start, start + setup, free := start + setup + length))
            made += size
        return spans

    def _behind(self, at: int, place: int, batch: int, length: float) -> float:
        """The reading from which a step never gets ahead of the one before."""
        if not place:
            return -math.inf
        other, own = (self._clocks[step.resource] for step in self.lots[at].steps[place - 1 : place + 1])
        _, making, end = self._spans[at, place - 1][batch]
        begins, ends = self._times(other, making, end)
        days = range(math.floor(begins) + 1, math.ceil(ends))
        shares = [(begins, 0.0), *((day, (other.at(day) - making) / (end - making)) for day in days), (ends, 1.0)]
        return max(own.at(time) - length * share for time, share in shares)

    def _clear_of_orders(self, resource: int, start: float, length: float) -> float:
        for first, last in self._blocks.get(resource, ()):
            if start < last and start + length > first + 1e-9:
                start = last
        return start

    def _booked(self, lot: Lot, step: Step, spans: list[Span]) -> list[Span]:
        """Of a lot that does not fit, only the setup stays, since the next changeover depends on it."""
        resource, hours = step.resource, self.hours[step.resource] or 1e-9
        self._reserved[resource] -= step.setup
        self._ahead[resource] -= lot.hours(step)
        limit = self.period + 1 - (self._reserved[resource] - 2e-6) / hours + 2e-7
        is_after_hours = bool(spans and lot.takes) and spans[-1][1] > self.period + 1 - 1e-9  # it waits for a day off
        if spans and (spans[-1][2] > limit or is_after_hours):
            shares = ((limit - making) / (end - making) if end > making else end < limit for _, making, end in spans)
            fitting = sum(
                size * min(max(share, 0), 1) * (share >= 1 or not step.batch_time)
                for size, share in zip(lot.batches, shares, strict=True)
            )
            self.fits[lot.way] = min(fitting / sum(lot.batches), 1 - 1e-6)
            for each in lot.steps[: lot.steps.index(step) + 1]:
                self.lacking[each.resource] += max(spans[-1][2] - limit, 0) * self.hours[each.resource]
        elif spans and self._holds_up_others(lot, step, spans):
            self.fits[lot.way] = 0
            self.waiting.append(lot.way)
        if is_empty := not spans or lot.way in self.fits:
            start = self._clear_of_orders(resource, self._free[resource], step.setup / hours)
            if (end := start + step.setup / hours) > limit:
                self.fits[lot.way], self.lacking[resource] = 0, self.lacking[resource] + (end - limit) * hours
            spans = [(start, end, end)]
        for batch, (size, span) in enumerate(zip([0.0] if is_empty else lot.batches, spans, strict=True)):
            self._run(lot.way, -1, size, resource, batch, *span)
        self._free[resource] = spans[-1][2]
        return spans

    def _holds_up_others(self, lot: Lot, step: Step, spans: list[Span]) -> bool:
        """Whether the lot's wait for components would push more hours out of the period than it takes itself."""
        if self._manner != "yielding" or step is not lot.steps[0] or lot.is_locked:
            return False
        hours, own = self.hours[step.resource], lot.hours(step)
        idle = (spans[-1][2] - self._free[step.resource]) * hours - own
        return min(idle, self._ahead[step.resource] - (self.period + 1 - spans[-1][2]) * hours) > own / 2

    def _run(self, way: int, order: int, quantity: float, resource: int, batch: int, *span: float) -> None:
        clock = self._clocks[resource]
        making, end = self._times(clock, span[1], span[2])
        start = self._times(clock, span[0], span[2])[0]
        self.runs.append((way, self.period, order, quantity, resource, batch, start, making, end))

    def _times(self, clock: Clock, first: float, last: float) -> tuple[float, float]:
        """Work begins after days off and ends before them. What takes no time at the period's end stays inside it."""
        closes = clock.reaches(self.period + 1)
        begins = min(clock.leaves(first), closes)
        return begins, min(max(clock.reaches(last), begins), closes)

    def _move(self, at: int, place: int) -> None:
        """The first step takes the components, and the last brings the item."""
        lot, problem = self.lots[at], self.problem
        way, resource, flows = lot.way, lot.steps[place].resource, self._leads.flows[lot.way]
        for batch, size in enumerate(lot.batches):
            begins, ends = self._made(at, place, batch)
            by = resource if flows and ends > begins else -1
            for item, per_unit, per_batch in () if place else lot.takes:
                self._add(way, -per_unit * size - per_batch, item, by, begins, ends if flows else begins, False)
            if place == len(lot.steps) - 1:
                stated, start = int(self._leads.periods[way]), self._made(at, 0, batch)[0]
                over = bounds_of(problem)[min(self.period + stated, len(problem.periods))] if stated else start
                arrives = float(max(ends, over + problem.lead_days[way]) + problem.hold_days[way])
                self.times[way] = self._made(at, 0, 0)[0], arrives
                counted = bounds_of(problem)[min(self.period + problem.lead_time[way], len(problem.periods))]
                arrives = max(arrives, float(counted)) if problem.routed[way] else arrives
                for item, per_unit, per_batch in lot.brings:
                    quantity, ends_run = per_unit * size + per_batch, resource >= 0 and arrives == ends
                    self._add(way, quantity, item, by, begins if flows else arrives, arrives, ends_run)

    def _made(self, at: int, place: int, batch: int) -> tuple[float, float]:
        resource, (_, making, end) = self.lots[at].steps[place].resource, self._spans[at, place][batch]
        return (making, end) if resource < 0 else self._times(self._clocks[resource], making, end)

    def _add(
        self, way: int, quantity: float, item: int, resource: int, begins: float, ends: float, ends_run: bool
    ) -> None:
        self.movements.append(
            movement := Movement(way, self.period, -1, quantity, item, resource, begins, ends, ends_run)
        )
        self._stock.add(movement)
