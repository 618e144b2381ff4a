"""An item's stock in the course of a period, and when a batch can take from it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.timetable.calendar import INSTANT, Clock

Curve = list[tuple[float, float]]  # times and levels, with straight lines between them


class Movement(NamedTuple):
    """As in `records.MOVEMENT`."""

    way: int
    period: int
    order: int
    quantity: float
    item: int
    resource: int
    begins: float
    ends: float
    ends_run: bool


class Stockroom:
    """One period's movements. `opening` is what was there when it began, and is not changed."""

    def __init__(
        self, clocks: list[Clock], span: tuple[int, int], opening: list[float], due: Iterable[Movement]
    ) -> None:
        self._clocks, (self._opens, self._closes), self._opening = clocks, span, opening
        self._own: dict[int, list[Movement]] = defaultdict(list)
        self._sure: dict[int, float] = defaultdict(float)  # on top of the opening stock, at any time in the period
        for movement in due:
            self.add(movement)

    def add(self, movement: Movement) -> None:
        self._own[movement.item].append(movement)
        if movement.quantity < 0 or movement.ends <= self._opens:
            self._sure[movement.item] += movement.quantity

    def is_sure(self, item: int, quantity: float) -> bool:
        return self._opening[item] + self._sure[item] >= quantity

    def curve(self, item: int) -> Curve:
        """It has two points wherever the level leaps."""
        own, opens, closes = self._own[item], self._opens, self._closes
        times = {time for each in own for time in (each.begins, each.ends) if opens < time < closes}
        levels = [self._opening[item]] * (2 * len(turns := sorted(times.union(self._days(own)))))
        for _, _, _, quantity, _, resource, begins, ends, _ in own:
            if resource >= 0:
                clock = self._clocks[resource]
                first, length = clock.at(begins), clock.at(ends) - clock.at(begins)
            at = begins - INSTANT / 2 * (quantity > 0)
            for place, time in enumerate(turns):
                if resource < 0:
                    levels[2 * place] += quantity * (time > begins)
                    levels[2 * place + 1] += quantity * (time >= at)
                elif time > begins:
                    moved = quantity * (1 if time >= ends else (clock.at(time) - first) / length)
                    levels[2 * place] += moved
                    levels[2 * place + 1] += moved
        return [(turns[place // 2], level) for place, level in enumerate(levels)][1:-1]

    def _days(self, own: list[Movement]) -> Iterable[int]:
        """A flow changes its pace from day to day."""
        flows = any(each.resource >= 0 for each in own)
        return range(self._opens, self._closes + 1) if flows else (self._opens, self._closes)


def covered_from(curve: Curve, quantity: float) -> float:
    """The time from which the level stays at least so high. It does at the curve's end."""
    for (before, low), (after, high) in zip(curve[-2::-1], curve[::-1], strict=False):
        if low < quantity:
            return before + (after - before) * (quantity - low) / (high - low)
    return curve[0][0]


def earliest_flow(curve: Curve, taken: float, quantity: float, clock: Clock, length: float) -> float:
    """The reading from which a step of this length can take `quantity` evenly, on top of what is `taken` before."""
    enough = clock.at(covered_from(curve, taken + quantity)) - length
    lows = ((time, level - taken) for time, level in curve if level < taken + quantity)
    return max([enough, *(clock.at(time) - length * max(level, 0) / quantity for time, level in lows)])
