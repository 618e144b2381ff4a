"""Moves on the lots of an item that is made in large batches. What one lot gains, another loses."""

import math

from solver.run.compiled import called, inlined
from solver.search.chance import draw, uniform
from solver.search.switch import odds
from solver.search.switch.cells import batches_in, is_free, next_lot, resize
from solver.search.switch.records import Plant, Scratch, State


@inlined
def neighbour(state: State, work: Scratch, item: int, period: int, side: int) -> int:
    """The period of the item's next lot on that side, or now and then none."""
    return -1 if uniform(work) < odds.UNMATCHED else next_lot(state, item, period, side)


@inlined
def some(state: State, work: Scratch, item: int, period: int) -> int:
    """Of a lot's batches."""
    return 1 if uniform(work) < odds.ONE_BATCH else 1 + draw(work, batches_in(state, item, period))


@called
def transfer(plant: Plant, state: State, work: Scratch, item: int, source: int, target: int, count: int) -> None:
    """At least so many batches, as the minimum lot asks. Either period may be outside the horizon."""
    horizon = state.cells.shape[1]
    if (0 <= source < horizon) != is_free(state, item, source) or (0 <= target < horizon) != is_free(
        state, item, target
    ):
        return
    had, has = batches_in(state, item, source), batches_in(state, item, target)
    if 0 <= target < horizon:
        count = max(count, _fewest(plant, state, item, target) - has)
    if had:
        left = had - count if had - count >= _fewest(plant, state, item, source) else 0
        resize(plant, state, work, item, source, left)
        count = max(count, had - left)
    if 0 <= target < horizon:
        resize(plant, state, work, item, target, has + count)


@inlined
def _fewest(plant: Plant, state: State, item: int, period: int) -> int:
    return math.ceil(state.cells[item, period].least / plant.items[item].batch - 1e-9)
