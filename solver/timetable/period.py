"""Times one period's lots: each step as early as its resource, its step before and its components allow."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.problem import Floats, Instance
from solver.timetable.calendar import Clock, bounds_of, clocks_of, leads_of, openings_of
from solver.timetable.open_orders import blocks_in, order_arrivals
from solver.timetable.stock import Curve, Movement, Stockroom, covered_from, earliest_flow

Line = tuple[int, float, float]  # an item, and how much of it for each unit and for each batch
Span = tuple[float, float, float]  # the readings at which a run starts, begins to make, and ends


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
    steps: list[Step] = field(default_factory=list)


class Period:
    """It is timed when it is made. A lot that does not fit is left out, so that the others show whether they do."""

    def __init__(
        self, problem: Instance, period: int, lots: list[Lot], hours: Floats, opening: list[float],
        due: list[Movement], noise: list[float], is_eager: bool,
    ) -> None:  # fmt: skip
        """An eager one starts no lot later than it must."""
        self.problem, self.period, self.lots, self.hours, self._noise = problem, period, lots, hours.tolist(), noise
        self._clocks, self._is_eager, self._leads = clocks_of(problem), is_eager, leads_of(problem)
        self._opens, self._closes = int(openings_of(problem)[period]), int(bounds_of(problem)[period + 1])
        self.runs: list[tuple[float, ...]] = []  # as in `records.RUN`
        self.times: dict[int, tuple[float, float]] = {}  # by way: when its lot starts and arrives
        self.fits: dict[int, float] = {}  # by way: the share of a lot that does not fit as a whole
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
        self._spans: list[list[list[Span]]] = [[] for _ in lots]  # by lot, step and batch
        self._expected: dict[int, int] = defaultdict(int)  # by item: the lots that are yet to bring it
        self._work()

    def _work(self) -> None:
        """A step waits for its turn on its resource. Where all wait for each other, the first that can goes ahead."""
        queues: dict[int, deque[tuple[int, int]]] = defaultdict(deque)
        todo = [(at, place) for at, lot in enumerate(self.lots) for place in range(len(lot.steps))]
        for at, place in sorted(todo, key=lambda job: self._step(job).rank):
            queues[(step := self._step((at, place))).resource].append((at, place))
            self._reserved[step.resource] += step.setup
        for lot in self.lots:
            for item, _, _ in lot.brings:
                self._expected[item] += 1
        todo.sort(key=lambda job: (self._step(job).turn, job[1]))

        def done(job: tuple[int, int], patience: int) -> bool:
            step = self._step(job)
            head = job if step.resource < 0 else queues[step.resource][0]
            may_pass = patience < 1 and self._step(head).rank[:-1] == step.rank[:-1]
            is_done = (head == job or may_pass) and len(self._spans[job[0]]) == job[1] and self._place(*job, patience)
            if is_done and step.resource >= 0:
                queues[step.resource].remove(job)
            return is_done

        while todo:
            if len(left := [job for job in todo if not done(job, 2)]) == len(todo):
                ahead = next((job for patience in (1, 0, -1) for job in todo if done(job, patience)), None)
                if ahead is None:  # two resources want two lots in opposite orders
                    ahead = next(job for job in todo if len(self._spans[job[0]]) == job[1])
                    self.fits[self.lots[ahead[0]].way] = 0
                    self._place(*ahead, -1)
                    queues[self._step(ahead).resource].remove(ahead)
                left.remove(ahead)
            todo = left

    def _step(self, job: tuple[int, int]) -> Step:
        return self.lots[job[0]].steps[job[1]]

    def _place(self, at: int, place: int, patience: int) -> bool:
        """With patience 2 it also waits for lots that may bring its components sooner. Below 0 it waits for nothing."""
        lot, step = self.lots[at], self.lots[at].steps[place]
        is_made = bool(lot.batches) and lot.way not in self.fits
        curves, share = self._components(lot) if is_made and not place else ({}, 1.0)
        is_awaiting = patience > 1 and any(self._expected[item] for item in curves)
        if share < 1 and patience >= 0:
            return False
        if share < 1:
            self.fits[lot.way], is_made = share, False
        spans = self._spans_of(at, place, curves) if is_made else []
        if is_awaiting and spans != self._spans_of(at, place, {}):
            return False
        if step.resource >= 0:
            spans = self._booked(lot, step, spans)
        self._spans[at].append(spans)
        if is_made and lot.way not in self.fits:
            self._move(at, place)
        for item, _, _ in lot.brings if place == len(lot.steps) - 1 else ():
            self._expected[item] -= 1
        return True

    def _components(self, lot: Lot) -> tuple[dict[int, Curve], float]:
        """The stock of those that may be short at some time, and the share of the lot that they allow in the end."""
        curves, share, total = {}, 1.0, sum(lot.batches)
        for item, per_unit, per_batch in lot.takes:
            need = per_unit * total + per_batch * len(lot.batches) - self._noise[item]
            if not self._stock.is_sure(item, need):
                curves[item] = self._stock.curve(item)
                share = min(share, max(curves[item][-1][1], 0) / need if need > 0 else 1)
        return curves, share

    def _spans_of(self, at: int, place: int, curves: dict[int, Curve]) -> list[Span]:
        """With no resource, they are times."""
        lot, step, spans, made = self.lots[at], self.lots[at].steps[place], [], 0.0
        wish = (
            self._opens if self._is_eager and not self._leads.is_bought[lot.way] else max(step.not_before, self._opens)
        )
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
                taken, need = per_unit * made + per_batch * count - self._noise[item], per_unit * size + per_batch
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
        _, making, end = self._spans[at][place - 1][batch]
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
        limit = self.period + 1 - (self._reserved[resource] - 2e-6) / hours + 2e-7
        is_after_hours = bool(spans and lot.takes) and spans[-1][1] > self.period + 1 - 1e-9  # it waits for a day off
        if spans and (spans[-1][2] > limit or is_after_hours):
            shares = ((limit - making) / (end - making) if end > making else end < limit for _, making, end in spans)
            fitting = sum(
                size * min(max(share, 0), 1) * (share >= 1 or not step.batch_time)
                for size, share in zip(lot.batches, shares, strict=True)
            )
            self.fits[lot.way] = min(fitting / sum(lot.batches), 1 - 1e-6)
            self.lacking[resource] += max(spans[-1][2] - limit, 0) * hours
        if is_empty := not spans or lot.way in self.fits:
            start = self._clear_of_orders(resource, self._free[resource], step.setup / hours)
            if (end := start + step.setup / hours) > limit:
                self.fits[lot.way], self.lacking[resource] = 0, self.lacking[resource] + (end - limit) * hours
            spans = [(start, end, end)]
        for batch, (size, span) in enumerate(zip([0.0] if is_empty else lot.batches, spans, strict=True)):
            self._run(lot.way, -1, size, resource, batch, *span)
        self._free[resource] = spans[-1][2]
        return spans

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
        resource, (_, making, end) = self.lots[at].steps[place].resource, self._spans[at][place][batch]
        return (making, end) if resource < 0 else self._times(self._clocks[resource], making, end)

    def _add(
        self, way: int, quantity: float, item: int, resource: int, begins: float, ends: float, ends_run: bool
    ) -> None:
        self.movements.append(
            movement := Movement(way, self.period, -1, quantity, item, resource, begins, ends, ends_run)
        )
        self._stock.add(movement)
