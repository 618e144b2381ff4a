"""How much more of an item a plan has room for, and what stands in the way of still more."""

import math
from typing import Literal, NamedTuple

import numpy as np

from lotwise.text.formatting import count, number, when
from solver.model.flows import time_of
from solver.model.models import has_capacity, has_small_buckets
from solver.model.result import Result
from solver.rules.lot_sizes import lot_size
from solver.rules.production_orders import net_of_orders, order_flows


class Limit(NamedTuple):
    """What holds back `item`, which may be a component of the item asked about, up to the start period `period`."""

    kind: Literal["lead time", "lock", "resource"]
    item: int
    period: int
    resource: int = -1


class Room(NamedTuple):
    quantity: float
    limit: Limit | None  # None where the quantity is infinite


class Headroom:
    """Tries each item alone against the hours and components that the plan leaves free. Nothing else is moved."""

    def __init__(self, result: Result, with_overtime: bool) -> None:
        self.result, self.with_overtime = result, with_overtime
        problem = result.problem
        hours = problem.capacity + (problem.max_overtime if with_overtime else 0)
        self.free = (hours - result.evaluation.load).clip(0)
        self._changed_over = time_of(problem.uses, result.plan.setup) + net_of_orders(problem).outside_setups > 0
        self._started: dict[int, list[Room]] = {}

    def started_by(self, item: int, period: int) -> Room:
        """How much more could be started up to and including `period`."""
        if period < 0:
            return Room(0.0, Limit("lead time", item, period))
        if item not in self._started:
            self._started[item] = self._accumulate(item)
        return self._started[item][period]

    def arrived_by(self, item: int, period: int) -> Room:
        return self.started_by(item, period - int(self.result.problem.lead_time[item]))

    def describe(self, limit: Limit, asked: int) -> str:
        """One sentence on the limit, for someone who asked about the item `asked`."""
        problem = self.result.problem
        name = ("" if limit.item == asked else "component ") + problem.items[limit.item]
        if limit.kind == "lead time":
            lead = int(problem.lead_time[limit.item])
            first = f"before {when(problem.periods[lead])}" if lead < len(problem.periods) else "within the horizon"
            return f"The lead time of {name} is {count(lead, 'period')}, so no new lot of it arrives {first}."
        if limit.kind == "lock":
            before = ", and not enough can start before" if limit.period else ""
            return f"The lot of {name} in {when(problem.periods[limit.period])} is locked or forbidden{before}."
        until = f"{'up to' if limit.period else 'in'} {when(problem.periods[limit.period])}"
        free = self.free[limit.resource, : limit.period + 1].sum()
        hours = f"only {number(free)} h are free" if free >= 0.005 else "no hours are free"
        if self.with_overtime and problem.max_overtime[limit.resource, : limit.period + 1].any():
            hours += ", counting all allowed overtime"
        if has_small_buckets(self.result.model) and free >= 0.005:
            hours = "it can change over only once in a period"
        taken = order_flows(problem).hours[limit.resource, : limit.period + 1].sum()
        orders = f" Production orders take {number(taken)} h." if taken else ""
        return f"{problem.resources[limit.resource]} has no room for more of {name} {until}: {hours}.{orders}"

    def _accumulate(self, item: int) -> list[Room]:
        problem, stock = self.result.problem, self.result.evaluation.stock
        fitting, tightest = self._fitting(item)
        locked = (~np.isnan(problem.locked_lots[item])).tolist()
        rooms, room = [], Room(0.0, Limit("lock", item, 0))
        for period in range(len(problem.periods)):
            if not locked[period]:
                total = room.quantity + fitting[period]
                room = Room(total, Limit("resource", item, period, tightest[period]) if total < math.inf else None)
            elif room.limit and (fitting[period] or room.limit.kind == "lock"):
                room = Room(room.quantity, Limit("lock", item, period))
            for component, quantity in problem.components_of[item]:
                more, limit = self.arrived_by(component, period)
                possible = (stock[component, period] + more) / quantity
                # In a tie the lead time is named, because no amount of capacity would help.
                if possible < room.quantity or (possible == room.quantity and limit and limit.kind == "lead time"):
                    room = Room(possible, limit)
            rooms.append(room)
        return rooms

    def _fitting(self, item: int) -> tuple[list[float], list[int]]:
        """Per period: how much more fits on the item's resources, and the resource that takes least."""
        problem, plan, horizon = self.result.problem, self.result.plan, len(self.result.periods)
        route = problem.resources_of[item] if has_capacity(self.result.model) else []
        if not route:
            return [math.inf] * horizon, [-1] * horizon
        needs_setup = ~(plan.setup[item] | plan.carried[item])
        left = self.free[route] - problem.setup_time[route, item, None] * needs_setup
        if has_small_buckets(self.result.model):
            left[self._changed_over[route] & needs_setup] = -1
        unit = problem.unit_time[route, item, None]
        fits = np.divide(left, unit, out=np.full(left.shape, np.inf), where=unit > 0)
        fits[left < 0] = 0
        more = [
            max(0.0, lot_size(problem, item, lot + extra, up=False) - lot) if extra < math.inf else extra
            for lot, extra in zip(plan.lots[item].tolist(), fits.min(0).tolist(), strict=True)
        ]
        # A resource that is full throughout is named before one that happens to be full in this period.
        return more, np.array(route)[fits.cumsum(1).argmin(0)].tolist()
