"""What the ants remember: a MAX-MIN pheromone trail by position, and the best ant's parameters."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.model.problem import Floats, Ints
from solver.published.pitakaso.order import random_order
from solver.published.pitakaso.plant import Plant

ANTS, SCOUTS = 5, 20
_STEP = 0.05
_MOST_ROWS = 500  # in a larger plant, neighbouring positions share their pheromone


class Ant(NamedTuple):
    order: Ints
    share: float  # R: the mean share of its components' setup costs that a lot is charged
    slope: float  # u: how much more the first item is charged than the mean, and the last less

    @classmethod
    def at_random(cls, plant: Plant, random: np.random.Generator, most_share: float = 0.5) -> Ant:
        return cls(random_order(plant, random), random.uniform(0, most_share), random.uniform(-1, 1))

    @property
    def weights(self) -> Floats:
        """The share by position (formula 8)."""
        count = len(self.order)
        return self.share * (1 + self.slope * (count - 1 - 2 * np.arange(count)) / max(1, count - 1))


class Colony:
    """Pheromone is kept as a share of its upper limit, and starts there."""

    def __init__(self, plant: Plant, random: np.random.Generator, persistence: float, floor: float) -> None:
        count = len(plant.setup_cost)
        self._plant, self._random, self._persistence, self._floor = plant, random, persistence, floor
        self._pheromone = np.ones((min(count, _MOST_ROWS), count))
        self._rows = np.arange(count) * len(self._pheromone) // count
        self._summed = self._pheromone.cumsum(0)

    def follower(self, best: Ant) -> Ant:
        """An order by the summation rule (formula 12), and the best ant's parameters, each perhaps a step off."""
        share, slope = (value * (1 + _STEP * (int(3 * self._random.random()) - 1)) for value in best[1:])
        return Ant(random_order(self._plant, self._random, self._summed), share, max(-1.0, min(1.0, slope)))

    def reinforce(self, best: Ant) -> None:
        """Evaporation everywhere, and new pheromone on the best order (formula 14)."""
        self._pheromone *= self._persistence
        self._pheromone[self._rows, best.order] += 1 - self._persistence
        self._summed = np.maximum(self._pheromone, self._floor, out=self._pheromone).cumsum(0)


def usual_floor(count: int) -> float:
    """Stützle and Hoos's lower limit, at which a settled colony still repeats its best order one time in twenty."""
    root = 0.05 ** (1 / count)
    return min(1.0, (1 - root) / (max(count / 2 - 1, 0.5) * root))
