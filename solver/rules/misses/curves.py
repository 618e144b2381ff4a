"""What a period is expected to miss, as a function of its level: closing stock less backlog.

The curve is convex from its `bend` upwards. Below, it levels off at about the period's whole demand. With an error of
up to 100 % the bend is at or below 0, so only a plan with lateness gets there.
"""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Floats, Instance, Ints, per_problem
from solver.model.uncertainty import Surprises, expected_misses, has_target, surprises_of

AMPLE = 4.0  # spreads: more stock than this saves millionths of a unit, and is not sought
FARTHEST = 6.0  # and beyond this no proof looks


class Curves(NamedTuple):
    """One for each period with demand of an item with a target. Figures are columns, and levels curve x point."""

    item: Ints
    period: Ints
    forecast: Floats
    spread: Floats
    spread_before: Floats

    def at(self, level: Floats) -> Floats:
        return expected_misses(Surprises(self.forecast, self.spread, self.spread_before), level)

    def fall(self, level: Floats) -> Floats:
        """The misses that one more unit saves."""
        from scipy.special import ndtr  # slow to import

        before = (level + self.forecast) / np.where(self.spread_before > 0, self.spread_before, 1)
        return (ndtr(-level / self.spread) - np.where(self.spread_before > 0, ndtr(-before), before < 0)).clip(0)

    @property
    def bend(self) -> Floats:
        """The upper of the two levels at which both surprises have the same density."""
        ratio = (self.spread_before / self.spread) ** 2
        log = -(self.spread_before**2) * np.log(np.where(ratio > 0, ratio, 1))
        root = np.sqrt(ratio * self.forecast**2 + (1 - ratio) * log)
        return (log - self.forecast**2) / (self.forecast + root)

    def of(self, cells: np.ndarray) -> np.ndarray:
        """A column from an item x period array."""
        return cells[self.item, self.period, None]

    def only(self, kept: np.ndarray) -> "Curves":
        return Curves(*(each[kept] for each in self))

    def by_item(self, amounts: Floats, items: int) -> Floats:
        return np.bincount(self.item, amounts.sum(1), items).astype(float)


@per_problem
def curves_of(problem: Instance) -> Curves:
    surprises = surprises_of(problem)
    item, period = np.nonzero(has_target(problem)[:, None] & (surprises.forecast > 0))
    return Curves(item, period, *(each[item, period, None] for each in surprises))


def most_buffer(problem: Instance) -> Floats:
    """By item: a level at which every straight piece has stopped falling."""
    return (FARTHEST + 0.5) * surprises_of(problem).spread.max(1) * has_target(problem)


def most_missed(problem: Instance) -> Floats:
    """Item x period, at any level, for the items with a target."""
    forecast, spread, spread_before = surprises_of(problem)
    return (forecast + 0.4 * (spread - spread_before)) * has_target(problem)[:, None]
