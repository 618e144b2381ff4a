"""What is different in the data since a plan was made."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.days.dates import time_words
from lotwise.reports.shop.ways import alternatives, ways_of
from lotwise.reports.week.facts import ordered_lots, positions_in
from lotwise.text.formatting import count, listing, number, when
from solver.model.batches import mean_unit_time
from solver.model.flows import lines_in
from solver.model.instance import instance_of
from solver.model.problem import Floats, Instance, Problem
from solver.model.records import Records
from solver.timetable.calendar import bounds_of

# Each kind as it heads a row, and as it is counted in a sentence.
_KINDS = {
    "Not ordered": (
        "lot that should be under way has no open order",
        "lots that should be under way have no open order",
    ),
    "Moved supply": ("open order has another date", "open orders have other dates"),
    "New order": ("new customer order", "new customer orders"),
    "Changed order": ("changed customer order", "changed customer orders"),
    "Cancelled order": ("customer order is gone before it was due", "customer orders are gone before they were due"),
    "Other demand": ("item has other demand", "items have other demand"),
    "Less stock": ("item has less stock than planned", "items have less stock than planned"),
    "More stock": ("item has more stock than planned", "items have more stock than planned"),
    "Hours": ("resource has other hours", "resources have other hours"),
    "New item": ("new item", "new items"),
    "Item gone": ("item is gone", "items are gone"),
    "Ordered": ("planned lot has become an open order", "planned lots have become open orders"),
    "Finished": ("planned lot seems to be in stock already", "planned lots seem to be in stock already"),
    "Delivered order": ("customer order that was due is gone", "customer orders that were due are gone"),
}
_MASTER_DATA: tuple[str, ...] = ("lead_time", "safety_stock", "min_lot", "lot_multiple", "setup_cost", "holding_cost")
_MASTER_DATA += (
    "lead_days",
    "hold_days",
    "importance",
    "unmet_cost",
    "shelf_life",
    "disposal_cost",
    "space",
    "max_lot",
    "forecast_error",
    "fill_rate",
)


class Difference(NamedTuple):
    kind: str
    name: str  # of the item or resource
    order: str
    was: str
    now: str


class Earlier(NamedTuple):
    """An earlier plan, with the problem that it was made for."""

    problem: Problem
    lots: Floats  # by way, or by item where all go their usual way
    stock: Floats


def differences(earlier: Earlier, new: Problem) -> list[Difference]:
    """What needs a look comes first."""
    found = list(_Comparison(earlier, new).all())
    return sorted(found, key=lambda each: list(_KINDS).index(each.kind) if each.kind in _KINDS else len(_KINDS))


def difference_table(found: list[Difference]) -> pd.DataFrame:
    return pd.DataFrame(found, columns=["What", "Item or resource", "Order", "Was", "Now"])


def difference_sentences(earlier: Problem, new: Problem, found: list[Difference]) -> list[str]:
    first, before = when(new.periods[0]), when(earlier.periods[0])
    is_same_start = positions_in(new, earlier).get(0) == 0
    counts = Counter(each.kind for each in found)
    lines = [
        f"The plan still starts in {first}." if is_same_start else f"The plan now starts in {first}, not {before}."
    ]
    moved = listing([f"{each.order} to {each.now}" for each in found if each.kind == "Moved supply"])
    lines += [
        count(counts[kind], *nouns) + f": {moved}" * (kind == "Moved supply") + "."
        for kind, nouns in _KINDS.items()
        if counts[kind]
    ]
    if others := [kind.lower() for kind in counts if kind not in _KINDS]:
        lines.append(f"Master data has changed: {listing(others, 8)}.")
    return lines if found else [*lines, "No order, stock, hour or lot rule is different."]


class _Comparison:
    def __init__(self, earlier: Earlier, new: Problem) -> None:
        self.earlier, self.old, self.new = earlier, earlier.problem, new
        self.periods = positions_in(new, self.old)
        self.passed = min(self.periods, default=len(self.old.periods))  # the old periods that are over
        index = {name: at for at, name in enumerate(new.items)}
        self.planned = (earlier.stock[:, self.passed - 1] if self.passed else self.old.initial_stock).copy()
        self.items = {at: index[name] for at, name in enumerate(self.old.items) if name in index}

    def all(self) -> Iterator[Difference]:
        old, new = self.old, self.new
        for kind, mine, theirs in (("New item", new, old), ("Item gone", old, new)):
            yield from (Difference(kind, name, "", "", "") for name in sorted({*mine.items} - {*theirs.items}))
        for each in (
            self._customer_orders,
            self._open_orders,
            self._other_demand,
            self._lots,
            self._stock,
            self._hours,
            self._master_data,
            self._shop_data,
        ):
            yield from each()

    def _customer_orders(self) -> Iterator[Difference]:
        before, now = _by_number(self.old), _by_number(self.new)
        for key in dict.fromkeys((*before, *now)):
            order, item = key
            was, current = before.get(key, {}), now.get(key, {})
            ahead = {self.periods[at]: size for at, size in was.items() if at in self.periods}
            overdue = sum(size for at, size in was.items() if at < self.passed)
            texts = _lines(self.old, was), _lines(self.new, current)
            if not was or not current:
                kind = "New order" if current else "Cancelled order" if ahead else "Delivered order"
                yield Difference(kind, item, order, *texts)
            elif any(
                not -1e-6 <= current.get(at, 0) - ahead.get(at, 0) <= overdue * (at == 0) + 1e-6
                for at in {*ahead, *current}
            ):
                yield Difference("Changed order", item, order, *texts)

    def _open_orders(self) -> Iterator[Difference]:
        """Purchases that were not yet due, and are due at another time now."""
        before, now = _arrivals(self.old), _arrivals(self.new)
        for order, item in (key for key in before if key in now):
            (period, was), (_, current) = before[order, item], now[order, item]
            if was != current and period >= self.passed:
                yield Difference("Moved supply", item, order, was, current)

    def _other_demand(self) -> Iterator[Difference]:
        """Demand with no order number, such as a forecast, in the periods that both plans have."""
        before, now = _unnumbered(self.old)[:, [*self.periods]], _unnumbered(self.new)[:, [*self.periods.values()]]
        for old, new in self.items.items():
            if moved := int((np.abs(before[old] - now[new]) > 1e-6).sum()):
                total = f"{number(now[new].sum())}, other in {count(moved, 'period')}"
                yield Difference("Other demand", self.new.items[new], "", number(before[old].sum()), total)

    def _stock(self) -> Iterator[Difference]:
        planned = self.planned
        for old, new in self.items.items():
            if abs((now := self.new.initial_stock[new]) - planned[old]) > 1e-6 + 1e-9 * now:
                kind = "Less stock" if now < planned[old] else "More stock"
                yield Difference(kind, self.new.items[new], "", number(planned[old]), number(now))

    def _lots(self) -> Iterator[Difference]:
        """Lots that were to start in the periods that are over, and to arrive after them, should be open orders now.

        One that was finished early shows as stock, and then counts towards what was planned.
        """
        old, new, orders = self.old, self.new, self.new.production_orders
        fresh = orders[(orders["order"] == "") | ~np.isin(orders["order"], old.production_orders["order"])]
        for (item, period), name in ordered_lots(new).items():
            yield Difference("Ordered", new.items[item], name, f"Planned for {when(new.periods[period])}", "Open")
        spent = {*ordered_lots(new).values()} - {""}
        fresh = fresh[~np.isin(fresh["order"], list(spent))]
        for way, period in np.argwhere(self.earlier.lots[:, : self.passed]).tolist():
            item, size = int(instance_of(old).product[way]), self.earlier.lots[way, period]
            due, twin = period + instance_of(old).lead_time[way], self.items.get(item)
            if due < self.passed or twin is None:
                continue
            lot = f"{number(size)} from {when(old.periods[period])}"
            mine = fresh[fresh["item"] == twin]
            received = new.receipts[twin].sum() - old.receipts[item, self.passed :].sum()
            if len(mine) or received > 1e-6:
                size, names = mine["quantity"].sum() + max(received, 0), listing(mine["order"].tolist())
                yield Difference("Ordered", new.items[twin], names, lot, f"{number(size)} open")
            elif new.initial_stock[twin] - self.planned[item] >= size / 2:
                self.planned[item] += size
                yield Difference("Finished", new.items[twin], "", lot, "In stock")
            else:
                yield Difference("Not ordered", new.items[twin], "", lot, "No open order")

    def _hours(self) -> Iterator[Difference]:
        old, new = self.old, self.new
        for name in (name for name in new.resources if name in old.resources):
            before = old.capacity[old.resources.index(name), [*self.periods]]
            now = new.capacity[new.resources.index(name), [*self.periods.values()]]
            if not np.allclose(before, now):
                yield Difference("Hours", name, "", f"{number(before.sum())} h", f"{number(now.sum())} h")

    def _master_data(self) -> Iterator[Difference]:
        old, new = self.old, self.new
        for field in _MASTER_DATA:
            before, now, title = getattr(old, field), getattr(new, field), field.replace("_", " ").capitalize()
            for item, twin in self.items.items():
                if not math.isclose(before[item], now[twin]):
                    yield Difference(title, new.items[twin], "", number(before[item]), number(now[twin]))
        for title, describe in (("BOM", _recipe), ("Routing", _routes), ("Family", _family), ("Store", _store)):
            for item, twin in self.items.items():
                if (before := describe(old, item)) != (now := describe(new, twin)):
                    yield Difference(title, new.items[twin], "", before, now)

    def _shop_data(self) -> Iterator[Difference]:
        for title, listed in (("Changeover", _changeovers), ("Store capacity", _stores)):
            before, now = listed(self.old), listed(self.new)
            names = (name for name in before | now if before.get(name) != now.get(name))
            yield from (Difference(title, name, "", before.get(name, ""), now.get(name, "")) for name in names)


def _arrivals(problem: Problem) -> dict[tuple[str, str], tuple[int, str]]:
    """By number and item: the period in which a purchase can first be used, and that in words."""
    found = {}
    for item, period, order, day in np.sort(problem.purchase_orders, order="period")[
        ["item", "period", "order", "day"]
    ][::-1].tolist():
        words = when(problem.periods[period]) if period < len(problem.periods) else "after the plan's end"
        if problem.days and period < len(problem.periods):
            words = time_words(problem, max(bounds_of(problem)[period] + day, problem.today))
        found[order, problem.items[item]] = period, words
    return {key: each for key, each in found.items() if key[0]}


def _numbered(problem: Problem) -> Records:
    return problem.customer_orders[problem.customer_orders["order"] != ""]


def _by_number(problem: Problem) -> dict[tuple[str, str], dict[int, float]]:
    """The quantities by due period, for each order number and item."""
    found: dict[tuple[str, str], dict[int, float]] = {}
    for item, period, size, order in _numbered(problem)[["item", "period", "quantity", "order"]].tolist():
        lines = found.setdefault((order, problem.items[item]), {})
        lines[period] = lines.get(period, 0) + size
    return found


def _unnumbered(problem: Problem) -> Floats:
    orders, rest = _numbered(problem), problem.demand.copy()
    np.subtract.at(rest, (orders["item"], orders["period"]), orders["quantity"])
    return rest.clip(0)


def _lines(problem: Problem, lines: dict[int, float]) -> str:
    return listing([f"{number(size)} in {when(problem.periods[at])}" for at, size in sorted(lines.items())])


def _recipe(problem: Problem, item: int) -> str:
    return ", ".join(
        sorted(
            f"{each:.6g} × {problem.items[part]}" for part, each, _ in lines_in(problem, item, len(problem.periods) - 1)
        )
    )


def _routes(problem: Problem, item: int) -> str:
    names, rows = alternatives(problem), instance_of(problem)
    return "; ".join(f"{names[way]}: " * bool(names[way]) + _route(rows, way) for way in ways_of(problem)[item])


def _route(problem: Instance, way: int) -> str:
    times = ((at, problem.setup_time[at, way], mean_unit_time(problem)[at, way]) for at in problem.resources_of[way])
    steps = sorted(f"{problem.resources[at]} {setup:.6g} h + {each:.6g} h each" for at, setup, each in times)
    return ", ".join(steps + [f"{problem.extra_cost[way]:.6g} extra each"] * bool(problem.extra_cost[way]))


def _family(problem: Problem, item: int) -> str:
    return problem.families[item] if problem.families else ""


def _store(problem: Problem, item: int) -> str:
    return (*problem.stores, "")[problem.store[item]]


def _stores(problem: Problem) -> dict[str, str]:
    return dict(zip(problem.stores, map(number, problem.store_capacity), strict=True))


def _changeovers(problem: Problem) -> dict[str, str]:
    return {
        f"{resource or 'Any resource'}, from {before or 'any'} to {after or 'any'}": (
            f"{time:.6g} h, " * (time >= 0) + f"cost {cost:.6g}"
        )
        for resource, before, after, time, cost in problem.changeovers.tolist()
    }
