"""The ways to make each item, from Routing and Alternatives."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.changes import AddLine, BuyIn, Subcontract
from lotwise.data.findings import in_all, quoted, some
from lotwise.data.limits import NO_LIMIT
from lotwise.data.tables import Table, Tables
from lotwise.data.vocabulary import WORDS, speaks_of
from lotwise.reading.checks.cells import Register, numbers, texts
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.shop.suppliers import offers_in
from lotwise.reading.values.names import literal
from solver.model.problem import Floats
from solver.model.records import ROUTE, ROUTING, WAY, WAY_ROUTE, Records, records

_FIGURES = ("extra_cost", "setup_cost", "min_after_setup", "min_lot", "lot_multiple", "max_lot", "price")
Way = tuple[int, str]  # an item and its alternative


def _only_numbers_routings(tables: Tables) -> bool:
    """An ERP gives even an item's only routing a version."""
    says_more = any(
        not table.holds_text(at) and any(row[at] for row in table.rows)
        for table in tables.of("alternatives")
        for at in range(len(table.columns))
    )
    return not says_more and any("alternative" in table.lenient for table in tables.of("routing"))


def with_ways(lots: Records) -> Records:
    """The lots of every item and period in which any names its alternative."""
    cells = lots[["item", "period"]].tolist()
    named = {cell for cell, name in zip(cells, lots["alternative"].tolist(), strict=True) if name}
    return lots[np.array([cell in named for cell in cells], bool)]


class Ways:
    """Several rows for one way and resource are several operations, and add up."""

    def __init__(self, tables: Tables, items: Register, resources: Register, phantoms: set[str]) -> None:
        self._has_added_ways = any(isinstance(each.change, AddLine | BuyIn | Subcontract) for each in tables.entries)
        self.items, self.resources, self.findings = items, resources, items.findings
        self.routes: dict[Way, dict[int, list[float]]] = {}
        for table in tables.of("routing"):
            for way, resource, times in operations_in(table, items, resources, phantoms):
                route = self.routes.setdefault(way, {})
                route[resource] = _together(route[resource], times) if resource in route else times
        for route in self.routes.values():
            steps = [resource for resource, times in route.items() if any(times)]
            for resource, times in route.items():
                times.append(steps.index(resource) if resource in steps else 0)
        self._routed: dict[int, list[str]] = {}
        for item, name in self.routes:
            self._routed.setdefault(item, []).append(name)
        self._stated: dict[Way, int] = {}
        offers = [offers_in(table, items) for table in tables.of("suppliers")]
        self._bought = {
            (items.index[item], name)
            for table in offers
            for item, name in zip(texts(table, "item"), texts(table, "alternative"), strict=True)
        }
        listed = [self._numbered(table, phantoms) for table in (*tables.of("alternatives"), *offers)]
        self.facts = MasterData(listed, "item", Register("Alternatives", self.findings))
        ranks = self._by_way(self.facts.numbers("priority"))
        every = sorted({**self.routes, **self._stated}, key=lambda way: ranks.get(way, math.inf))
        self.usual = dict(reversed(every))
        counts = Counter(item for item, _ in every)
        self.listed = [way for way in every if way in self._stated or counts[way[0]] > 1 or way[1]]
        if len(counts) == len(every) and _only_numbers_routings(tables) and not offers:
            self.listed = []
        self.items_of_facts = np.array([item for item, _ in self._stated], np.int64)
        self._tell_of_unnamed()
        if made := [list(items.index)[item] for item in sorted({item for item, _ in self._bought} & {*self._routed})]:
            message = f"These items have a routing and a supplier, so the plan may make or buy them: {some(made)}."
            self.findings.warn(
                "Suppliers", f"{message} Buying still takes their components. To rule it out, mark them as make."
            )

    def prices(self) -> Floats:
        """By item: that of its first supplier who has one, or else nan."""
        found = np.full(len(self.items), np.nan)
        for (item, _), price in reversed(self._by_way(self.facts.numbers("price")).items()):
            found[item] = price
        return found

    def times(self, name: str) -> Floats:
        """Resource x item, in the usual ways."""
        total, column = np.zeros((len(self.resources), len(self.items))), ROUTE.index(name)
        for way in self.usual.items():
            for resource, times in self.routes.get(way, {}).items():
                total[resource, way[0]] = times[column]
        return total

    def fields(
        self,
        lead_time: Floats,
        lead_days: Floats,
        setup_cost: Callable[[int, dict[int, float]], float],
        has_steps: bool,
    ) -> dict[str, Any]:
        """The lead times are by row of `facts`. `setup_cost` prices an item's setup hours by resource, or gives -1."""
        figures = {name: self.facts.numbers(name) for name in _FIGURES}
        stated = {
            name: self._by_way(values)
            for name, values in (figures | {"lead_time": lead_time, "lead_days": lead_days}).items()
        }
        lowest = {item: price for (item, _), price in sorted(stated["price"].items(), key=lambda pair: -pair[1])}
        stated["extra_cost"] = {
            way: round(price - lowest[way[0]], 10) for way, price in stated["price"].items()
        } | stated["extra_cost"]
        stated["is_supplier"] = dict.fromkeys(self._bought, True)
        stated["max_lot"] = {way: size * (size < NO_LIMIT) for way, size in stated["max_lot"].items()}
        routes = []
        for at, way in enumerate(self.listed):
            if self.usual[way[0]] != way[1]:
                route = self.routes.get(way, {})
                routes += [
                    (at, resource, *times[:-1], times[-1] * has_steps)
                    for resource, times in sorted(route.items())
                    if any(times)
                ]
                hours = {resource: times[ROUTING.index("setup_time")] for resource, times in route.items()}
                stated["setup_cost"].setdefault(way, setup_cost(way[0], hours))
        columns: dict[str, Any] = {
            name: [given.get(way, WAY[name][1]) for way in self.listed] for name, given in stated.items()
        }
        items, names = [item for item, _ in self.listed], [name for _, name in self.listed]
        return {
            "ways": records(WAY, item=items, alternative=names, **columns),
            "way_routes": records(WAY_ROUTE, **dict(zip(WAY_ROUTE, zip(*routes, strict=True), strict=False))),
        }

    def named(self, table: Table, items: list[int]) -> list[str]:
        """The alternative of each row's lot, which may also be told by a resource. Empty where it has none.

        The current plan keeps a name that the data lacks, since a scenario or an entry may add that way.
        """
        own: dict[int, list[str]] = {}
        for item, name in self.listed:
            own.setdefault(item, []).append(name)
        found, strangers = [], []
        rows = zip(items, texts(table, "alternative"), texts(table, "resource"), strict=True)
        for row, (item, name, resource) in enumerate(rows):
            options = own.get(item, [])
            fitting = [each for each in options if name and each.lstrip("0") == name.lstrip("0")]
            for on in (self.resources.index.get(text) for text in (name, resource)):
                fitting += [each for each in options if on in self.routes.get((item, each), ())]
            resource = resource if resource in self.resources.index else ""
            is_kept = table.kind == "current" and item >= 0 and bool(name) and not self._is_only_way(item, name)
            found.append(name if name in options else next(iter(fitting), name * is_kept))
            if not (fitting or (is_kept and self._has_added_ways)) and (
                is_kept or (len(options) > 1 and (name or resource))
            ):
                strangers.append((row, name or resource, options))
        for row, name, options in strangers[:5]:
            goes = "the first way that has room, unless a scenario adds it" if found[row] else "the usual way"
            message = f"{quoted(name)} is none of this item's alternatives, so the lot goes {goes}."
            place = table.where(row, "alternative" if table.has("alternative") else "resource")
            remedy = f"Enter one of {some(list(map(quoted, options)))}." if options else "Leave it empty."
            self.findings.warn(place, f"{message} {remedy}")
        return found

    def _is_only_way(self, item: int, name: str) -> bool:
        """Whether the name is that of the item's usual way, or of one of its resources."""
        usual = self.usual.get(item, "")
        return name.lstrip("0") == usual.lstrip("0") or self.resources.index.get(name) in self.routes.get(
            (item, usual), ()
        )

    def _by_way(self, values: Floats) -> dict[Way, float]:
        return {way: float(values[at]) for way, at in self._stated.items() if not np.isnan(values[at])}

    def _numbered(self, table: Table, phantoms: set[str]) -> Table:
        """The rows that stand for a way, with a label for it in the place of the item."""
        if "alternative" in table.lenient and not table.has("extra_cost") and table.kind != "suppliers":
            table = self._of_planned_items(table)
        items = self.items.look_up(table, "item", allowed=phantoms).tolist()
        ways, names = list(zip(items, texts(table, "alternative"), strict=True)), list(self.items.index)
        is_priced = ~np.isnan(numbers(table, "extra_cost", self.findings))
        kept = [row for row, way in enumerate(ways) if way[0] >= 0 and self._is_way(table, row, way, is_priced[row])]
        if lost := sorted({row for row, item in enumerate(items) if item >= 0} - {*kept}):
            listed = some([f"{ways[row][1]} of {names[items[row]]}" for row in lost])
            message = f"Left out for having no routing: {listed}. If that is buying, give it an extra_cost, even 0."
            self.findings.warn(table.place, message)
        table, column = table.only(kept), table.columns.index("item")
        for at, way in enumerate(ways[row] for row in kept):
            self._stated.setdefault(way, len(self._stated))
            label = literal(f"{names[way[0]]} / {way[1].replace(' / ', '/')}")
            table.rows[at] = [*table.rows[at][:column], label, *table.rows[at][column + 1 :]]
        return table

    def _of_planned_items(self, table: Table) -> Table:
        """An export of versions may well hold more."""
        names = texts(table, "item")
        if others := [name for name in dict.fromkeys(names) if name and name not in self.items.index]:
            self.findings.warn(table.place, f"Versions of items that are not planned are left out: {some(others)}.")
        return table.only([at for at, name in enumerate(names) if name in self.items.index])

    def _is_way(self, table: Table, row: int, way: Way, is_priced: bool) -> bool:
        """A name with no routing is buying, which must not come of a slip or of a list of something else."""
        (item, name), place = way, table.where(row, "alternative")
        others = self._routed.get(item, [])
        if way in self.routes or way in self._bought or speaks_of(name, WORDS["bought"]):
            return True
        if not name:
            if others and table.column("priority")[row] is None:
                self.findings.error(place, f"The alternative is missing. Enter {some(list(map(quoted, others)))}.")
            return True
        if not is_priced and ("alternative" in table.lenient or name in self.items.index):
            return False
        near = self.items.nearest(name, others, 0.75)
        tell = self.findings.warn if near or name in self.resources.index or not is_priced else self.findings.assume
        hint = f" Did you mean {quoted(near)}?" if near else ""
        message = f"{quoted(name)} has no row in Routing for this item, so it is buying, and takes no capacity."
        tell(place, f"{message}{hint} If it is made, add its routing.")
        return True

    def _tell_of_unnamed(self) -> None:
        names = list(self.items.index)
        mixed = [item for item, own in self._routed.items() if len(own) > 1 and "" in own]
        if unstated := [names[item] for item in mixed if (item, "") not in self._stated]:
            message = f"Rows with no alternative are a way of their own, and no part of the others: {some(unstated)}."
            self.findings.warn("Routing", f"{message} Repeat a shared operation under each alternative.")


class Operation(NamedTuple):
    way: Way
    resource: int
    times: list[float]  # as in ROUTING


def _together(one: list[float], other: list[float]) -> list[float]:
    """Times add up, and the smaller batch size holds."""
    return [*np.add(one[:-1], other[:-1]).tolist(), min(filter(None, (one[-1], other[-1])), default=0.0)]


def operations_in(table: Table, items: Register, resources: Register, phantoms: set[str]) -> Iterator[Operation]:
    times = {name: numbers(table, name, items.findings) for name in ROUTING}
    no_run = np.isnan(times["unit_time"]) & np.isnan(times["batch_time"])
    column = "unit_time" if table.has("unit_time") else "batch_time"
    for row in np.flatnonzero(no_run & np.isnan(times["setup_time"])).tolist():
        message = "This row has no time. Enter the hours for one unit, or delete the row."
        items.findings.error(table.where(row, column), message, stands_alone=True)
    if (blank := np.flatnonzero(no_run & (times["setup_time"] >= 0))).size:
        message = f"With no unit time, only the setup takes time{in_all(len(blank), 'row')}."
        items.findings.warn(table.where(int(blank[0]), column), message)
    ways = zip(items.look_up(table, "item", allowed=phantoms).tolist(), texts(table, "alternative"), strict=True)
    figures = np.nan_to_num(np.column_stack(list(times.values()))).tolist()
    found = map(Operation, ways, resources.look_up(table, "resource").tolist(), figures)
    return (each for each in found if each.way[0] >= 0 and each.resource >= 0)
