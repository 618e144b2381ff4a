"""What moves are made of: random numbers, look-ups, and changes to one lane that can be kept or taken back."""

import numpy as np

from solver.run.compiled import inlined
from solver.search.chance import draw
from solver.search.vector.lanes import ALL, WIDTH, store
from solver.search.vector.records import Block, Pattern, Scratch, signed

NOBODY = -1


@inlined
def new_mark(work: Scratch) -> int:
    """A number that `work.marks` does not hold yet, which saves clearing it."""
    work.random[1] += np.uint64(1)
    return signed(work.random[1])


@inlined
def is_on(pattern: Pattern, period: int, item: int, lane: int) -> bool:
    return 0 <= period < len(pattern.choices) and pattern.choices[period, item].on >> lane & 1 != 0


@inlined
def next_lot(pattern: Pattern, period: int, side: int, item: int, lane: int) -> int:
    """The nearest period on that side in which the item runs; outside the horizon if there is none."""
    period += side
    while 0 <= period < len(pattern.choices) and not is_on(pattern, period, item, lane):
        period += side
    return period


@inlined
def rival(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int) -> int:
    """Another item that runs in the period on one of the item's resources."""
    first_route, routes = block.items[item].routes, block.items[item + 1].routes - block.items[item].routes
    if routes:
        resource = block.routes[signed(first_route) + draw(work, routes)].resource
        start = signed(block.resources[resource].items)
        count = signed(block.resources[resource + 1].items) - start
        offset = draw(work, count)
        for _ in range(count):
            offset = offset + 1 if offset + 1 < count else 0
            other = signed(block.on_resource[start + offset])
            if other != item and is_on(pattern, period, other, lane):
                return other
    return NOBODY


@inlined
def touch(pattern: Pattern, work: Scratch, period: int, item: int) -> None:
    """Saves a cell before its first change."""
    if not work.marks[period + 1, item]:
        work.marks[period + 1, item] = 1
        count = work.touched[0, 0] + 1
        work.touched[0, 0], work.touched[count, 0], work.touched[count, 1] = count, period, item
        saved, choice = work.saved[count], pattern.choices[period, item]
        saved.on, saved.forced, saved.keeps = choice.on, choice.forced, choice.keeps
        work.saved_lag[count] = pattern.lag[period * len(work.running) + item, 0]


@inlined
def switch(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int, on: bool) -> None:
    if 0 <= period < len(pattern.choices) and block.cells[period, item].allowed:
        touch(pattern, work, period, item)
        choice = pattern.choices[period, item]
        choice.on = choice.on & ~(1 << lane) | on << lane


@inlined
def changed_periods(work: Scratch, period: int) -> tuple[int, int]:
    top = bottom = period
    for index in range(1, work.touched[0, 0] + 1):
        top, bottom = max(top, signed(work.touched[index, 0])), min(bottom, signed(work.touched[index, 0]))
    return top, bottom


@inlined
def adopt(block: Block, pattern: Pattern, work: Scratch, lane: int) -> None:
    """Makes all lanes like `lane`, or with `WIDTH` as they were."""
    for index in range(1, work.touched[0, 0] + 1):
        period, item = work.touched[index, 0], work.touched[index, 1]
        choice, row = pattern.choices[period, item], period * len(work.running) + item
        source, bit = (work.saved[index], 0) if lane == WIDTH else (choice, lane)
        choice.on = ALL * (source.on >> bit & 1)
        choice.forced = ALL * (source.forced >> bit & 1)
        choice.keeps = ALL * (source.keeps >> bit & 1)
        if block.items[item].may_lag:
            store(pattern.lag, row, work.saved_lag[index] if lane == WIDTH else pattern.lag[row, lane])
        work.marks[period + 1, item] = 0
    work.touched[0, 0] = 0
