"""What stock and lateness cost in the walk."""

import math

from solver.run.compiled import inlined
from solver.search.records import Array
from solver.search.shift.records import Plant, Scratch


@inlined
def stock_cost(
    plant: Plant, work: Scratch, item: int, made: Array, used: Array, row: int, first: int, end: int
) -> float:
    """Of the item in these periods, with `made` and `used` in their `row`. A contested one is priced in all."""
    data, total = plant.items[item], 0.0
    if data.is_contested:
        return _contested_cost(plant, work, item, made, used, row)
    for period in range(first, end):
        cell = plant.cells[item, period]
        position = cell.given + made[row, period] - used[row, period] - cell.due
        stock = max(position, 0.0)
        total += data.holding_cost * stock + cell.late_price * max(-position - data.tiny, 0.0)
        total += plant.shortfall_price * max(data.safety_stock - stock - data.tiny, 0.0)
    return total


@inlined
def _contested_cost(plant: Plant, work: Scratch, item: int, made: Array, used: Array, row: int) -> float:
    """Each priority gets only what neither parents nor higher priorities need later."""
    data, total = plant.items[item], 0.0
    for place in range(len(work.running)):
        work.running[place] = math.inf
    for period in range(made.shape[1] - 1, -1, -1):
        stock = left = plant.cells[item, period].given + made[row, period] - used[row, period]
        for place in range(plant.tiers.shape[2]):
            tier = plant.tiers[item, period, place]
            left = work.running[place] = min(work.running[place], left)
            served = min(max(left, 0.0), tier.due)
            total += tier.price * max(tier.due - served - data.tiny, 0.0)
            left, stock = left - served, stock - served
        total += data.holding_cost * stock + plant.shortfall_price * max(data.safety_stock - stock - data.tiny, 0.0)
    return total
