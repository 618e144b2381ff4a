"""Turns wished-for lots into a plan that keeps the rules, by delaying whatever does not fit."""

import math
from collections.abc import Sequence

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.flows import time_of, usage_of
from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.model.records import FOR_PRODUCTION
from solver.rules.lot_sizes import lot_size


def fit(
    problem: Problem,
    model: str,
    wanted: Floats,
    patient: bool = False,
    urgent: Sequence[Floats] = (),
    held: Plan | None = None,
) -> Plan:
    """Walks forward in time, components first, cutting each lot to its components and the hard capacity.

    What is cut joins the item's next period, or if `patient` its next lot, which adds no setups to a full plant.
    Locked lots are taken as they are and served first, so only they can leave a rule broken. With carryover, the
    dearest setup that can be carried is. `urgent` are growing parts of `wanted`, which each period serves in turn.
    `held` has the setups and carryovers of the first periods, in which every lot must be locked.
    """
    shop = _Shop(problem, model, held or Plan.from_lots(np.zeros(problem.shape)))
    behind = [0.0] * len(problem.items)
    waits = patient & (wanted == 0) & (wanted[:, ::-1].cumsum(1)[:, ::-1] > 0)
    free = (np.isnan(problem.locked_lots) & problem.arrives_in_time & ~waits).T.tolist()
    wishes = np.where(np.isnan(problem.locked_lots), wanted, 0).T.tolist()
    due = [lots.cumsum(1) for lots in urgent]
    for period in range(len(problem.periods)):
        shop.open(period, wanted[:, period] + behind)
        for part in due:
            lack = (part[:, period] - shop.lots[:, : period + 1].sum(1)).tolist()
            for item in reversed(problem.parents_first):
                if lack[item] > 1e-9 and free[period][item]:
                    behind[item] -= shop.make(item, period, lack[item])
        for item in reversed(problem.parents_first):
            behind[item] += wishes[period][item]
            if behind[item] > 1e-9 and free[period][item]:
                behind[item] -= shop.make(item, period, behind[item])
    return Plan(shop.lots, ((shop.lots > 0) | shop.given) & ~shop.carried, shop.carried).trimmed()


class _Shop:
    """Stock and capacity as the walk uses them up."""

    def __init__(self, problem: Problem, model: str, held: Plan) -> None:
        self.problem, self.model = problem, model
        self.lots = np.nan_to_num(problem.locked_lots)
        self.carried = held.carried.copy()
        self.given = ((self.lots > 0) | held.setup) & ~held.carried  # the setups that are there from the start
        self.routes = problem.resources_of if has_capacity(model) else [[] for _ in problem.items]
        load = time_of(problem.unit_time, self.lots) + time_of(problem.setup_time, self.given)
        self.room = (problem.capacity + problem.max_overtime - load).tolist()
        self.setups = (time_of(problem.uses, self.given) + problem.outside_setups).tolist()
        classes = demand_classes(problem)
        locked_usage = usage_of(problem, self.lots) + classes.demand[classes.priority == FOR_PRODUCTION].sum(0)
        self.supply = (problem.receipts - locked_usage).tolist()
        for item, period in np.argwhere((self.lots > 0) & problem.arrives_in_time):
            self.supply[item][period + problem.lead_time[item]] += self.lots[item, period]
        self.stock: list[float] = problem.initial_stock.tolist()
        self.promised: list[bool] = (locked_usage.sum(1) > 0).tolist()
        self.lead_time: list[int] = problem.lead_time.tolist()

    def open(self, period: int, wished: Floats) -> None:
        self.stock = [held + supply[period] for held, supply in zip(self.stock, self.supply, strict=True)]
        if not has_carryover(self.model):
            return
        problem = self.problem
        ready = self.lots[:, period - 1] > 0 if period else problem.starts_set_up
        candidates = np.flatnonzero(ready & (wished > 1e-9) & np.isnan(problem.locked_lots[:, period]))
        taken: set[int] = set()
        for item in candidates[np.argsort(-problem.setup_cost[candidates], kind="stable")]:
            route = self.routes[item]
            disturbed = period and self.carried[item, period - 1] and any(self.setups[r][period - 1] for r in route)
            if route and not disturbed and taken.isdisjoint(route):
                taken.update(route)
                self.carried[item, period] = True

    def make(self, item: int, period: int, wished: float) -> float:
        """Adds as much of `wished` to the item's lot as fits, and returns that."""
        problem, made = self.problem, float(self.lots[item, period])
        needs_setup = not (made or self.carried[item, period])
        most = math.inf
        for component, quantity in problem.components_of[item]:
            most = min(most, self._unpromised(component, period) / quantity)
        for resource in self.routes[item]:
            room = self.room[resource][period] - needs_setup * problem.setup_time[resource, item]
            if room < 0 or (needs_setup and has_small_buckets(self.model) and self.setups[resource][period]):
                return 0.0
            if unit_time := problem.unit_time[resource, item]:
                most = min(most, room / unit_time)
        lot = lot_size(problem, item, made + wished, up=True) - made
        if lot > most * (1 + 1e-11):
            lot = max(0.0, lot_size(problem, item, made + (most if most > 1e-9 * wished else 0), up=False) - made)
        if lot:
            self._book(item, period, lot, needs_setup)
        return lot

    def _unpromised(self, item: int, period: int) -> float:
        """The stock that no locked lot or production order of a later period counts on."""
        if not self.promised[item]:
            return self.stock[item]
        return self.stock[item] + float(np.cumsum(self.supply[item][period + 1 :]).min(initial=0))

    def _book(self, item: int, period: int, lot: float, needs_setup: bool) -> None:
        problem = self.problem
        self.lots[item, period] += lot
        for component, quantity in problem.components_of[item]:
            self.stock[component] -= quantity * lot
        for resource in self.routes[item]:
            hours = problem.unit_time[resource, item] * lot + needs_setup * problem.setup_time[resource, item]
            self.room[resource][period] -= hours
            self.setups[resource][period] += needs_setup
        if self.lead_time[item]:
            self.supply[item][period + self.lead_time[item]] += lot
        else:
            self.stock[item] += lot
