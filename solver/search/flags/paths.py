"""At given prices of hours, every need takes its cheapest way through the open lots."""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats, Ints
from solver.run.compiled import inlined

CLOSED = 1e11  # for a unit that cannot be had
WAY = np.dtype([
    ("item", int), ("flag", int), ("lead", int), ("extra_cost", float), ("is_first", bool), ("is_last", bool),
    ("first_route", int), ("end_route", int), ("first_line", int), ("end_line", int),
])  # fmt: skip


class Network(NamedTuple):
    ways: np.ndarray  # components first, and an item's ways together
    resource: Ints  # by route
    unit_time: Floats
    component: Ints  # by line of the bill of materials
    quantity: Floats
    holding_cost: Floats
    late_cost: Floats  # item x period
    net: Floats  # demand less what comes in anyway


class Flows(NamedTuple):
    """Item x period, and a way's lots."""

    worth: Floats
    source: Ints  # the way's place times the horizon, plus the start; or -1
    need: Floats
    lots: Floats


@inlined
def price_needs(network: Network, flags: Bools, prices: Floats, flows: Flows) -> float:
    """What all needs cost."""
    horizon, made, total = flags.shape[1], flows.lots, 0.0
    for place, way in enumerate(network.ways):
        worth, source = flows.worth[way.item], flows.source[way.item]
        for period in range(horizon):
            made[period] = way.extra_cost
            if way.is_first:
                worth[period], source[period] = CLOSED, -1
        for route in range(way.first_route, way.end_route):
            _add(made, network.unit_time[route], prices[network.resource[route]])
        for line in range(way.first_line, way.end_line):
            _add(made, network.quantity[line], flows.worth[network.component[line]])
        for start in range(horizon - way.lead):
            if (way.flag < 0 or flags[way.flag, start]) and made[start] < worth[start + way.lead]:
                worth[start + way.lead], source[start + way.lead] = made[start], place * horizon + start
        if way.is_last:
            _hold_or_wait(worth, source, network.holding_cost[way.item], network.late_cost[way.item])
            for period in range(horizon):
                flows.need[way.item, period] = network.net[way.item, period]
                total += worth[period] * network.net[way.item, period]
    return total


@inlined
def add_loads(network: Network, flows: Flows, loads: Floats) -> None:
    """The run hours of the ways that `price_needs` has chosen."""
    horizon, lots = loads.shape[1], flows.lots
    for place in range(len(network.ways) - 1, -1, -1):
        way = network.ways[place]
        for period in range(horizon):
            lots[period] = 0.0
        for period in range(horizon):
            start = flows.source[way.item, period] - place * horizon
            if 0 <= start < horizon:
                lots[start] += flows.need[way.item, period]
        for route in range(way.first_route, way.end_route):
            _add(loads[network.resource[route]], network.unit_time[route], lots)
        for line in range(way.first_line, way.end_line):
            _add(flows.need[network.component[line]], network.quantity[line], lots)


@inlined
def _hold_or_wait(worth: Floats, source: Ints, holding_cost: float, late_cost: Floats) -> None:
    for period in range(1, len(worth)):
        if worth[period - 1] + holding_cost < worth[period]:
            worth[period], source[period] = worth[period - 1] + holding_cost, source[period - 1]
    later, served_by = 0.0, -1
    for period in range(len(worth) - 1, -1, -1):
        if later + late_cost[period] < worth[period]:
            worth[period], source[period] = later + late_cost[period], served_by
        later, served_by = worth[period], source[period]


@inlined
def _add(total: Floats, factor: float, amounts: Floats) -> None:
    for at in range(len(total)):
        total[at] += factor * amounts[at]
