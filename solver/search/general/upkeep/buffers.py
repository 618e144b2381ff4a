"""The demand that an item with a forecast error is expected to miss, and the buffer that is worth keeping."""

import math
from typing import Any

from solver.run.compiled import inlined
from solver.search.general.upkeep.hours import marginal_cost
from solver.search.general.upkeep.records import Plant, State


@inlined
def expected_miss(cell: Any, level: float) -> float:
    return max(_lack(level, cell.spread) - _lack(level + cell.forecast, cell.spread_before), 0.0)


@inlined
def _lack(level: float, spread: float) -> float:
    if abs(level) >= 7 * spread:
        return max(-level, 0.0)
    z = level / spread
    return spread * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - level * math.erfc(z / math.sqrt(2)) / 2


@inlined
def buffer_before(plant: Plant, state: State, item: int, since: int, end: int) -> float:
    """For a lot that lasts over these periods: where holding a unit more costs what the misses that it saves do.

    A logistic curve stands in for the normal one.
    """
    data = plant.items[item]
    chance = data.holding_cost * (end - since) / (marginal_cost(state.slots[data.target, 0]) + 1e-30)
    chance = min(max(chance, 1e-3), 0.5)
    return plant.cells[item, end - 1].spread * math.log(1 / chance - 1) / 1.8
