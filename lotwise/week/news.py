"""What the data has gained between two of its versions, so that a change which it now holds does not count twice."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from lotwise.data import changes as kinds
from lotwise.data.changes import Change, periods_named
from lotwise.data.entries import with_entries
from lotwise.data.tables import Tables
from lotwise.reading import build_problem
from lotwise.reading.checks.cells import texts
from lotwise.reports.week.facts import ordered_lots, positions_in
from lotwise.text.formatting import listing, number, when
from solver.model.problem import Floats, Problem

_MORE_HOURS = (kinds.AddShift, kinds.ScaleCapacity, kinds.Subcontract)


def bare_problem(tables: Tables) -> Problem:
    """What the tables say by themselves."""
    return build_problem(replace(tables, entries=()))


def order_lines(tables: Tables) -> set[tuple[str, str]]:
    """The number and item of every customer order, also beyond the horizon."""
    pairs = (zip(texts(table, "order"), texts(table, "item"), strict=True) for table in tables.of("demand"))
    return {line for lines in pairs for line in lines if line[0]}


class News:
    def __init__(self, old: Tables, new: Tables, is_upload: bool) -> None:
        self.before, self.now, self._old, self._is_upload = bare_problem(old), bare_problem(new), old, is_upload
        self.lines = order_lines(new)
        self._unclaimed = self.lines - order_lines(old)
        self._ordered = {(self.now.items[item], self.now.periods[period]) for item, period in ordered_lots(self.now)}
        old_items = {name: at for at, name in enumerate(self.before.items)}
        self._items = {name: (old_items[name], at) for at, name in enumerate(self.now.items) if name in old_items}
        self._periods = {self.now.periods[at]: (was, at) for was, at in positions_in(self.now, self.before).items()}

    def order_for(self, rush: kinds.RushOrder, claim: bool = False) -> str | None:
        """The number under which the data now has this order: its own, or a new one with its item, quantity and period.

        It is empty where demand with no number has risen by as much in that period. With `claim`, no other takes it.
        """
        alike = [name for name, *line in self._new_lines(rush.item) if line == [rush.quantity, rush.period]]
        if name := rush.order if (rush.order, rush.item) in self.lines else next(iter(alike), ""):
            self._unclaimed -= {(name, rush.item)} if claim else set()
            return name
        is_unnamed = not rush.order or not self.lines
        has_risen = self._rise(self._unnamed, rush.item, rush.period) >= rush.quantity * (1 - 1e-9)
        return "" if self._is_upload and is_unnamed and has_risen else None

    def suspects(self, rush: kinds.RushOrder) -> str:
        """The new demand for its item that might be this order all the same, in words."""
        lines = [f"{name} ({number(size)} in {when(period)})" for name, size, period in self._new_lines(rush.item)]
        rises = [] if self.lines else [(self._rise(self._unnamed, rush.item, at), at) for at in self._periods]
        return listing([*lines, *(f"{number(rise)} more in {when(at)}" for rise, at in rises if rise > 0)])

    def without_ordered(self, change: Change) -> Change:
        """A frozen lot that has become an order would count twice."""
        if isinstance(change, kinds.Freeze):
            return replace(change, lots=tuple(lot for lot in change.lots if lot[:2] not in self._ordered))
        return change

    def has_overtaken(self, change: Change) -> bool:
        """Whether the data has come to hold what the change would add, or has a newer word on it."""
        before, now = self.before, self.now
        if isinstance(change, kinds.LockLot):
            return (change.item, change.period) in self._ordered
        if isinstance(change, kinds.ExpediteReceipt):
            return self._rise((before.receipts, now.receipts), change.item, change.due) < 0
        if isinstance(change, kinds.ScaleDemand):
            cells = product(change.items or now.items, change.periods or now.periods)
            return self._is_upload and any(self._rise((before.demand, now.demand), *cell) for cell in cells)
        was, entered, held = (self._figures(change, *each) for each in ((before, 0), (self._entered, 0), (now, 1)))
        return held == entered != was

    def _figures(self, change: Change, problem: Problem, version: int) -> list[float] | None:
        """Those that a change adds to or scales."""
        if isinstance(change, kinds.AddLine):
            return [change.name in problem.resources]
        if isinstance(change, kinds.ShortenChangeovers):
            return [round(float(hours.sum()), 6) for hours in (problem.setup_time, problem.changeovers["time"])]
        if not isinstance(change, _MORE_HOURS):
            return None
        resource = change.provider if isinstance(change, kinds.Subcontract) else change.resource
        periods = [self._periods[at][version] for at in periods_named(change) or self._periods if at in self._periods]
        is_there = resource in problem.resources
        return list(problem.capacity[problem.resources.index(resource), periods].round(6)) if is_there else None

    @cached_property
    def _entered(self) -> Problem:
        return with_entries(self.before, self._old.entries)

    @cached_property
    def _unnamed(self) -> tuple[Floats, Floats]:
        return _unnamed_demand(self.before), _unnamed_demand(self.now)

    def _new_lines(self, item: str) -> list[tuple[str, float, str]]:
        lines = self.now.customer_orders[["order", "item", "quantity", "period"]].tolist()
        return [
            (name, size, self.now.periods[period])
            for name, at, size, period in lines
            if self.now.items[at] == item and (name, item) in self._unclaimed
        ]

    def _rise(self, figures: tuple[Floats, Floats], item: str, period: str) -> float:
        if item not in self._items or period not in self._periods:
            return 0.0
        was, now = zip(self._items[item], self._periods[period], strict=True)
        return float(figures[1][now] - figures[0][was])


def _unnamed_demand(problem: Problem) -> Floats:
    demand, orders = problem.demand.copy(), problem.customer_orders[problem.customer_orders["order"] != ""]
    np.subtract.at(demand, (orders["item"], orders["period"]), orders["quantity"])
    return demand
