"""Stock and hours as a walk through the periods uses them up."""

import math

import numpy as np

from solver.model.batches import lot_load
from solver.model.demand_classes import demand_classes
from solver.model.flows import arrivals_of, time_of, usage_of
from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.model.records import FOR_PRODUCTION
from solver.rules.lot_sizes import lot_size


class Floor:
    def __init__(self, problem: Instance, model: str, held: Plan) -> None:
        self.problem, self.model = problem, model
        self.lots = np.nan_to_num(problem.locked_lots)
        self.carried = held.carried.copy()
        self.given = ((self.lots > 0) | held.setup) & ~held.carried  # the setups that are there from the start
        self.routes = problem.resources_of if has_capacity(model) else [[] for _ in problem.items]
        load = lot_load(problem, self.lots) + time_of(problem.setup_time, self.given)
        self.room = (problem.capacity + problem.max_overtime - load).tolist()
        self.setups = (time_of(problem.holds, self.given) + problem.outside_setups).tolist()
        classes = demand_classes(problem)
        locked_usage = usage_of(problem, self.lots) + classes.demand[classes.priority == FOR_PRODUCTION].sum(0)
        self.supply = (problem.receipts + arrivals_of(problem, self.lots) - locked_usage).tolist()
        self.stock: list[float] = problem.initial_stock.tolist()
        self.promised: list[bool] = (locked_usage.sum(1) > 0).tolist()
        self.lead_time: list[int] = problem.lead_time.tolist()

    def plan(self) -> Plan:
        return Plan(self.lots, ((self.lots > 0) | self.given) & ~self.carried, self.carried).trimmed()

    def renew(self, period: int, behind: list[float]) -> None:
        """Before a period opens, adds to `behind` what must be made again."""

    def open(self, period: int, wished: Floats) -> None:
        self.stock = [held + supply[period] for held, supply in zip(self.stock, self.supply, strict=True)]
        if has_carryover(self.model):
            self._carry(period, wished)

    def _carry(self, period: int, wished: Floats) -> None:
        problem = self.problem
        ready = self.lots[:, period - 1] > 0 if period else problem.starts_set_up
        candidates = np.flatnonzero(ready & (wished > 1e-9) & np.isnan(problem.locked_lots[:, period]))
        taken: set[int] = set()
        for item in candidates[np.argsort(-problem.setup_cost[candidates], kind="stable")]:
            route = [resource for resource in self.routes[item] if problem.holds_setup[resource]]
            disturbed = period and self.carried[item, period - 1] and any(self.setups[r][period - 1] for r in route)
            if route and not disturbed and taken.isdisjoint(route) and (not period or self._is_last(item, route)):
                taken.update(route)
                self.carried[item, period] = True

    def _is_last(self, item: int, resources: list[int]) -> bool:
        """Whether the item's lot can be the last one so far on these resources."""
        return True

    def make(self, item: int, period: int, wished: float) -> float:
        """Adds as much of `wished` to the item's lot as fits, and returns that."""
        problem, made = self.problem, float(self.lots[item, period])
        needs_setup = not (made or self.carried[item, period])
        setup_hours = self._setup_hours(item) if needs_setup else {}
        for resource, hours in setup_hours.items():
            is_taken = has_small_buckets(self.model) and problem.holds[resource, item] and self.setups[resource][period]
            if is_taken or hours > self.room[resource][period]:
                return 0.0
        least = float(problem.min_after_setup[item]) if needs_setup else 0.0
        lot = lot_size(problem, item, max(made + wished, least), up=True) - made
        most = self._most(item, period, lot, setup_hours)
        for component, quantity in problem.components_of[item]:
            most = min(most, self._unpromised(component, period) / quantity)
        for resource in self.routes[item]:
            room = self.room[resource][period] - setup_hours.get(resource, 0)
            if unit_time := problem.unit_time[resource, item]:
                most = min(most, max(0.0, room) / unit_time)
        if lot > most * (1 + 1e-11):
            lot = max(0.0, lot_size(problem, item, made + (most if most > 1e-9 * wished else 0), up=False) - made)
        if not lot or lot < least:
            return 0.0
        if needs_setup:
            self._set_up(item, period)
        self._book(item, period, lot)
        return lot

    def _most(self, item: int, period: int, wished: float, setup_hours: dict[int, float]) -> float:
        """What further rules allow to be added to the lot."""
        return math.inf

    def _setup_hours(self, item: int) -> dict[int, float]:
        """By resource, if the item were set up next."""
        return {resource: self.problem.setup_time[resource, item] for resource in self.routes[item]}

    def _set_up(self, item: int, period: int) -> None:
        for resource, hours in self._setup_hours(item).items():
            self.room[resource][period] -= hours
            self.setups[resource][period] += self.problem.holds[resource, item]

    def _unpromised(self, item: int, period: int) -> float:
        """The stock that no locked lot or production order of a later period counts on."""
        if not self.promised[item]:
            return self.stock[item]
        return self.stock[item] + float(np.cumsum(self.supply[item][period + 1 :]).min(initial=0))

    def _book(self, item: int, period: int, lot: float) -> None:
        problem = self.problem
        self.lots[item, period] += lot
        for component, quantity in problem.components_of[item]:
            self.stock[component] -= quantity * lot
        for resource in self.routes[item]:
            self.room[resource][period] -= problem.unit_time[resource, item] * lot
        if self.lead_time[item]:
            self.supply[problem.product[item]][period + self.lead_time[item]] += lot
        else:
            self.stock[problem.product[item]] += lot
