"""Estimates what one more unit of need would cost, as the duals of the LP for the current setups would say."""

import math

from solver.run.compiled import inlined
from solver.search.vector.records import Block, Decoded, Pattern, Prices


@inlined
def estimate_margins(block: Block, pattern: Pattern, now: Decoded, prices: Prices) -> None:
    """One pass forward in time, components first. Within a period it uses the last pass's prices of an hour."""
    items = now.lots.shape[1]
    for period in range(len(now.cost)):
        for item in range(items - 1, -1, -1):
            data, after = block.items[item], block.items[item + 1]
            here, hours, crowding = block.cells[period, item].price, 1e-30, 0.0
            for index in range(data.components, after.components):
                line = block.components[index]
                here += line.quantity * now.margin[max(0, period - line.lead_time), line.item]
            for index in range(data.routes, after.routes):
                route = block.routes[index]
                hours += route.unit_time
                crowding += route.unit_time * now.hour_price[period, route.resource]
            earlier = now.margin[period - 1, item] if period else here + crowding
            now.urgency[period, item] = (earlier - here) / hours
            now.margin[period, item] = min(earlier, here + crowding) if pattern.choices[period, item].on else earlier
        for resource in range(len(prices.overtime)):
            now.hour_price[period, resource] = _hour_price(block, now, prices, period, resource)


@inlined
def _hour_price(block: Block, now: Decoded, prices: Prices, period: int, resource: int) -> float:
    overload, tiny = now.overload[period, resource], block.resources[resource].tiny
    if overload < -tiny:
        return 0.0
    overtime = prices.overtime[resource]
    if overload >= block.slots[period, resource].overtime - tiny:
        overtime += prices.excess[resource]
    if overload > tiny or not period:
        return overtime
    cheapest = math.inf
    for index in range(block.resources[resource].items, block.resources[resource + 1].items):
        if now.lots[period, block.on_resource[index]]:
            cheapest = min(cheapest, now.urgency[period, block.on_resource[index]])
    return max(0.0, min(cheapest, overtime))
