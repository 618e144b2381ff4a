"""Checks a timetable as `lotwise solve --json` prints it against the data, with none of the solver's timing."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from lotwise.cli.output import plan_record
from solver.model.demand_classes import demand_classes
from solver.model.instance import instance_of, orders_by_way
from solver.model.ways import way_names
from tests.solver.shop_brute_force import _changeover

NEAR = 1e-5


def referee(result):
    _Referee(result.problem, result.model, plan_record(result)).check()


class _Referee:
    def __init__(self, problem, model, told):
        self.problem, self.rows, self.model, self.told = problem, instance_of(problem), model, told
        self.bounds = np.append(0, problem.period_days.cumsum())
        row_of = {(problem.items[item], name): row for row, (item, name) in enumerate(way_names(problem))}
        self.lots = [
            lot | {"way": row_of[lot["item"], lot.get("alternative", "")], "t": lot["period"] - 1}
            for lot in told["lots"]
        ]
        self.runs = [run | {"on": problem.resources.index(run["resource"])} for run in told["runs"]]
        self.overtime = np.zeros(problem.capacity.shape)
        for row in told["overtime"]:
            self.overtime[problem.resources.index(row["resource"]), row["period"] - 1] = row["hours"]
        self.moves = defaultdict(list)  # by item: quantity, first and last time, the resource that paces it, ends a run
        self.counted = np.zeros((len(problem.items), len(problem.periods) + 1))

    def check(self):
        assert self.told["first_day"] == self.problem.days[0]
        self.clocks = [self._clock(resource) for resource in range(len(self.problem.resources))]
        setups = self._check_resources()
        for at, lot in enumerate(self.lots):
            self._check_lot(lot, [run for run in self.runs if run["lot"] == at], setups)
        self._add_open_orders()
        self._check_stock()

    def _clock(self, resource):
        days = []
        for period, (first, end) in enumerate(pairwise(self.bounds)):
            ahead = np.arange(first, end) >= self.problem.today
            shares = self.problem.shifts[resource, first:end] * ahead
            shares = shares if shares.any() else ahead
            days += list(shares / shares.sum() * (self.problem.capacity + self.overtime)[resource, period])
        return np.append(0, np.cumsum(days))

    def hours(self, resource, time):
        return np.interp(time, range(len(self.clocks[resource])), self.clocks[resource])

    def time(self, resource, hours, run):
        """The last time within the run at which the resource has had no more than these hours."""
        low, high = run["start"], run["end"]
        for _ in range(45):
            low, high = (mid, high) if self.hours(resource, mid := (low + high) / 2) <= hours + 1e-9 else (low, mid)
        return low

    def _check_resources(self):
        """Returns each lot's first setup on each resource."""
        problem, setups = self.problem, {}
        carried_on = {(lot["way"], lot["t"] - 1) for lot in self.lots if lot["carried"]}
        told = {(each["resource"], each["period"] - 1): each["lots"] for each in self.told["sequences"]}
        for resource, name in enumerate(problem.resources):
            own, before = [run for run in self.runs if run["on"] == resource], problem.initial_setup[resource]
            assert not own or (problem.holds_setup[resource] and resource not in problem.setup_crew)
            for one, other in pairwise(sorted(own, key=lambda run: (run["start"], run["end"]))):
                assert self.hours(resource, one["end"]) <= self.hours(resource, other["start"]) + NEAR, "runs overlap"
            for period in range(len(problem.periods)):
                runs = [run for run in own if run["lot"] is not None and self.lots[run["lot"]]["t"] == period]
                assert all(one["end"] <= other["start"] + NEAR for one, other in pairwise(runs))
                order = list(dict.fromkeys(run["lot"] for run in runs))
                assert not order or order == told.get((name, period), order), "not in the order of the changeovers"
                assert not any(self.lots[at]["carried"] for at in order[1:])
                assert not any((self.lots[at]["way"], period) in carried_on for at in order[:-1])
                before = before if self.model != "mlclsp" else -1
                for lot in (self.lots[at] for at in order):
                    setups[resource, lot["way"], period] = self._setup(resource, before, lot["way"]) * lot["setup"]
                    before = self.rows.product[lot["way"]]
        return setups

    def _setup(self, resource, before, way):
        hours = _changeover(self.problem, resource, before, self.rows.product[way])[0]
        return self.rows.setup_time[resource, way] if hours < 0 else hours

    def _check_lot(self, lot, runs, setups):
        rows, way, period = self.rows, lot["way"], lot["t"]
        steps = [at for at in np.flatnonzero(rows.uses[:, way]) if rows.holds_setup[at] and at not in rows.setup_crew]
        steps.sort(key=lambda at: rows.step[at, way])
        opens, closes = max(self.bounds[period], self.problem.today), self.bounds[period + 1]
        assert {run["on"] for run in runs} == set(steps)
        assert all(opens - NEAR <= run["start"] <= run["end"] <= closes + NEAR for run in runs), "outside its period"
        batches = []
        for resource in steps:
            own = [run for run in runs if run["on"] == resource]
            assert len(own) == max(1, lot["batches"]) and math.isclose(
                sum(run["quantity"] for run in own), lot["quantity"]
            )
            batches.append([self._making(lot, run, at, setups) for at, run in enumerate(own)])
        if not lot["quantity"]:
            assert lot["start"] is lot["arrives"] is None
            return
        assert opens - NEAR <= lot["start"] <= closes + NEAR
        count, start = lot["batches"], lot["start"]
        arrivals = [self._check_batch(lot, made) for made in zip(*batches, strict=True)] or [
            self._check_batch(lot, [(lot["quantity"] / count, start, start, None)]) for _ in range(count)
        ]
        assert abs(lot["arrives"] - arrivals[-1]) < 1e-3 and (not steps or abs(start - batches[0][0][1]) < 1e-3)

    def _making(self, lot, run, place, setups):
        rows, resource, way, size = self.rows, run["on"], lot["way"], run["quantity"]
        repeat = self._setup(resource, rows.product[way], way) * (rows.max_lot[way] > 0)
        setup = repeat if place else setups[resource, way, lot["t"]]
        first, last = self.hours(resource, [run["start"], run["end"]])
        making = rows.unit_time[resource, way] * size + rows.batch_time[resource, way] * (size > 0)
        assert abs(last - first - setup - making) < 1e-3, "a run is not as long as its hours"
        assert not size or rows.min_lot[way] - NEAR <= size <= rows.largest_batch[way] + NEAR
        return size, self.time(resource, first + setup, run), run["end"], resource

    def _check_batch(self, lot, steps):
        """Enters what it takes and brings, and returns when it is there."""
        rows, way, period, (size, start, taken, first) = self.rows, lot["way"], lot["t"], steps[0]
        times = np.linspace(start, steps[-1][2], 40)
        for before, after in pairwise(steps):
            assert (self._share(*after[1:], times - NEAR) <= self._share(*before[1:], times + NEAR) + 1e-3).all()
        lead, hold = rows.lead_days[way], rows.hold_days[way]
        periods = rows.lead_time[way] - int((lead + hold) // rows.period_length)
        flows = first is not None and not (lead or hold or periods or rows.whole_lots[way])
        _, begins, ends, last = steps[-1]
        arrives = max(ends, self.bounds[period + periods] if periods else start + lead) + hold
        counted = (
            period + rows.lead_time[way]
            if rows.routed[way]
            else np.searchsorted(self.bounds, arrives + 1e-6, "right") - 1
        )
        lines = [(part, each, False) for parent, part, each in rows.bom if parent == way]
        lines += [
            (part, each / size if fixed else each, is_made)
            for parent, part, each, first_valid, last_valid, fixed, is_made in rows.special_lines.tolist()
            if parent == way and first_valid <= period <= last_valid
        ]
        for item, each, is_made in [(rows.product[way], 1, True), *lines]:
            if is_made:
                span = (begins, ends, last) if flows else (arrives, arrives, None)
                self.moves[item].append((each * size, *span, last is not None and abs(arrives - ends) < NEAR))
                self.counted[item, counted if item == rows.product[way] else period + rows.lead_time[way]] += (
                    each * size
                )
            else:
                self.moves[item].append(
                    (-each * size, *((start, taken, first) if flows else (start, start, None)), False)
                )
                self.counted[item, period] -= each * size
        return arrives

    def _share(self, begins, ends, resource, times):
        if resource is None or (length := self.hours(resource, ends) - self.hours(resource, begins)) < 1e-7:
            return 1.0 * (times >= begins)
        return ((self.hours(resource, times) - self.hours(resource, begins)) / length).clip(0, 1)

    def _add_open_orders(self):
        problem, rest = self.problem, self.rows.receipts[: len(self.problem.items)].copy()
        lines = [(*line, 0) for line in problem.purchase_orders[["item", "period", "quantity", "day"]].tolist()]
        for way, period, quantity, name, start, *_, day in orders_by_way(problem).tolist():
            ends = [run["end"] for run in self.runs if run.get("order") == name]
            takes_hours = any(
                self.rows.uses[at, way] and problem.holds_setup[at] and at not in problem.setup_crew
                for at in range(len(problem.resources))
            )
            assert ends or not takes_hours or start >= len(problem.periods) or not self.rows.unit_time[:, way].any()
            lines.append(
                (self.rows.product[way], period, quantity, day, max(ends) + self.rows.hold_days[way] if ends else 0)
            )
        for item, period, quantity, day, ready in lines:
            if period < len(problem.periods):
                time = max(self.bounds[period] + day, ready, problem.today)
                self.moves[item].append((quantity, time, time, None, time == ready and not problem.hold_days[item]))
                rest[item, period] -= quantity
        for item, period in np.argwhere(rest > 1e-9).tolist():
            self.moves[item].append((rest[item, period], *[max(self.bounds[period], problem.today)] * 2, None, False))
        for each in self.told["disposals"]:
            end = self.bounds[each["period"]] - 2 * NEAR
            self.moves[problem.items.index(each["item"])].append((-each["quantity"], end, end, None, False))

    def _check_stock(self):
        """Priorities and shelf life can make a plan later in all than it must be, and else it is just so late."""
        problem, rows, ends = self.problem, self.rows, np.arange(1, len(self.problem.days) + 1)
        days_late, holding = 0.0, 0.0
        for item in range(len(problem.items)):
            moves = self.moves[item]
            turns = np.array([0, *ends, *(time for move in moves for time in move[1:3])])
            times = np.unique(np.concatenate([turns, (turns - 4 * NEAR).clip(0)]))
            supply = problem.initial_stock[item] + sum(
                (size * self._share(*span, times + NEAR * (size > 0)) for size, *span, _ in moves), 0 * times
            )
            slack = 1e-3 + 1e-4 * sum(abs(move[0]) for move in moves)
            gone = sum(each["quantity"] for each in self.told["disposals"] if each["item"] == problem.items[item])
            assert supply.min() >= -slack - gone, f"{problem.items[item]} is used before it exists"
            in_time = problem.initial_stock[item] + sum(
                size * self._share(*span, ends + NEAR * (1 if by_run else -1)) for size, *span, by_run in moves
            )
            spare = np.minimum(np.minimum.accumulate(supply[::-1])[::-1][np.searchsorted(times, ends)], in_time)
            due = self._due(item)
            late = np.where(due - spare > slack, due - spare.clip(0), 0)
            days_late += late.sum() * problem.importance[item] * np.isinf(problem.backlog_cost[item])
            delivered = (due - late)[self.bounds[1:] - 1]
            holding += (
                problem.holding_cost[item]
                * (
                    problem.initial_stock[item] + (self.counted[item, :-1] + rows.receipts[item]).cumsum() - delivered
                ).sum()
            )
        assert self.told["days_late"] >= days_late * (1 - 1e-3) - 0.05
        if len(demand_classes(rows).priority) == 1 and not problem.perishes.any():
            assert math.isclose(self.told["days_late"], days_late, rel_tol=1e-3, abs_tol=0.05)
            assert math.isclose(self.told["cost"]["holding"], holding, rel_tol=1e-4, abs_tol=0.05)
        assert math.isclose(self.told["cost"]["overtime"], problem.overtime_cost @ self.overtime.sum(1), abs_tol=1e-4)

    def _due(self, item):
        rows, due = self.rows, np.zeros(len(self.problem.days))
        due[self.bounds[1:] - 1] = rows.demand[item]
        for own, period, quantity, priority, day in rows.customer_orders[
            ["item", "period", "quantity", "priority", "day"]
        ].tolist():
            if own == item and day >= 0:
                due[self.bounds[period + 1] - 1] -= quantity
                due[max(max(self.bounds[period] + day, rows.today) - (priority < 0), rows.today)] += quantity
        return due.cumsum()
