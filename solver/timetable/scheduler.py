"""Works a plan off period by period. Where its lots do not fit, it tries no idle time, then overtime, then less."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from solver.model.batches import batch_sizes, repeats_of
from solver.model.evaluation import Evaluation, Timetable
from solver.model.flows import lines_in, per_item, special_lines_of
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.model.records import MOVEMENT, RUN, listed
from solver.timetable.arrivals import NO_RESOURCE, purchase_starts
from solver.timetable.calendar import bounds_of, leads_of, locked_days, steps_of
from solver.timetable.open_orders import receipts_by_day
from solver.timetable.period import Line, Lot, Manner, Period, Step
from solver.timetable.stock import Movement
from solver.timetable.urgency import WORKED, latest_starts

_TRIES, _MANY_LOTS = 3, 300  # with more overtime, and with smaller lots; a period with so many gets one of each
_MARGIN = 1.3  # overtime also speeds up the hours in which a resource waits, so it takes more than is lacking
Sizing = Callable[[int, int, float], float]  # the largest allowed lot of a way and period up to a quantity


class Scheduler:
    def __init__(self, problem: Instance, plan: Plan, paper: Evaluation, is_eager: bool = False) -> None:
        """`paper` is the evaluation by periods. An eager scheduler takes only the order from the plan's times."""
        self.problem, self.plan, self._paper = problem, plan, paper
        self.lots, self.misfits = plan.lots.copy(), np.zeros(problem.shape, bool)
        self._limit = np.maximum(problem.max_overtime, paper.overtime)
        self._overtime = paper.overtime.copy()
        if plan.overtime is not None:
            own = slice(min(len(plan.overtime), len(problem.resources)))
            has_work = (paper.load + problem.outside_hours)[own] > 0
            self._overtime[own] = (plan.overtime[own] * has_work).clip(paper.overtime[own], self._limit[own])
        rows = [] if plan.starts is None else plan.starts.tolist()
        self._given = {(int(resource), int(period), int(way)): time for resource, period, way, time in rows}
        is_made = ~leads_of(problem).is_bought
        self._has_times = not is_eager and any(is_made[way] for _, _, way in self._given)
        bought = purchase_starts(problem, plan)
        self._given |= {(NO_RESOURCE, t, way): bought[way, t] for way, t in np.argwhere(bought >= 0).tolist()}
        steps = paper.sequence[["resource", "period", "way", "hours"]].tolist()
        self._sequence = {step[:3]: (place, step[3]) for place, step in enumerate(steps)}
        self._noise = (1e-6 + 1e-9 * (per_item(problem, plan.lots) + paper.usage).sum(1)).tolist()

    def timetable(self, sizing: Sizing | None = None, makes_up: bool = False) -> Timetable | None:
        """None if some lots are `misfits`. With a `sizing`, it cuts such `lots`. It `makes_up` for that in the next."""
        problem, bounds, runs = self.problem, bounds_of(self.problem), list[tuple[float, ...]]()
        movements, stock = list(receipts_by_day(problem)), problem.initial_stock.copy()
        due, times = list(movements), np.full((2, *problem.shape), np.nan)
        for period, closes in enumerate(bounds[1:].tolist()):
            wished = self.lots[:, period].copy()
            timed = self._timed(period, stock.tolist(), [each for each in due if each.begins < closes], sizing)
            if timed.fits:
                self.misfits[list(timed.fits), period] = True
                return None
            for way in np.flatnonzero(self.lots[:, period] < wished).tolist():
                if sizing and makes_up:
                    self._make_up(way, period, wished[way] - self.lots[way, period], sizing)
            runs, movements, due = runs + timed.runs, movements + timed.movements, due + timed.movements
            for way, pair in timed.times.items():
                times[:, way, period] = pair
            over = [each for each in due if each.ends <= closes]
            np.add.at(stock, [each.item for each in over], [each.quantity for each in over])
            stock, due = stock - self._paper.disposed[:, period], [each for each in due if each.ends > closes]
        return Timetable(listed(RUN, runs), listed(MOVEMENT, movements), times[0], times[1], self._overtime)

    def _timed(self, period: int, stock: list[float], due: list[Movement], sizing: Sizing | None) -> Period:
        problem, lots, overtime = self.problem, self.lots[:, period], self._overtime[:, period]
        regular = (problem.capacity + problem.outside_hours)[:, period]

        def timed(manner: Manner = "eager") -> Period:
            return Period(problem, period, jobs, regular + overtime, stock, due, self._noise, manner)

        def with_overtime() -> Period:
            for _ in range(tries):
                found, before = timed(), overtime.copy()
                for resource, hours in found.lacking.items():
                    overtime[resource] = min(
                        overtime[resource] + _MARGIN * hours * _TRIES / tries, self._limit[resource, period]
                    )
                if (overtime == before).all():
                    return found
            return timed()

        jobs, paid = self._jobs(period), overtime.copy()
        tries = _TRIES if len(jobs) < _MANY_LOTS else 1
        if self._has_times and not (found := timed("as planned")).fits:
            return found
        if not (found := with_overtime()).fits or not sizing:
            return found
        if tries > 1:
            overtime[:] = paid
            lots[timed("yielding").waiting] = 0
            jobs = self._jobs(period)
            found = with_overtime()
        cuts = 0
        while lots[list(found.fits)].any():
            for way, share in found.fits.items():
                lots[way] = sizing(way, period, lots[way] * share * (1 - 1e-6) * (cuts < tries))
            jobs, cuts = self._jobs(period), cuts + 1
            found = timed()
        return found

    def _make_up(self, way: int, period: int, rest: float, sizing: Sizing) -> None:
        is_open = (self.lots[way] > 0) & np.isnan(self.problem.locked_lots[way])
        for later in (np.flatnonzero(is_open[period + 1 :])[:1] + period + 1).tolist():
            self.lots[way, later] = max(self.lots[way, later], sizing(way, later, self.lots[way, later] + rest))

    @cached_property
    def _latest_starts(self) -> Floats:
        days = locked_days(self.problem)
        return np.where(days < 0, latest_starts(self.problem, self.plan.lots, self._paper), days)

    def _jobs(self, period: int) -> list[Lot]:
        """A later step that has no time yet gets its turn by when the first is likely to be over."""
        lots, done = list(self._lots_in(period)), np.zeros(len(self.problem.resources))
        opens, closes = bounds_of(self.problem)[period : period + 2].tolist()
        hours = (self.problem.capacity + self._paper.overtime)[:, period].clip(1e-9)
        for lot in sorted((lot for lot in lots if lot.steps), key=lambda lot: lot.steps[0].rank):
            if (resource := lot.steps[0].resource) != NO_RESOURCE:
                done[resource] += lot.hours(lot.steps[0]) / hours[resource]
            for place, step in enumerate(lot.steps):
                if place and (step.resource, period, lot.way) not in self._given:
                    turn = opens + (closes - opens) * WORKED * (done[resource] - lot.hours(step) / hours[step.resource])
                    lot.steps[place] = step._replace(rank=(*step.rank[:-1], turn), turn=turn)
        return lots

    def _lots_in(self, period: int) -> Iterator[Lot]:
        problem, plan = self.problem, self.plan
        for way in np.flatnonzero(
            (self.lots[:, period] > 0) | plan.setup[:, period] | plan.carried[:, period]
        ).tolist():
            quantity, resources = float(self.lots[way, period]), steps_of(problem)[way]
            if quantity > 0:
                lines = lines_in(problem, way, period), self._outputs(way, period)
                lock = problem.locked_lots[way, period] > 0, int(locked_days(problem)[way, period])
                lot = Lot(way, batch_sizes(problem, way, quantity), *lines, *lock)
            else:
                lot = Lot(way, [], [], [])
            lot.steps = [self._step(way, period, each) for each in resources or [NO_RESOURCE] * (quantity > 0)]
            yield lot

    def _outputs(self, way: int, period: int) -> list[Line]:
        lines = [(int(self.problem.product[way]), 1.0, 0.0)]
        for _, item, each, first, last, fixed, by_product in special_lines_of(self.problem, way).tolist():
            if by_product and first <= period <= last:
                lines.append((item, each * (not fixed), each * fixed))
        return lines

    def _step(self, way: int, period: int, resource: int) -> Step:
        """A carried lot comes first and the one carried on last. With changeovers, the plan's order holds."""
        problem, plan, given = self.problem, self.plan, self._given.get((resource, period, way))
        turn = float(self._latest_starts[way, period]) if given is None else given
        if resource == NO_RESOURCE:
            return Step(resource, 0, 0, 0, 0, (turn,), turn, given or 0)
        usual = float(problem.setup_time[resource, way] * plan.setup[way, period])
        place, setup = self._sequence.get((resource, period, way), (0, usual))
        part = 0 if plan.carried[way, period] else 1 + bool(plan.carried[way, period + 1 : period + 2].any())
        times = (repeats_of(problem).own_hours, problem.unit_time, problem.batch_time)
        repeat, unit_time, batch_time = (float(each[resource, way]) for each in times)
        return Step(resource, setup, repeat, unit_time, batch_time, (part, place, turn), turn, given or 0)


def starts_of(problem: Instance, timetable: Timetable) -> Floats:
    """As a plan holds them."""
    runs = timetable.runs[(timetable.runs["order"] < 0) & (timetable.runs["batch"] == 0)]
    way, period = np.nonzero(~np.isnan(timetable.starts) & ~np.array(list(map(bool, steps_of(problem))))[:, None])
    return np.vstack(
        [
            np.column_stack([runs["resource"], runs["period"], runs["way"], runs["start"]]),
            np.column_stack([np.full(len(way), NO_RESOURCE), period, way, timetable.starts[way, period]]),
        ]
    )
