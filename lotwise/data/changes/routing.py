"""The ways to make each item, while changes are being made to them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.model.problem import Problem
from solver.model.records import ROUTE, WAY, WAY_LOT, WAY_ROUTE, listed


@dataclass(frozen=True)
class Way:
    """As in `Problem.ways`, with the figures of `ROUTE` on each of its resources."""

    alternative: str = ""
    extra_cost: float = 0
    setup_cost: float = -1
    lead_time: int = -1
    min_after_setup: float = 0
    min_lot: float = -1
    lot_multiple: float = -1
    max_lot: float = -1
    is_supplier: bool = False
    price: float = -1
    lead_days: float = 0
    routes: dict[int, tuple[float, ...]] = field(default_factory=dict)


class Routing:
    """Every item has its usual way first, also one with no alternatives."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.ways: list[list[Way]] = [[] for _ in problem.items]
        named = [Way(*row[1:]) for row in problem.ways.tolist()]
        for item, way in zip(problem.ways["item"].tolist(), named, strict=True):
            self.ways[item].append(way)
        for place, resource, *figures in problem.way_routes.tolist():
            named[place].routes[resource] = tuple(figures)
        for item, ways in enumerate(self.ways):
            ways[:] = ways or [Way()]
            for resource in problem.resources_of[item]:
                ways[0].routes[resource] = tuple(getattr(problem, name)[resource, item] for name in ROUTE)
        self._ordered = [named[place].alternative if place >= 0 else "" for place in problem.ways_of_orders()]
        self._has_moved_orders = False

    def is_listed(self, item: int) -> bool:
        """Whether the item has more to its ways than a routing."""
        return [replace(way, routes={}) for way in self.ways[item]] != [Way()]

    def is_used(self, resource: int) -> bool:
        return any(resource in way.routes for ways in self.ways for way in ways)

    def add_twins(self, like: int, added: int, original: str, name: str) -> None:
        """For each way on one resource, the same on another."""
        for ways in self.ways:
            for way in [way for way in ways if like in way.routes]:
                title = name if way.alternative in ("", original) else f"{way.alternative}, on {name}"
                while any(other.alternative == title for other in ways):
                    title += "+"
                ways.append(replace(way, alternative=title, routes=_moved(way, like, added)))

    def move_orders(self, period: int, source: int, limit: float, target: int, room: float) -> None:
        """Production orders that exceed the source's limit of hours go to its twin, whole and while it has room."""
        starting = np.flatnonzero(self._problem.production_orders["start"] == period).tolist()
        room -= sum(self._hours(order, target) for order in starting)
        excess = sum(self._hours(order, source) for order in starting) - limit
        for order in starting:
            if excess > 1e-6 and 0 < (hours := self._hours(order, source)) <= room + 1e-6:
                routes, ways = _moved(self._way(order), source, target), self._ways(order)
                if twin := next((way for way in ways if way.routes == routes), None):
                    self._ordered[order], self._has_moved_orders = twin.alternative, True
                    excess, room = excess - hours, room - hours

    def fields(self, resources: int) -> dict[str, Any]:
        """Those of `Problem`, for so many resources. Ways keep their order, and so their rows in a plan."""
        times = np.zeros((resources, len(self.ways), len(ROUTE)))
        for item, ways in enumerate(self.ways):
            for resource, pair in ways[0].routes.items():
                times[resource, item] = pair
        places = {name: at for at, name in enumerate(self._problem.ways[["item", "alternative"]].tolist())}
        named = [(item, way) for item, ways in enumerate(self.ways) if self.is_listed(item) for way in ways]
        named.sort(key=lambda each: places.get((each[0], each[1].alternative), len(places)))
        rows = [(item, *(getattr(way, name) for name in list(WAY)[1:])) for item, way in named]
        further = ((at, way) for at, (item, way) in enumerate(named) if way is not self.ways[item][0])
        routes = [(at, resource, *pair) for at, way in further for resource, pair in way.routes.items()]
        fields: dict[str, Any] = {name: times[..., at] for at, name in enumerate(ROUTE)}
        if self._has_moved_orders:
            orders = self._problem.production_orders[["item", "period", "quantity"]].tolist()
            lots = [(*order, way) for order, way in zip(orders, self._ordered, strict=True)]
            fields["ordered_ways"] = listed(WAY_LOT, lots)
        return fields | {"ways": listed(WAY, rows), "way_routes": listed(WAY_ROUTE, routes)}

    def _ways(self, order: int) -> list[Way]:
        return self.ways[self._problem.production_orders["item"][order]]

    def _way(self, order: int) -> Way:
        return next(way for way in self._ways(order) if way.alternative == self._ordered[order])

    def _hours(self, order: int, resource: int) -> float:
        unit, setup, batch, size, _ = self._way(order).routes.get(resource, (0,) * len(ROUTE))
        line = self._problem.production_orders[order]
        batches = np.ceil(
            line["quantity"]
            / min(size or np.inf, self._problem.max_batch[resource : resource + 1].max(initial=0) or np.inf)
        ).clip(1)
        return float(unit * line["quantity"] + batch * batches + setup * (not line["started"]))


def _moved(way: Way, source: int, target: int) -> dict[int, tuple[float, ...]]:
    return {target if resource == source else resource: times for resource, times in way.routes.items()}
