"""Advice on open orders: which to expedite, defer or cancel, and what that would save."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.data.changes import CancelOrder, Change, MoveOrder
from lotwise.data.provenance import working_days
from lotwise.reports.days.dates import arrival_periods, working_date
from lotwise.reports.days.waits import delivery_waits
from lotwise.reports.late_orders import late_orders
from lotwise.reports.orders import prices_of
from lotwise.reports.reasons.lack import first_limits
from lotwise.reports.shop.ways import in_rows, ways_of
from lotwise.reports.trouble import spells
from lotwise.text.formatting import listing, money, quantity, when
from solver.model.flows import by_products_of
from solver.model.problem import Problem
from solver.model.purchases import receipt_lines
from solver.model.result import Result
from solver.rules.shop.shelf_life import too_old
from solver.rules.surplus import buffers_of
from solver.timetable.calendar import bounds_of, openings_of, period_at
from solver.timetable.deliveries import by_day

EXPEDITE, DEFER, CANCEL = ACTIONS = "expedite", "defer", "cancel"
_MOST_TRIED = 200  # spells of lateness, each of which takes a trial


class Advice(NamedTuple):
    """Periods count from 0."""

    order: str
    supplier: str
    item: int
    quantity: float
    action: str
    due: int
    needed: int | None
    saving: float  # in the plan's cost
    waiting: tuple[str, ...]  # the late customer orders that wait for it
    why: str
    due_on: date | None  # with a timetable: the working day on which it is to be delivered or finished
    day: str = ""  # with one: when it is needed, free of any hold

    def needed_on(self, problem: Problem) -> date | None:
        """The working day by which it must be delivered or finished."""
        if self.day:
            return working_date(problem, problem.days.index(self.day) - problem.hold_days[self.item])
        return days[self.needed][0] if (days := working_days(problem)) and self.needed is not None else None

    def change(self, problem: Problem) -> Change:
        names = self.order, problem.items[self.item], "".join(problem.periods[self.due : self.due + 1])
        return CancelOrder(*names) if self.needed is None else MoveOrder(*names, problem.periods[self.needed], self.day)


class _Open(NamedTuple):
    due: int
    day: float
    quantity: float
    order: str
    supplier: str
    is_bought: bool
    has_started: bool


@lru_cache(4)
def order_advice(result: Result) -> list[Advice]:
    """For the orders that have a number: those that customers wait for first, and then by action and saving."""
    problem, orders = result.problem, dict[int, list[_Open]]()
    for item, due, size, order, supplier, day in receipt_lines(problem).tolist():
        orders.setdefault(item, []).append(_Open(due, day, size, order, supplier, True, False))
    for item, due, size, order, _, started, _, _, day in problem.production_orders.tolist():
        orders.setdefault(item, []).extend([_Open(due, day, size, order, "", False, started)] * (size > 0))
    if not (orders := {item: sorted(own) for item, own in orders.items() if any(each.order for each in own)}):
        return []
    adviser = _Adviser(result, orders)
    found = [advice for item in orders for advice in adviser.on(item) if advice.order]
    return sorted(found, key=lambda each: (-len(each.waiting), ACTIONS.index(each.action), -each.saving))


class _Adviser:
    """An item's needs take its stock first, and then its open orders by their dates. New lots come last."""

    def __init__(self, result: Result, orders: dict[int, list[_Open]]) -> None:
        self.rows, self.orders, self.periods = in_rows(result), orders, result.periods
        problem, evaluation = self.rows.problem, self.rows.evaluation
        self.ways, self.prices = ways_of(result.problem), prices_of(result.problem)
        stock = problem.initial_stock[:, None] + np.zeros(problem.shape)
        taken = (problem.demand + evaluation.usage).cumsum(1)
        lost = np.maximum.accumulate((too_old(problem, slice(None), stock) - taken).clip(0), 1)
        self.lost = lost - stock - by_products_of(problem, self.rows.plan.lots).cumsum(1)
        self.lack = taken + self.lost
        self.awaited, self.result = dict(self._awaited(result)), result

    def on(self, item: int) -> Iterator[Advice]:
        problem, before = self.rows.problem, 0.0
        noise = 1e-6 + 1e-9 * abs(self.lack[item]).max()
        for order in self.orders[item]:
            beyond = self.lack[item] - before > noise
            wanted = np.flatnonzero(self.lack[item] + buffers_of(problem)[item] - before > noise)
            before += order.quantity
            day = self._first_day(item, before - order.quantity + noise)
            advice = self._sooner(item, order, beyond, int(np.append(wanted, order.due)[0])) or self._some_days_sooner(
                item, order, day
            )
            if (
                not advice
                and order.due < len(self.periods)
                and not order.has_started
                and not (wanted <= order.due).any()
            ):
                advice = self._later(item, order, int(wanted[0]) if len(wanted) else None)
            if advice:
                yield self._on_its_day(advice, order, day)

    def _on_its_day(self, advice: Advice, order: _Open, day: int | None) -> Advice:
        """The plan takes a late order's goods only once they are there, so those are needed as the period opens."""
        problem = self.rows.problem
        if not problem.days or advice.needed is None:
            return advice
        arrives = bounds_of(problem)[min(order.due, len(self.periods))] + int(order.day)
        if day is None or advice.needed != period_at(problem, day) or (advice.action == EXPEDITE and day >= arrives):
            day = int(openings_of(problem)[advice.needed])
        return advice._replace(day=problem.days[day])

    def _first_day(self, item: int, before: float) -> int | None:
        """With a timetable: when the item's needs first exceed its stock and so much of its open orders."""
        problem, timetable = self.rows.problem, self.rows.evaluation.timetable
        if not timetable:
            return None
        takes = timetable.movements[(timetable.movements["item"] == item) & (timetable.movements["quantity"] < 0)]
        needs = by_day(problem).demand[item].copy()
        np.subtract.at(needs, takes["begins"].astype(int).clip(max=len(needs) - 1), takes["quantity"])
        lacks = needs.cumsum() + np.repeat(self.lost[item], problem.period_days) > before
        return int(lacks.argmax()) if lacks.any() else None

    def _some_days_sooner(self, item: int, order: _Open, day: int | None) -> Advice | None:
        """Within the period in which it is due."""
        problem, timetable = self.rows.problem, self.rows.evaluation.timetable
        if not timetable or order.due >= len(self.periods) or order.has_started:
            return None
        arrives, waiting = bounds_of(problem)[order.due] + order.day, self._waiting_by_day.get((item, order.order))
        if waiting is not None and arrives > openings_of(problem)[order.due]:
            return self._for_those_waiting(item, order, order.due, tuple(filter(None, waiting)))
        is_sooner = (timetable.arrives[self.ways[item]] < arrives) & np.isnan(problem.locked_lots[self.ways[item]])
        sizes = (self.rows.plan.lots[self.ways[item]] * is_sooner).sum(1)
        if day is None or day >= int(arrives) or not sizes.any():
            return None
        size, extra = min(sizes.sum(), order.quantity), problem.extra_cost[self.ways[item]]
        needed = min(order.due, int(period_at(problem, day)))
        return self._for_new_lots(item, order, needed, size, (extra - extra.min()) @ sizes * size / sizes.sum())

    @cached_property
    def _waiting_by_day(self) -> dict[tuple[int, str], dict[str, None]]:
        """By item and number of a purchase: the late orders whose chain of waits ends with it."""
        problem, found = self.rows.problem, dict[tuple[int, str], dict[str, None]]()
        ends = [
            (problem.items.index(each.item), problem.days.index(each.delivery_date), each.order)
            for each in late_orders(self.result)[:_MOST_TRIED]
            if each.delivery_date
        ]
        ends += [(item, last + 1, "") for item, _, last in spells(self.result.evaluation.late_daily)[:_MOST_TRIED]]
        for item, day, name in ends:
            waits = delivery_waits(self.result, item, day)
            if waits and (source := waits[-1].source) and source.kind == "receipt":
                found.setdefault(receipt_lines(problem)[["item", "order"]][source.number].tolist(), {})[name] = None
        return found

    def _sooner(self, item: int, order: _Open, beyond: np.ndarray, first: int) -> Advice | None:
        """It is `beyond` what comes before it that is needed in these periods, and from `first` on with any buffer."""
        late = np.flatnonzero((self.rows.evaluation.late[item] > 0) & beyond)
        needed, waiting = self.awaited.pop((item, order.due), (order.due, ()))
        if (needed := int(np.append(late, needed).min())) < order.due:
            return self._for_those_waiting(item, order, min(needed, first), waiting)
        sizes, saving = self._replaced(item, order) if first < order.due else (0.0, 0.0)
        return self._for_new_lots(item, order, first, sizes, saving) if sizes else None

    def _for_those_waiting(self, item: int, order: _Open, needed: int, waiting: tuple[str, ...]) -> Advice:
        whom = f"{listing(waiting)} {'wait' if len(waiting) > 1 else 'waits'}" if waiting else "Demand waits"
        return self._advice(item, order, EXPEDITE, needed, 0.0, waiting, f"{whom} for it.")

    def _for_new_lots(self, item: int, order: _Open, needed: int, size: float, saving: float) -> Advice:
        amount = quantity(size, self.rows.problem.units[item])
        why = f"It would take the place of {amount} in new lots that arrive before it."
        return self._advice(item, order, EXPEDITE, needed, saving, (), why)

    def _replaced(self, item: int, order: _Open) -> tuple[float, float]:
        """How much of the new lots before it the order could be, the dearest first, and what they cost on top."""
        problem, lots, left, saving = self.rows.problem, self.rows.plan.lots, order.quantity, 0.0
        for way in sorted(self.ways[item], key=lambda way: -problem.extra_cost[way]):
            starts = arrival_periods(self.result, np.full(len(self.periods), way), np.arange(len(self.periods))) < min(
                order.due, len(self.periods)
            )
            size = min(left, float(lots[way, starts] @ np.isnan(problem.locked_lots[way, starts])))
            left -= size
            saving += float(size * (problem.extra_cost[way] - problem.extra_cost[self.ways[item]].min()))
        return order.quantity - left, saving

    def _later(self, item: int, order: _Open, needed: int | None) -> Advice:
        problem, stock = self.rows.problem, self.rows.evaluation.stock[item, order.due : needed]
        saving = problem.holding_cost[item] * np.minimum(stock, order.quantity).sum() * order.is_bought
        if needed is not None:
            return self._advice(
                item, order, DEFER, needed, saving, (), f"None of it is needed before {when(self.periods[needed])}."
            )
        value = order.quantity * self.prices[item]
        worth = f" It is worth {money(value)}." if value > 0 else ""
        return self._advice(
            item, order, CANCEL, None, saving, (), f"None of it is needed up to {when(self.periods[-1])}.{worth}"
        )

    def _advice(
        self,
        item: int,
        order: _Open,
        action: str,
        needed: int | None,
        saving: float,
        waiting: tuple[str, ...],
        why: str,
    ) -> Advice:
        problem, due_on = self.rows.problem, None
        if problem.days and order.due < len(self.periods):
            due_on = working_date(problem, bounds_of(problem)[order.due] + order.day - problem.hold_days[item])
        facts = order.order, order.supplier, item, order.quantity, action, order.due
        return Advice(*facts, needed, float(saving), waiting, why, due_on)

    def _awaited(self, result: Result) -> Iterator[tuple[tuple[int, int], tuple[int, tuple[str, ...]]]]:
        """By item and due period of an order: when it is needed, and by whom, where nothing else holds them up."""
        late, named = result.evaluation.late, late_orders(result)
        found: dict[tuple[int, int], tuple[int, dict[str, None]]] = {}
        lines = [(result.problem.items.index(each.item), each.due - 1, each.order) for each in named[:_MOST_TRIED]]
        for item, due, name in [*lines, *((item, first, "") for item, first, _ in spells(late)[:_MOST_TRIED])]:
            needs = [
                (limit.item, min(limit.periods)) if limit.kind == "lead time" else (-1, 0)
                for limit in first_limits(result, item, due)
            ]
            nexts = [
                next((each.due for each in self.orders.get(part, ()) if each.due > at), None) for part, at in needs
            ]
            for (part, at), arrival in zip(needs, nexts, strict=True) if None not in nexts else ():
                first, names = found.get((part, arrival or 0), (at, {}))
                found[part, arrival or 0] = min(first, at), names | ({name: None} if name else {})
        return ((key, (first, tuple(names))) for key, (first, names) in found.items())


def advice_table(result: Result) -> pd.DataFrame:
    problem, found = result.problem, order_advice(result)
    labels = [*problem.periods, "Later"]
    table = pd.DataFrame(
        {
            "Order": [each.order for each in found],
            "Supplier": [each.supplier for each in found],
            "Item": [problem.items[each.item] for each in found],
            "Quantity": [each.quantity for each in found],
            "Advice": [each.action.capitalize() for each in found],
            "Due": [labels[min(each.due, len(labels) - 1)] for each in found],
            "Due on": [each.due_on for each in found],
            "Needed": ["" if each.needed is None else labels[each.needed] for each in found],
            "Needed on": [each.needed_on(problem) for each in found],
            "Saves": [each.saving or np.nan for each in found],
            "Late orders that wait": [len(each.waiting) or np.nan for each in found],
            "Why": [each.why for each in found],
        }
    )
    return table.drop(columns=[name for name in table if not table[name].any()] if found else [])


def advice_sentence(result: Result) -> str:
    """Nothing where there is no advice."""
    found = order_advice(result)
    parts = [f"{action} {times:,}" for action in ACTIONS if (times := sum(each.action == action for each in found))]
    return f"Of the open orders, {listing(parts)}." if found else ""
