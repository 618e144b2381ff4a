"""The compiled part of the Lagrangean bound: with stock and capacity priced, each item is a Wagner-Whitin problem."""

from typing import NamedTuple

import numpy as np

from solver.compiled import kernel
from solver.problem import Floats, Ints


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


@kernel
def cheapest_lots(need: Floats, lead_time: Ints, setup_price: Floats, unit_price: Floats) -> Floats:
    """For each item, the cheapest lots that start at least `need` by each period."""
    items, horizon = need.shape
    lots, best, source = np.zeros((items, horizon)), np.zeros(horizon + 1), np.zeros(horizon + 1, np.int64)
    for item in range(items):
        end = max(0, horizon - lead_time[item])
        for last in range(end):
            best[last + 1] = np.inf
            for start in range(last + 1):
                lot = need[item, last] - (need[item, start - 1] if start else 0.0)
                cost = best[start] + (setup_price[item, start] + unit_price[item, start] * lot if lot > 1e-7 else 0.0)
                if cost < best[last + 1]:
                    best[last + 1], source[last + 1] = cost, start
        while end:
            start = source[end]
            lot = need[item, end - 1] - (need[item, start - 1] if start else 0.0)
            lots[item, start], end = lot if lot > 1e-7 else 0.0, start
    return lots
