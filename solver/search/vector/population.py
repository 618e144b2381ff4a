"""Walks that cool side by side. On a full resource a walk settles early on which lots share a period, and no amount of
walking undoes that. So the time goes to several, and those that fall behind go on from copies of the leaders."""

import math
from functools import cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.search.vector.cutout import Cutout
from solver.search.vector.records import Best, Decoded, Pattern, Prices, new_best, new_decoded

SELECTIONS = np.linspace(0.12, 0.96, 22)  # the progress at which the laggards are replaced
ALIVE = (0, 0.4, 0.9), (1, 0.8, 0.15)  # progress, and the share of the walkers that are left
REPLACED = 0.25


class Walker(NamedTuple):
    pattern: Pattern
    now: Decoded
    prices: Prices
    best: Best


class Population:
    def __init__(self, cutout: Cutout, start: Plan, size: int, severity: float) -> None:
        block, self._size, self._selections = cutout.block, size, 0
        worth = severity * block.resources["worth"][:-1]
        self.walkers = [
            Walker(
                cutout.pattern(start),
                new_decoded(block),
                Prices(worth.copy(), worth.copy(), np.array([severity])),
                new_best(block),
            )
            for _ in range(size)
        ]

    @property
    def leader(self) -> Walker:
        return min(self.walkers, key=_standing)

    def select(self, progress: float) -> None:
        due = int(np.searchsorted(SELECTIONS, progress))
        if due == self._selections:
            return
        self._selections = due
        self.walkers = ranked = sorted(self.walkers, key=_standing)[: _alive(self._size, progress)]
        for place in range(min(len(ranked) // 2, math.ceil(REPLACED * len(ranked)))):
            for copy, original in zip(ranked[-1 - place], ranked[place], strict=True):
                for target, source in zip(copy, original, strict=True):
                    target[...] = source


@cache
def mean_size(size: int) -> float:
    """How many of so many walkers are alive, over the whole cooling."""
    return fmean(_alive(size, progress) for progress in np.linspace(0, 1, 25))


def _alive(size: int, progress: float) -> int:
    return math.ceil(size * np.interp(progress, *ALIVE))


def _standing(walker: Walker) -> tuple[float, float]:
    """The best plan so far counts, since the current one is noisy while warm."""
    return walker.best.cost[0], walker.now.cost.sum()
