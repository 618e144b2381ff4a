"""Draws an order of the items in which parents come before their components."""

import numpy as np

from solver.model.problem import Floats, Ints
from solver.published.pitakaso.plant import Plant
from solver.run.compiled import kernel


@kernel
def draw_order(
    first_line: Ints, component: Ints, parent_count: Ints, appeal: Floats, trail: Floats, chances: Floats
) -> Ints:
    """Fills one position after another, with odds of `appeal[item] * trail[row of the position, item]`."""
    count = len(appeal)
    waiting, ready, order = parent_count.copy(), np.zeros(count, np.int64), np.zeros(count, np.int64)
    choices = 0
    for item in range(count):
        if not waiting[item]:
            ready[choices] = item
            choices += 1
    for position in range(count):
        pick = _spin(ready[:choices], appeal, trail[position * len(trail) // count], chances[position])
        item = order[position] = ready[pick]
        choices -= 1
        ready[pick] = ready[choices]
        for line in range(first_line[item], first_line[item + 1]):
            waiting[component[line]] -= 1
            if not waiting[component[line]]:
                ready[choices] = component[line]
                choices += 1
    return order


@kernel
def _spin(items: Ints, appeal: Floats, trail: Floats, chance: float) -> int:
    total = 0.0
    for item in items:
        total += appeal[item] * trail[item]
    left = chance * total
    for pick in range(len(items) - 1):
        left -= appeal[items[pick]] * trail[items[pick]]
        if left < 0:
            return pick
    return len(items) - 1


def random_order(plant: Plant, random: np.random.Generator, trail: Floats | None = None) -> Ints:
    """Items with dear setups tend to come early. One with no setup cost keeps a small chance."""
    count = len(plant.setup_cost)
    appeal = plant.setup_cost + (1e-6 * plant.setup_cost.max() or 1.0)
    trail = np.ones((1, count)) if trail is None else trail
    return draw_order(plant.first_line, plant.component, plant.parent_count, appeal, trail, random.random(count))
