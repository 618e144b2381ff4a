"""Deliveries in a batch of draws: by priority, the oldest first, and never from stock that is kept for parents."""

from typing import NamedTuple

import numpy as np

from lotwise.risk.draws import Luck
from lotwise.risk.floor import Floor
from lotwise.risk.stockroom import Stockroom
from lotwise.risk.work import counted_on
from solver.model.demand_classes import demand_classes
from solver.model.instance import net_of_orders
from solver.model.problem import Floats, Ints, Problem
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.rules.priorities import delivered_by_class, late_by_class


class Tier(NamedTuple):
    """A class of demand. Its arrays are item x period, for the items that have such demand."""

    items: Ints
    demand: Floats
    kept: Floats  # the closing stock that it must leave, for parents and higher priorities
    is_sold: bool  # and not what production orders lack
    lines: Ints  # its numbered rows of the customer orders


class Book(NamedTuple):
    """All demand, and what is known of it before any draw."""

    tiers: list[Tier]
    for_parents: Floats  # item x period: the closing stock that later lots count on
    sold_components: Ints
    size: Floats  # by customer order
    reach: Floats  # and how much of its tier's demand in its period is met once it is complete


def book_of(result: Result) -> Book:
    problem, planned = net_of_orders(result.problem), result.evaluation
    classes, orders = demand_classes(problem), problem.customer_orders
    demand, shipped = classes.demand.copy(), delivered_by_class(problem, planned.late)
    late, for_orders = late_by_class(problem, planned.late), classes.priority == FOR_PRODUCTION
    as_parents = for_orders[:, None, None] & ~counted_on(result)[:, None]
    taken = planned.usage + (demand * as_parents).sum(0) - planned.arrivals - problem.receipts
    demand, shipped = demand * ~as_parents, shipped * ~as_parents
    tiers = []
    for place in np.flatnonzero(demand.any((1, 2))):
        items = np.flatnonzero(demand[place].any(1))
        left = planned.stock + planned.disposed + shipped[place + 1 :].sum(0)
        kept = np.where(late[place] > 0, left, _carried(taken + shipped[:place].sum(0)))
        lines = np.flatnonzero((classes.of_order == place) & (orders["order"] != "") & (classes.quantity > 0))
        tiers.append(Tier(items, demand[place, items], kept[items], not for_orders[place], lines))
    sold_components = np.flatnonzero(demand.any((0, 2)) & (problem.level > 0))
    return Book(tiers, _carried(taken), sold_components, classes.quantity, _reach(problem))


class Shipping:
    """Arrays have a column per draw."""

    def __init__(self, problem: Problem, book: Book, errors: Floats, luck: Luck, numbers: range) -> None:
        self._orders, self._book, self._errors = problem.customer_orders, book, errors / 100
        self._luck, self._numbers = luck, numbers
        self._open = [np.zeros((len(tier.items), len(numbers))) for tier in book.tiers]
        self.late, self.demand, self.missed = np.zeros((3, len(problem.items), len(numbers)))
        self.miss_chance, self.mean_missed = np.zeros((2, *problem.shape))
        self.order_chance, self.order_missed = np.zeros((2, len(self._orders)))

    def ship(self, period: int, room: Stockroom, floor: Floor) -> None:
        book, awaited, missed = self._book, np.zeros(self.late.shape), np.zeros(self.late.shape)
        awaited[book.sold_components] = floor.awaited(book.sold_components)
        room.trim(self.late + awaited + book.for_parents[:, period, None])
        self.late[:] = 0
        for tier, waiting in zip(book.tiers, self._open, strict=True):
            items, demand = tier.items, self._demand(period, tier, room)
            stock, noise = room.stock[items], room.noise[items]
            free = (stock - tier.kept[:, period, None] - awaited[items]).clip(0) - waiting
            still = _above(demand - free, noise)
            room.stock[items] = (stock - waiting - demand + still).clip(0)
            waiting[:] = still
            self.late[items] += still
            if tier.is_sold:
                self.demand[items] += demand
                missed[items] += still - _above(-free, noise)
                self._note_orders(period, tier, free, still, noise)
        self.missed += missed
        self.miss_chance[:, period], self.mean_missed[:, period] = (missed > room.noise).mean(1), missed.mean(1)

    def _demand(self, period: int, tier: Tier, room: Stockroom) -> Floats:
        """It may be below zero: that cancels demand that is still open, or else returns to stock."""
        forecast = tier.demand[:, period, None]
        spread = forecast * self._errors[tier.items, None] * tier.is_sold
        surprise = spread * self._luck.demand.draw(period, self._numbers, tier.items)
        room.note_surprise(np.full(len(tier.items), period), tier.items, surprise)
        return forecast + surprise

    def _note_orders(self, period: int, tier: Tier, free: Floats, still: Floats, noise: Floats) -> None:
        """An order stays ahead of what its period's demand has grown by."""
        lines = tier.lines[self._orders["period"][tier.lines] == period]
        rows = np.searchsorted(tier.items, self._orders["item"][lines])
        unmet = _above(np.minimum(self._book.reach[lines, None] - free[rows], still[rows]), noise[rows])
        self.order_chance[lines] = (unmet > 0).mean(1)
        self.order_missed[lines] = np.minimum(unmet, self._book.size[lines, None]).mean(1)


def _above(amounts: Floats, noise: Floats) -> Floats:
    return amounts * (amounts > noise)


def _carried(taken: Floats) -> Floats:
    """The closing stock without which the later periods' net withdrawals cannot be met."""
    so_far = taken.cumsum(1)
    return np.maximum.accumulate(so_far[:, ::-1], 1)[:, ::-1] - so_far


def _reach(problem: Problem) -> Floats:
    """Orders go by priority and then by row, as in the list of late orders."""
    orders, classes = problem.customer_orders, demand_classes(problem)
    reach, claimed = np.zeros(len(orders)), dict[tuple[int, ...], float]()
    cells = list(zip(classes.of_order.tolist(), orders["item"].tolist(), orders["period"].tolist(), strict=True))
    for row in np.argsort(orders["priority"], kind="stable").tolist():
        reach[row] = claimed[cells[row]] = claimed.get(cells[row], 0) + classes.quantity[row]
    return reach
