"""The schedule for a plant that is too large to anneal whole."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from solver.search import tuning
from solver.search.schedule.annealing import Annealer
from solver.search.schedule.families import related_items
from solver.search.schedule.jobs import Job
from solver.search.schedule.polishing import Polisher


class Sweeps:
    """Passes over the plant block by block: a quick one for the planner to look at, then thorough ones."""

    def __init__(self, annealer: Annealer, polisher: Polisher, heat: float) -> None:
        self.annealer, self.polisher, self.heat = annealer, polisher, heat
        self.budget, self.random, self.problem = annealer.budget, annealer.random, annealer.problem

    def jobs(self, bounds: Callable[[], Iterator[Job]]) -> Iterator[Job]:
        budget, annealer = self.budget, self.annealer
        for sweep in itertools.count(1):
            budget.search.step = f"Combining lots, pass {sweep}"
            for job in self._sweep(sweep):
                yield job
                if sweep > 1 and not budget.left:
                    return
                while sweep > 1 and budget.left and self.polisher.is_due(annealer.account):
                    yield self.polisher.neighbourhood()
                if sweep > 1:
                    yield from bounds()
            annealer.publish()
            yield from bounds()

    def _sweep(self, number: int) -> Iterator[Job]:
        blocks, opening = list(self._cover(tuning.BLOCK * min(3, 1 + number // 6))), number == 1
        seconds = (
            self.budget.total * self.budget.threads * (tuning.FIRST_SWEEP_SHARE if opening else tuning.SWEEP_SHARE)
        )
        per_item, horizon = seconds / sum(map(len, blocks)), len(self.problem.periods)
        for block in blocks:
            rounds = (tuning.FIRST_SWEEP_EFFORT if opening else tuning.SWEEP_EFFORT) * len(block) * horizon
            seconds = min(per_item * len(block), self.annealer.seconds_for(len(block), rounds))
            heat = self.heat * (tuning.FIRST_SWEEP_HEAT if opening else self.random.uniform(*tuning.SWEEP_HEAT))
            yield self.annealer.block(block, seconds, heat, lean=number < 3)

    def _cover(self, size: int) -> Iterator[list[int]]:
        """Blocks that together hold every item, grown from end items in a random order."""
        seen = np.zeros(len(self.problem.items), bool)
        for item in np.argsort(self.problem.level + self.random.random(len(seen))).tolist():
            if not seen[item]:
                block = related_items(self.problem, item, size, self.random, seen)
                seen[block] = True
                yield block
