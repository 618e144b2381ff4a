"""Nets and sizes the items one after another, charging each lot for setups that it causes further down."""

import numpy as np

from solver.model.problem import Bools, Floats, Ints
from solver.published.pitakaso.plant import Plant
from solver.published.pitakaso.single_item import period_order, silver_meal, wagner_whitin
from solver.run.compiled import kernel

# A rule is one of these, or a period order of 1 or more periods.
WAGNER_WHITIN, SILVER_MEAL, LOT_FOR_LOT = 0, -1, 1


@kernel
def size_lots(plant: Plant, order: Ints, rule: int, weights: Floats, charges: Floats) -> tuple[Floats, float]:
    """The lots and their setup and holding cost. `order` has parents before their components.

    A lot of the item at position p is charged `weights[p]` times the `charges` of those components for which there
    is no need yet in its period (formula 9).
    """
    horizon = plant.demand.shape[1]
    gross, lots, cost = plant.demand.copy(), plant.locked.copy(), 0.0
    needed, setup, most, starts = np.zeros(horizon), np.zeros(horizon), np.zeros(horizon), np.zeros(horizon, np.bool_)
    for position, item in enumerate(order):
        _net(plant, item, gross[item], needed)
        locked = 0.0
        for period in range(horizon):
            locked += plant.locked[item, period]
            most[period], starts[period] = plant.most_started[item, period] - locked, False
            setup[period] = plant.setup_cost[item] if plant.free[item, period] else np.inf
            for line in range(plant.first_line[item], plant.first_line[item + 1]):
                if gross[plant.component[line], period] == 0:
                    setup[period] += weights[position] * charges[plant.component[line]]
        if rule == WAGNER_WHITIN:
            wagner_whitin(needed, setup, plant.holding_cost[item], most, starts)
        elif rule == SILVER_MEAL:
            silver_meal(needed, setup, plant.holding_cost[item], most, starts)
        else:
            period_order(needed, rule, most, starts)
        _fill(needed, starts, plant.min_lot[item], plant.lot_multiple[item], lots[item])
        cost += _cost(plant, item, gross[item], lots[item])
        for line in range(plant.first_line[item], plant.first_line[item + 1]):
            for period in range(horizon):
                gross[plant.component[line], period] += plant.quantity[line] * lots[item, period]
    return lots, cost


@kernel
def _net(plant: Plant, item: int, gross: Floats, needed: Floats) -> None:
    """The cumulative need by start period. It rises only in periods in which a lot may start."""
    lead, lack, most, latest_start = plant.lead_time[item], plant.safety_stock[item], 0.0, -1
    for arrival in range(len(gross)):
        lack += gross[arrival] - plant.supply[item, arrival]
        needed[arrival] = 0
        if arrival >= lead:
            lack -= plant.locked[item, arrival - lead]
            if plant.free[item, arrival - lead]:
                latest_start = arrival - lead
            if latest_start >= 0 and lack > most + 1e-9 + 1e-12 * (most + gross[arrival]):
                needed[latest_start] = most = lack
    for period in range(1, len(gross)):
        needed[period] = max(needed[period], needed[period - 1])


@kernel
def _fill(needed: Floats, starts: Bools, least: float, step: float, lots: Floats) -> None:
    """Each lot lasts until the next start and is rounded up to the minimum and the multiple."""
    made, start = 0.0, -1
    for period in range(len(needed)):
        if starts[period]:
            start = period
        if start >= 0 and (period + 1 == len(needed) or starts[period + 1]) and needed[period] > made * (1 + 1e-12):
            lot = max(needed[period] - made, least)
            lots[start] = step * np.ceil(lot / step - 1e-9) if step else lot
            made += lots[start]


@kernel
def _cost(plant: Plant, item: int, gross: Floats, lots: Floats) -> float:
    lead, stock, cost = plant.lead_time[item], 0.0, 0.0
    for period in range(len(gross)):
        stock += plant.supply[item, period] - gross[period] + (lots[period - lead] if period >= lead else 0.0)
        cost += plant.holding_cost[item] * max(stock, 0.0) + plant.setup_cost[item] * (lots[period] > 0)
    return cost
