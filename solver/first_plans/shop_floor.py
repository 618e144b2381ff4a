"""The same walk under shop rules: lots queue up on their resources, go other ways if need be, and expire."""

from bisect import bisect
from dataclasses import replace

import numpy as np

from solver.first_plans.floor import Floor
from solver.first_plans.room import Shelves
from solver.model.batches import in_batches, lot_hours, repeats_of
from solver.model.changeovers import changeovers_of, sequence_of
from solver.model.flows import arrivals_of, batch_counts, lines_in, special_lines_of, time_of
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.shop.shelf_life import fresh_stock


class ShopFloor(Floor):
    def __init__(self, problem: Instance, model: str, held: Plan, shelves: Shelves | None = None) -> None:
        super().__init__(problem, model, held)
        self.shelves = shelves
        # Given setups are booked when their period opens, and their hours are known.
        self.room = (np.reshape(self.room, problem.capacity.shape) + time_of(problem.setup_time, self.given)).tolist()
        self.setups = problem.outside_setups.tolist()
        self.table = changeovers_of(problem)
        self.order: list[tuple[int, int, int]] = []
        self.last: list[int] = problem.initial_setup.tolist()  # the item, or its way, that each resource ran last
        self.held = sequence_of(problem, model, Plan(self.lots, self.given, self.carried, held.order))
        self.ways: list[list[int]] = [[] for _ in problem.items]
        for way in np.lexsort((problem.extra_cost, problem.lead_time)).tolist():
            self.ways[problem.product[way]].append(way)
        self.is_free = np.isnan(problem.locked_lots) & problem.arrives_in_time

    def plan(self) -> Plan:
        """A given setup stays even with no lot, since the next changeover was timed from it."""
        plan = super().plan()
        return replace(plan, setup=plan.setup | self.given, order=np.array(self.order, np.int64).reshape(-1, 3))

    def renew(self, period: int, behind: list[float]) -> None:
        """Components that have expired while their parents wait, and what goes into them."""
        problem = self.problem
        if not period or not problem.perishes.any():
            return
        fresh = fresh_stock(problem, arrivals_of(problem, self.lots))[:, period - 1]
        lost, self.stock = (self.stock - fresh).clip(0).tolist(), np.minimum(self.stock, fresh).tolist()
        again = [0.0] * len(lost)
        for item in problem.parents_first:
            if lost[item]:
                awaited = sum(
                    per_unit * behind[parent]
                    for parent in problem.above[item]
                    for part, per_unit, _ in lines_in(problem, parent, period)
                    if part == item
                )
                again[item] += min(lost[item], max(0.0, awaited - behind[item] - again[item] - self.stock[item]))
            behind[item] += again[item]
            for component, quantity, _ in lines_in(problem, item, period) if again[item] else ():
                again[component] += quantity * again[item]

    def open(self, period: int, wished: Floats) -> None:
        if not has_carryover(self.model):
            self.last = [-1] * len(self.last)
        super().open(period, wished)
        in_order = self.held["way"][self.held["period"] == period].tolist()
        for way in dict.fromkeys([*in_order, *np.flatnonzero(self.given[:, period]).tolist()]):
            if self.given[way, period]:
                self._set_up(way, period)

    def make(self, item: int, period: int, wished: float) -> float:
        """What does not fit this way goes the item's other ways, the quickest and cheapest first."""
        made = 0.0
        for way in dict.fromkeys([item, *self.ways[self.problem.product[item]]]):
            if wished - made > 1e-9 * (1 + wished) and self.is_free[way, period]:
                made += super().make(way, period, wished - made)
        return made

    def _is_last(self, item: int, resources: list[int]) -> bool:
        return all(self.last[resource] == item or not self.table.sequenced[resource] for resource in resources)

    def _most(self, item: int, period: int, wished: float, setup_hours: dict[int, float]) -> float:
        storable = self.shelves.most(item, period) if self.shelves else np.inf
        if not (in_batches(self.problem)[item] or len(special_lines_of(self.problem, item))):
            return storable
        problem, made, size = self.problem, float(self.lots[item, period]), float(self.problem.largest_batch[item])
        had, wanted = (int(batch_counts(problem, lot, item)) for lot in (made, made + wished))
        limits = [(self._unpromised(part, period), *takes) for part, *takes in lines_in(problem, item, period)]
        for resource in self._loaded(item):
            repeat = repeats_of(problem).hours[resource, item]
            room = self.room[resource][period] - setup_hours.get(resource, 0) + repeat * (not had)
            limits.append((room, problem.unit_time[resource, item], problem.batch_time[resource, item] + repeat))

        def fitting(count: int) -> float:
            left = [(stock - per_batch * (count - had), per_unit, per_batch) for stock, per_unit, per_batch in limits]
            if any(rest < -1e-9 and per_batch for rest, _, per_batch in left):
                return 0.0
            return min([count * size - made, *(max(rest, 0) / per_unit for rest, per_unit, _ in left if per_unit)])

        counts = range(max(had, 1), wanted + 1)
        begun = bisect(counts[1:], False, key=lambda count: made + fitting(count) <= (count - 1) * size * (1 + 1e-6))
        return min(storable, fitting(counts[begun]))

    def _loaded(self, item: int) -> set[int]:
        return {*self.routes[item], *self.problem.setup_crew[self.routes[item]].tolist()} - {-1}

    def _book(self, item: int, period: int, lot: float) -> None:
        problem, made = self.problem, float(self.lots[item, period])
        super()._book(item, period, lot)
        if self.shelves:
            self.shelves.add(item, period, lot)
        for resource in self._loaded(item) if in_batches(problem)[item] else ():
            before, after = lot_hours(problem, resource, item, np.array([made, made + lot]))
            self.room[resource][period] -= after - before - problem.unit_time[resource, item] * lot
        for _, part, each, first, last, fixed, by_product in special_lines_of(problem, item).tolist():
            more = float(batch_counts(problem, made + lot, item) - batch_counts(problem, made, item)) if fixed else lot
            amount, lead = each * more * (first <= period <= last), self.lead_time[item]
            if by_product and lead:
                self.supply[part][period + lead] += amount
            else:
                self.stock[part] += amount if by_product else -amount

    def _setup_hours(self, item: int) -> dict[int, float]:
        table, hours = self.table, super()._setup_hours(item)
        for resource in hours:
            if table.sequenced[resource] and self.last[resource] >= 0:
                time = float(table.time[table.place(resource, self.last[resource], item)])
                hours[resource] = hours[resource] if time < 0 else time
        for resource, own in list(hours.items()):
            if (crew := int(self.problem.setup_crew[resource])) >= 0:
                hours[crew] = hours.get(crew, 0) + own
        return hours

    def _set_up(self, item: int, period: int) -> None:
        super()._set_up(item, period)
        for resource in self.problem.resources_of[item]:
            self.last[resource] = item
            self.order.append((resource, period, item))
