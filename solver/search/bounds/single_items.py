"""The compiled part of the Lagrangean bound: with stock and capacity priced, each item is a Wagner-Whitin problem."""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Floats, Ints
from solver.run.compiled import kernel

_NONE = -1


class Structure(NamedTuple):
    """BOM lines are sorted by parent; an item's start at `first_line[item]`."""

    parents_first: Ints
    lead_time: Ints
    first_line: Ints
    component: Ints
    quantity: Floats


@kernel
def unit_prices(bom: Structure, stock_price: Floats, hour_price: Floats) -> Floats:
    """The price of a unit by start period. Lowers `stock_price` until none is negative, as a bound needs."""
    items, horizon = stock_price.shape
    to_end = np.zeros((items, horizon + 1))  # the price of a unit from its arrival on
    for item in range(items):
        for period in range(horizon - 1, -1, -1):
            to_end[item, period] = max(0.0, to_end[item, period + 1] + stock_price[item, period])
    for item in bom.parents_first:
        for period in range(horizon - 1, -1, -1):
            highest = max(0.0, to_end[item, period + 1] + stock_price[item, period])
            to_end[item, period] = min(to_end[item, period], highest)
            stock_price[item, period] = to_end[item, period] - to_end[item, period + 1]
        for period in range(horizon - bom.lead_time[item]):
            own = to_end[item, period + bom.lead_time[item]] + hour_price[item, period]
            released = _released(bom, to_end, item, period)
            if released > own:
                for line in range(bom.first_line[item], bom.first_line[item + 1]):
                    to_end[bom.component[line], period] *= own / released
    price = np.zeros((items, horizon))
    for item in range(items):
        for period in range(horizon - bom.lead_time[item]):
            own = to_end[item, period + bom.lead_time[item]] + hour_price[item, period]
            price[item, period] = own - _released(bom, to_end, item, period)
    return price


@kernel
def _released(bom: Structure, to_end: Floats, item: int, period: int) -> float:
    total = 0.0
    for line in range(bom.first_line[item], bom.first_line[item + 1]):
        total += bom.quantity[line] * to_end[bom.component[line], period]
    return total


class Readiness(NamedTuple):
    """Item x period: the prices, or the counts, of the ways to be set up."""

    setup: Floats
    carried: Floats  # into the period; an infinite price where that cannot be
    through: Floats  # both into the period and out of it


@kernel
def cheapest_lots(need: Floats, lead_time: Ints, unit_price: Floats, price: Readiness, count: Readiness) -> Floats:
    """For each item, the cheapest lots that start at least `need` by each period. Fills `count`.

    A shortest path over lots. A lot has a setup, or one carried from the lot before, or one carried from a setup made
    for the purpose.
    """
    items, horizon = need.shape
    lots, before = np.zeros((items, horizon)), np.zeros(horizon + 1)
    covered, lot_cost, prepared = np.zeros(horizon + 1), np.zeros((horizon, 2)), np.zeros(horizon)
    # Nodes are 2 x period + (1 if carried). The last lot before each period, and the one that a carried lot follows.
    last_lot, follows = np.zeros(horizon + 1, np.int64), np.zeros(horizon, np.int64)
    for item in range(items):
        setup, carried, through = price.setup[item], price.carried[item], price.through[item]
        end = max(0, horizon - lead_time[item])
        for period in range(end + 1):
            before[period] = need[item, period - 1] if period else 0.0
            covered[period], last_lot[period] = np.inf if period else 0.0, _NONE
            if period and before[period] - before[period - 1] < 1e-7:
                covered[period] = covered[period - 1]
            chained, link, passage = np.inf, _NONE, carried[period] if period < end else np.inf
            for start in range(period - 1, -1, -1):
                made = unit_price[item, start] * (before[period] - before[start])
                for mode in range(2):
                    cost = lot_cost[start, mode] + made
                    if cost < covered[period]:
                        covered[period], last_lot[period] = cost, 2 * start + mode
                    if cost + passage + mode * through[start] < chained:
                        chained, link = cost + passage + mode * through[start], 2 * start + mode
                passage += carried[start] + through[start]
            if period < end:
                earlier = min(setup[period - 1], prepared[period - 1] + through[period - 1]) if period else 0.0
                prepared[period] = earlier + carried[period]
                lot_cost[period, 0] = covered[period] + setup[period]
                lot_cost[period, 1] = min(chained, covered[period] + prepared[period])
                follows[period] = link if chained <= lot_cost[period, 1] else _NONE

        _trace(item, end, before, last_lot, follows, prepared, price, count, lots)
    return lots


@kernel
def _trace(
    item: int,
    end: int,
    before: Floats,
    last_lot: Ints,
    follows: Ints,
    prepared: Floats,
    price: Readiness,
    count: Readiness,
    lots: Floats,
) -> None:
    """Walks the cheapest path backwards, noting its lots and how each was set up."""
    node = last_lot[end]
    while end:
        if node == _NONE:
            end -= 1
            node = last_lot[end]
            continue
        start, is_carried = node // 2, node % 2
        lots[item, start], end = before[end] - before[start], start
        node = follows[start] if is_carried and follows[start] != _NONE else last_lot[start]
        if not is_carried:
            count.setup[item, start] += 1
            continue
        period, chained_on = start, follows[start] != _NONE
        count.carried[item, period] += 1
        while period:
            period -= 1
            if chained_on and period == node // 2:
                count.through[item, period] += node % 2
                break
            if not chained_on and price.setup[item, period] <= prepared[period] + price.through[item, period]:
                count.setup[item, period] += 1
                break
            count.carried[item, period] += 1
            count.through[item, period] += 1
