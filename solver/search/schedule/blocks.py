"""Which part of the best plan the vector annealer refines next."""

import itertools
from collections.abc import Iterator

import numpy as np

from solver.search.schedule.families import related_items
from solver.search.schedule.jobs import Job
from solver.search.schedule.reach import has_plain_setups, plain_items
from solver.search.schedule.vector import FAIR_EFFORT, HOTTER, QUICK_EFFORT, VectorAnnealer

BLOCK = 30  # items; a round's time grows with the block, but a smaller one cuts through the BOM
REHEAT_ODDS, REHEAT_OR_WINDOW_ODDS = 0.25, 0.6
WINDOW_PERIODS, PART_PERIODS, PART_SHARE = (4, 10), (8, 30), (0.25, 0.6)  # ranges; the share is of the items
# Of the usual temperature, drawn from a range since plants differ in what suits them.
PART_TEMPERATURE, PART_TEMPERATURE_SPREAD = 0.13, 4
PART_EFFORT = 20
LEAN_ODDS = 0.2  # of dropping what is made beyond need, which is rarely but sometimes right
SERVED_TEMPERATURE = 0.5  # where demand is late: a hotter run seldom finds back to the service that was won
FIRST_SWEEP_SHARE, FIRST_SWEEP_EFFORT, FIRST_SWEEP_TEMPERATURE = 0.08, 4, 0.4  # it is for the planner to look at
SWEEP_SHARE, SWEEP_EFFORT, SWEEP_TEMPERATURE = 0.22, 150, (0.25, 0.7)


class Blocks:
    """A plant that is too large to anneal `whole` is swept block by block, and a smaller one sampled at random."""

    def __init__(self, annealer: VectorAnnealer, whole: bool) -> None:
        self.annealer, self.account, self.whole = annealer, annealer.account, whole
        self.budget, self.random, self.problem = annealer.budget, annealer.random, annealer.problem
        self.can_refine = bool(plain_items(self.problem).mean() >= 0.5)
        self._sweeps = itertools.chain.from_iterable(map(self.sweep, itertools.count(2)))

    def refinement(self) -> Job:
        if not self.whole:
            return next(self._sweeps)
        annealer, random, (items, horizon) = self.annealer, self.random, self.problem.shape
        luck = random.random()
        if annealer.behind and luck > REHEAT_OR_WINDOW_ODDS / 2 and has_plain_setups(self.problem):
            seconds = min(annealer.seconds_for(QUICK_EFFORT), self.budget.short)
            return annealer.afresh(seconds, SERVED_TEMPERATURE, independent=False)
        if luck < REHEAT_ODDS:
            seconds = min(annealer.seconds_for(FAIR_EFFORT), self.budget.short)
            return annealer.block(list(range(items)), seconds, HOTTER * annealer.temperature, reheat=True)
        if luck < REHEAT_OR_WINDOW_ODDS:
            chosen, length = list(range(items)), int(random.integers(*WINDOW_PERIODS))
        else:
            size = min(BLOCK, max(2, int(items * random.uniform(*PART_SHARE))))
            chosen = related_items(self.problem, int(random.integers(items)), size, random)
            length = int(random.integers(*PART_PERIODS))
        length = min(horizon, length)
        first = int(np.clip(random.integers(horizon) - length // 2, 0, horizon - length))
        temperature = annealer.temperature * PART_TEMPERATURE * PART_TEMPERATURE_SPREAD ** random.random()
        seconds = min(annealer.seconds_for(PART_EFFORT, len(chosen), length), self.budget.short)
        return annealer.block(chosen, seconds, temperature, (first, first + length), lean=random.random() < LEAN_ODDS)

    def sweep(self, number: int) -> Iterator[Job]:
        annealer, budget, opening = self.annealer, self.budget, number == 1
        budget.search.step = f"Combining lots, pass {number}"
        blocks = list(self._cover(BLOCK * min(3, 1 + number // 6)))
        share, effort = (FIRST_SWEEP_SHARE, FIRST_SWEEP_EFFORT) if opening else (SWEEP_SHARE, SWEEP_EFFORT)
        per_item = share * budget.total * budget.threads / sum(map(len, blocks))
        for block in blocks:
            seconds = min(per_item * len(block), annealer.seconds_for(effort, len(block)))
            temperature = annealer.temperature * (
                FIRST_SWEEP_TEMPERATURE if opening else self.random.uniform(*SWEEP_TEMPERATURE)
            )
            yield annealer.block(block, seconds, temperature, lean=number < 3)

    def _cover(self, size: int) -> Iterator[list[int]]:
        """Blocks that together hold every plain item, grown from end items in a random order."""
        seen = ~plain_items(self.problem)
        for item in np.argsort(self.problem.level + self.random.random(len(seen))).tolist():
            if not seen[item]:
                block = related_items(self.problem, item, size, self.random, seen)
                seen[block] = True
                yield block
