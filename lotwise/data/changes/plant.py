"""Changes to the plant itself: its lines, suppliers, changeovers and stores."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.changes.change import Change
from lotwise.data.changes.draft import Draft, Misfit
from lotwise.data.changes.routing import Way
from lotwise.text.formatting import count, listing, number
from solver.model.records import CHANGEOVER, listed

BOUGHT = "Bought in"


@dataclass(frozen=True)
class AddLine(Change, title="Add {name}"):
    """Another resource with the routes, changeovers and crew of `like`, and with the hours that the data gives that.

    `cost` is paid for each period in which it has hours, on top of the plan's cost.
    """

    name: str
    like: str
    cost: float = 0.0

    def describe(self) -> str:
        return f"{self.name} added, like {self.like}" + (f", at {number(self.cost)} a period" if self.cost else "")

    def apply(self, draft: Draft) -> None:
        like = draft.one("resource", self.like)
        if not self.name.strip() or self.name in draft.resources:
            raise Misfit("the new line needs a name that no resource has")
        if not draft.routing.is_used(like):
            raise Misfit(f"nothing is made on {self.like}")
        added, base = draft.add_resource(self.name, like), draft.base
        if like < len(base.resources):  # it does not share a breakdown
            draft.capacity[added], draft.max_overtime[added] = base.capacity[like], base.max_overtime[like]
        own = [(self.name, *row[1:]) for row in draft.changeovers.tolist() if row[0] == self.like]
        draft.changeovers = np.concatenate([draft.changeovers, listed(CHANGEOVER, own)])
        draft.extra_cost += self.cost * np.count_nonzero(draft.capacity[added])


@dataclass(frozen=True)
class BuyIn(Change, title="Buy instead"):
    """The items may also be bought, at `price` a unit on top. With no `order_cost`, an order costs a setup."""

    items: tuple[str, ...]
    price: float
    lead_time: float
    order_cost: float | None = None

    def describe(self) -> str:
        terms = f"at {number(self.price)} a unit with a lead time of {count(self.lead_time, 'period')}"
        fee = f" and {number(self.order_cost)} an order" if self.order_cost else ""
        return f"Buy {listing(self.items) or 'any item'} {terms}{fee}"

    def apply(self, draft: Draft) -> None:
        items, fee = draft.find("item", self.items), -1 if self.order_cost is None else self.order_cost
        if self.lead_time % 1:
            raise Misfit("a lead time is a whole number of periods")
        for ways in (draft.routing.ways[item] for item in items):
            # New terms replace those of an earlier change, but never the usual way.
            name = BOUGHT if ways[0].alternative != BOUGHT else f"{BOUGHT}+"
            ways[:] = [
                *(way for way in ways if way.alternative != name),
                Way(name, self.price, fee, int(self.lead_time)),
            ]


@dataclass(frozen=True)
class ShortenChangeovers(Change, title="Changeovers −{percent}%"):
    """All setups on the resources take `percent` less time. If `cheaper`, the changeovers' own costs fall as much."""

    resources: tuple[str, ...]
    percent: float
    cheaper: bool = False

    def describe(self) -> str:
        where = f" on {listing(self.resources)}" if self.resources else ""
        return f"Changeovers{where} {number(self.percent)}% shorter{' and cheaper' * self.cheaper}"

    def apply(self, draft: Draft) -> None:
        resources, share = set(draft.find("resource", self.resources)), 1 - self.percent / 100
        if share <= 0:
            raise Misfit("changeovers can be shortened only by less than 100%")
        for way in (way for ways in draft.routing.ways for way in ways):
            for resource in resources & way.routes.keys():
                unit, setup, *batch = way.routes[resource]
                way.routes[resource] = unit, setup * share, *batch
        rows = draft.changeovers = np.concatenate([draft.changeovers, listed(CHANGEOVER, self._own_rows(draft))])
        chosen = np.isin(rows["resource"], self.resources) | (not self.resources)
        rows["time"][chosen & (rows["time"] > 0)] *= share
        rows["cost"][chosen & self.cheaper] *= share

    def _own_rows(self, draft: Draft) -> list[tuple[str | float, ...]]:
        """Copies, by name, of the rows that hold on every resource."""
        rows = draft.changeovers.tolist()
        known, general = {row[:3] for row in rows}, [row[1:] for row in rows if not row[0]]
        return [
            (name, *row) for name in dict.fromkeys(self.resources) for row in general if (name, *row[:2]) not in known
        ]


@dataclass(frozen=True)
class ResizeStore(Change, title="{store} at {capacity}"):
    store: str
    capacity: float

    def describe(self) -> str:
        return f"{self.store} holds {number(self.capacity)}"

    def apply(self, draft: Draft) -> None:
        draft.store_capacity[draft.one("store", self.store)] = self.capacity
