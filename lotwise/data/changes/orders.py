"""Changes to demand, and to what is there to meet it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lotwise.data.changes.change import Change, during
from lotwise.data.changes.draft import Draft, Misfit
from lotwise.text.dates import due_words, on_or_in
from lotwise.text.formatting import listing, number, when
from solver.model.records import CUSTOMER_ORDER, LAST_DAY, PROTECTED, records


@dataclass(frozen=True)
class ScaleDemand(Change, title="Demand at {percent}%"):
    percent: float
    items: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        demand = f"Demand for {listing(self.items)}" if self.items else "All demand"
        return f"{demand} at {number(self.percent)}% {during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        items, periods = draft.find("item", self.items), draft.find("period", self.periods)
        cells, orders = np.ix_(items, periods), draft.customer_orders
        draft.demand[cells] = draft.demand[cells] * self.percent / 100
        scaled = np.isin(orders["item"], items) & np.isin(orders["period"], periods)
        orders["quantity"][scaled] = orders["quantity"][scaled] * self.percent / 100


@dataclass(frozen=True)
class RushOrder(Change, title="Rush {quantity} {item}"):
    """With no `order` it is demand that no order names. With no `priority` it has the lowest."""

    item: str
    period: str
    quantity: float
    order: str = ""
    priority: float | None = None
    day: str = ""

    def describe(self) -> str:
        rank = "" if self.priority is None else f", priority {number(self.priority)}"
        what = f"{self.order or 'Rush order'} for {number(self.quantity)} of {self.item}"
        return f"{what}, due {on_or_in(self.period, self.day)}{', protected' if self.priority == PROTECTED else rank}"

    def apply(self, draft: Draft) -> None:
        item, period = draft.one("item", self.item), draft.one("period", self.period)
        known = draft.base.customer_orders
        if self.order and self.order in known["order"][known["item"] == item]:
            raise Misfit(f"the data has the order {self.order} for {self.item} already")
        draft.demand[item, period] += self.quantity
        if self.order or self.day or draft.base.has_forecast[item]:
            priority = np.inf if self.priority is None else self.priority
            line = records(
                CUSTOMER_ORDER,
                item=item,
                period=period,
                quantity=self.quantity,
                order=self.order,
                priority=priority,
                day=draft.day_in(period, self.day, LAST_DAY),
            )
            draft.customer_orders = np.concatenate([draft.customer_orders, line])


@dataclass(frozen=True)
class Protect(Change, title="Protect {order}{customer}"):
    """An order, or else all of a customer's, comes before other demand and is never planned backlog."""

    order: str = ""
    customer: str = ""

    def describe(self) -> str:
        return f"Order {self.order} protected" if self.order else f"Orders of {self.customer} protected"

    def apply(self, draft: Draft) -> None:
        lines = draft.lines("order", self.order) if self.order else draft.lines("customer", self.customer)
        draft.customer_orders["priority"][lines] = PROTECTED


@dataclass(frozen=True)
class PromiseOrder(Change, title="Promise {order}"):
    """The order's line that is `due`, or else the nearest, gets `period` as its date, and is protected."""

    order: str
    item: str
    due: str
    period: str
    day: str = ""

    def describe(self) -> str:
        return f"Order {self.order} for {self.item} promised for {due_words(self.period, self.day)}"

    def apply(self, draft: Draft) -> None:
        orders, item = draft.customer_orders, draft.one("item", self.item)
        period, lines = draft.one("period", self.period), draft.lines("order", self.order) & (orders["item"] == item)
        was = draft.one("period", self.due) if self.due in draft.base.periods else 0  # overdue by now
        dates = orders["period"][lines].tolist()
        if not dates:
            raise Misfit(f"that order has no {self.item}")
        due = was if was in dates else min(dates, key=lambda date: abs(date - period))
        lines &= orders["period"] == due
        size = min(orders["quantity"][lines].sum(), draft.demand[item, due])
        draft.demand[item, due] -= size
        draft.demand[item, period] += size
        orders["period"][lines], orders["priority"][lines] = period, PROTECTED
        orders["day"][lines] = draft.day_in(period, self.day, LAST_DAY)


@dataclass(frozen=True)
class ForbidBacklog(Change, title="No backlog"):
    """The items' lateness counts as shortage, whatever their backlog cost."""

    items: tuple[str, ...]

    def describe(self) -> str:
        return f"Plan no backlog of {listing(self.items)}"

    def apply(self, draft: Draft) -> None:
        draft.backlog_cost[draft.find("item", self.items)] = np.inf


@dataclass(frozen=True)
class UseSafetyStock(Change, title="Use safety stock"):
    items: tuple[str, ...]

    def describe(self) -> str:
        return f"Use the safety stock of {listing(self.items)}"

    def apply(self, draft: Draft) -> None:
        draft.safety_stock[draft.find("item", self.items)] = 0


@dataclass(frozen=True)
class ExpediteReceipt(Change, title="Expedite {item}"):
    """What was to be received in `due` arrives in `period`."""

    item: str
    due: str
    period: str

    def describe(self) -> str:
        return f"Expedite the receipt of {self.item} from {when(self.due)} to {when(self.period)}"

    def apply(self, draft: Draft) -> None:
        receipts = draft.receipts[draft.one("item", self.item)]
        due, period = draft.one("period", self.due), draft.one("period", self.period)
        if not (size := receipts[due]):
            raise Misfit(f"the data has no receipt of {self.item} in {when(self.due)}")
        receipts[due] = 0
        receipts[period] += size
        orders = draft.purchase_orders
        lines = (orders["item"] == draft.one("item", self.item)) & (orders["period"] == due)
        orders["period"][lines], orders["day"][lines] = period, 0


@dataclass(frozen=True)
class MoveOrder(Change, title="Move {order}"):
    """An open order's lines for the item arrive in `period`. Of several, only those that were to arrive in `was`."""

    order: str
    item: str
    was: str
    period: str
    day: str = ""  # on which it is free of any hold

    def describe(self) -> str:
        verb = "can be used" if self.day else "arrives"
        return f"Order {self.order} for {self.item} {verb} {on_or_in(self.period, self.day)}"

    def apply(self, draft: Draft) -> None:
        period = draft.one("period", self.period)
        draft.move_order(self.order, draft.one("item", self.item), self.was, period, draft.day_in(period, self.day, 0))


@dataclass(frozen=True)
class CancelOrder(Change, title="Cancel {order}"):
    order: str
    item: str
    was: str

    def describe(self) -> str:
        return f"Order {self.order} for {self.item} cancelled"

    def apply(self, draft: Draft) -> None:
        draft.move_order(self.order, draft.one("item", self.item), self.was, None)
