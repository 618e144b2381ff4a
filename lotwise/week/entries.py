"""How a released plan's changes enter the data, and how the data overtakes them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np

from lotwise.data import changes as kinds
from lotwise.data.changes import Change, periods_named
from lotwise.data.entries import Entry, spans_of
from lotwise.data.tables import Tables
from lotwise.reading import build_problem
from lotwise.reports.week.facts import ordered_lots, positions_in
from solver.model.problem import Problem
from solver.model.records import PROTECTED

_OF_AN_ORDER = (kinds.Protect, kinds.PromiseOrder)
_REMEDIES = (kinds.UseSafetyStock, kinds.ForbidBacklog, kinds.BuyIn)


def bare_problem(tables: Tables) -> Problem:
    """What the tables say by themselves."""
    return build_problem(replace(tables, entries=()))


def entries_for(changes: Sequence[Change], problem: Problem, earlier: Sequence[Entry]) -> Iterator[Entry]:
    """A change with no periods of its own holds to the end of the horizon, and a remedy to the end of its breakdown.

    Lifting the freeze was for this plan only, so it is entered only where there are locks to lift.
    """
    known = [*changes, *filter(None, (entry.in_terms_of(problem) for entry in earlier))]
    down = [label for change in known if isinstance(change, kinds.TakeDown) for label in change.periods]
    spans = spans_of(problem)
    for change in changes:
        is_lifting = isinstance(change, kinds.LiftFreeze)
        if isinstance(change, kinds.SwitchCarryover) or (is_lifting and problem.is_default("locked_lots")):
            continue
        own = [change.period] if isinstance(change, kinds.PromiseOrder) else periods_named(change)
        labels = own or (down if isinstance(change, _REMEDIES) else [])
        until = next((label for label in reversed(problem.periods) if label in labels), problem.periods[-1])
        dated = {label: list(spans[label]) for label in (*periods_named(change), until) if label in spans}
        yield Entry(change, str(date.today()), until, dated)


def still_open(old: Tables, new: Tables, is_upload: bool) -> tuple[Entry, ...]:
    """The new tables' entries, less those that their data now holds itself. One that is merely over stays listed."""
    before, now, kept = bare_problem(old), bare_problem(new), []
    news = News(before, now, is_upload)
    for entry in new.entries:
        change = entry.in_terms_of(now) or entry.change
        if entry not in old.entries:
            kept.append(entry)
        elif isinstance(change, kinds.RushOrder) and (number := news.order_for(change)) is not None:
            is_protected = number and change.priority == PROTECTED
            kept += [replace(entry, change=kinds.Protect(number))] if is_protected else []
        elif not news.has_overtaken(change):
            kept.append(replace(entry, change=news.without_ordered(entry.change)))
    promised = {entry.change.order for entry in kept if isinstance(entry.change, kinds.RushOrder)}
    known = {*promised, *now.customer_orders["order"].tolist(), ""}
    return tuple(each for each in kept if not isinstance(each.change, _OF_AN_ORDER) or each.change.order in known)


class News:
    """What the data has gained between two of its versions."""

    def __init__(self, before: Problem, now: Problem, has_new_demand: bool) -> None:
        self.before, self.now, self._has_new_demand = before, now, has_new_demand
        self._taken = set(before.customer_orders["order"].tolist())
        self._ordered = {(now.items[item], now.periods[period]) for item, period in ordered_lots(now)}
        old_items = {name: at for at, name in enumerate(before.items)}
        self._items = {name: (old_items[name], at) for at, name in enumerate(now.items) if name in old_items}
        self._periods = {now.periods[new]: (old, new) for old, new in positions_in(now, before).items()}

    def order_for(self, rush: kinds.RushOrder) -> str | None:
        """The number under which the data now has this order: its own, or a new one for the same item and quantity.

        It is empty where demand has no numbers, and has risen by as much in that period.
        """
        now = self.now
        if rush.item not in now.items:
            return None
        lines = now.customer_orders[now.customer_orders["item"] == now.items.index(rush.item)]
        if rush.order and rush.order in lines["order"]:
            self._taken.add(rush.order)
            return rush.order
        alike = lines[np.isclose(lines["quantity"], rush.quantity) & (lines["order"] != "")]
        if number := next((name for name in alike["order"].tolist() if name not in self._taken), None):
            self._taken.add(number)
            return str(number)
        has_risen = self._rise("demand", rush.item, rush.period) >= rush.quantity * (1 - 1e-9)
        return "" if has_risen and not lines["order"].astype(bool).any() else None

    def without_ordered(self, change: Change) -> Change:
        """A frozen lot that has become an order would count twice."""
        if isinstance(change, kinds.Freeze):
            return replace(change, lots=tuple(lot for lot in change.lots if lot[:2] not in self._ordered))
        return change

    def has_overtaken(self, change: Change) -> bool:
        """Whether a locked lot has been ordered, a receipt has left its old date, or scaled demand has new figures."""
        now = self.now
        if isinstance(change, kinds.LockLot):
            return (change.item, change.period) in self._ordered
        if isinstance(change, kinds.ScaleDemand):
            cells = product(change.items or now.items, change.periods or now.periods)
            return self._has_new_demand and any(self._rise("demand", *cell) for cell in cells)
        return isinstance(change, kinds.ExpediteReceipt) and self._rise("receipts", change.item, change.due) < 0

    def _rise(self, field: str, item: str, period: str) -> float:
        before, now = self.before, self.now
        if item not in self._items or period not in self._periods:
            return 0.0
        (old_item, new_item), (old_at, new_at) = self._items[item], self._periods[period]
        return float(getattr(now, field)[new_item, new_at] - getattr(before, field)[old_item, old_at])
