"""What feeds what in a timetable, first in, first out, from receipts and lots down to the customers' orders."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from lotwise.reports.shop.ways import in_rows
from solver.model.demand_classes import demand_classes
from solver.model.records import Records
from solver.model.result import Result
from solver.rules.priorities import late_by_class
from solver.timetable.deliveries import by_day


class Node(NamedTuple):
    """A lot's `number` is its way, and it has a `period`. The others' is their row in their list."""

    kind: Literal["lot", "production order", "receipt", "customer order"]
    number: int
    period: int = 0


class Link(NamedTuple):
    """The last of what `source` has for `target` is there at `ready`."""

    source: Node
    target: Node
    item: int
    ready: float
    is_flow: bool


class Chains:
    def __init__(self, result: Result) -> None:
        rows = in_rows(result)
        assert rows.evaluation.timetable
        self._problem, self._evaluation, self._daily = rows.problem, rows.evaluation, by_day(rows.problem)
        self._late = late_by_class(self._daily, rows.evaluation.late_daily)
        movements = rows.evaluation.timetable.movements
        self._movements = movements[np.argsort(movements["item"], kind="stable")]
        self._ends = np.searchsorted(self._movements["item"], np.arange(len(rows.problem.items) + 1))
        self._links: dict[int, tuple[dict[Node, list[Link]], dict[Node, list[Link]]]] = {}

    def sources(self, node: Node) -> list[Link]:
        problem = self._problem
        if node.kind == "customer order":
            return self._of(int(problem.customer_orders["item"][node.number]))[0].get(node, [])
        items = problem.below[node.number] if node.kind == "lot" else []
        return [link for item in items for link in self._of(item)[0].get(node, ())]

    def targets(self, node: Node) -> list[Link]:
        way = node.number if node.kind == "lot" else int(self._problem.outside_orders["item"][node.number])
        items = [int(self._problem.product[way]), *self._problem.below[way]]
        return [link for item in items for link in self._of(item)[1].get(node, ())]

    def upstream(self, *nodes: Node) -> set[Node]:
        found, todo = set[Node](), list(nodes)
        while todo:
            new = {link.source for link in self.sources(todo.pop())} - found
            found, todo = found | new, todo + list(new)
        return found

    def downstream(self, node: Node) -> set[Node]:
        found, todo = set[Node](), [node]
        while todo:
            new = {link.target for link in self.targets(todo.pop())} - found
            found, todo = found | new, todo + [each for each in new if each.kind == "lot"]
        return found

    def suppliers_on(self, item: int, day: int) -> list[Link]:
        """What the item's deliveries of that day come from."""
        return self._of(item)[0].get(Node("customer order", -1, day), [])

    def _of(self, item: int) -> tuple[dict[Node, list[Link]], dict[Node, list[Link]]]:
        """The item's links by target and by source."""
        if item not in self._links:
            own = self._movements[self._ends[item] : self._ends[item + 1]]
            supplies = np.sort(own[own["quantity"] > 0], order=["begins", "ends"])
            uses = sorted([*self._takes(own), *self._deliveries(item)], key=lambda use: use[0])
            ends = self._problem.initial_stock[item] + supplies["quantity"].cumsum()
            by_target, by_source, used = defaultdict[Node, list[Link]](list), defaultdict[Node, list[Link]](list), 0.0
            for _, quantity, targets in uses:
                noise = 1e-6 + 1e-7 * (used + quantity)
                first, last = np.searchsorted(ends, [used + noise, (used := used + quantity) - noise]).tolist()
                for at in (
                    range(first, min(last + 1, len(ends))) if used - noise > self._problem.initial_stock[item] else ()
                ):
                    way, period, order, size, _, resource, begins, arrives, _ = supplies[at].tolist()
                    source = node_of(way, period, order)
                    ready = arrives - (arrives - begins) * max(0.0, ends[at] - used) / size
                    for target in targets:
                        by_target[target].append(link := Link(source, target, item, ready, resource >= 0))
                        by_source[source] += [link] * (target.number >= 0)
            self._links[item] = by_target, by_source
        return self._links[item]

    def _takes(self, own: Records) -> Iterator[tuple[float, float, list[Node]]]:
        for way, period, _, quantity, _, _, begins, _, _ in own[own["quantity"] < 0].tolist():
            yield begins, -quantity, [Node("lot", way, period)]

    def _deliveries(self, item: int) -> Iterator[tuple[float, float, list[Node]]]:
        """Each for its day, and for its order if it has one. What is disposed of goes as its period ends."""
        classes, orders = demand_classes(self._daily), self._daily.customer_orders
        for period in np.flatnonzero(self._evaluation.disposed[item]).tolist():
            yield float(self._problem.period_days[: period + 1].sum()), self._evaluation.disposed[item, period], []
        for place, demand in enumerate(classes.demand[:, item] if self._daily.demand[item].any() else ()):
            rows = np.flatnonzero((orders["item"] == item) & (classes.of_order == place))
            rows = rows[np.argsort(orders["period"][rows], kind="stable")]
            due, days, sizes = demand.cumsum(), orders["period"][rows], classes.quantity[rows]
            before = (sizes.cumsum() - sizes)[np.searchsorted(days, days)]
            ends = (due - demand)[days] + sizes.cumsum() - before
            had = np.maximum.accumulate(due - self._late[place, item])
            cuts = np.unique(np.concatenate([[0], had, ends, ends - sizes]).clip(0, had[-1]))
            for low, high in zip(cuts.tolist(), cuts[1:].tolist(), strict=False):
                day, at = (int(np.searchsorted(each, (low + high) / 2)) for each in (had, ends))
                named = (
                    [Node("customer order", int(rows[at]))] if at < len(rows) and ends[at] - sizes[at] < high else []
                )
                if high - low > 1e-7 * high:
                    yield day + 1 - 1e-9, high - low, [Node("customer order", -1, day), *named]


def node_of(way: int, period: int, order: int) -> Node:
    return Node("lot", way, period) if order < 0 else Node("receipt" if way < 0 else "production order", order)


@lru_cache(2)
def chains_of(result: Result) -> Chains:
    return Chains(result)


@lru_cache(2)
def late_lots(result: Result) -> set[Node]:
    """The lots and production orders that deliver to demand which is already late."""
    late = result.evaluation.late_daily
    caught_up = np.argwhere(
        (late[:, :-1] > 0) & (np.diff(late) < by_day(in_rows(result).problem).demand[: len(late), 1:])
    )
    return {
        link.source
        for item, day in caught_up.tolist()
        for link in chains_of(result).suppliers_on(item, day + 1)
        if link.ready > day + 1 - 1e-6
    }
