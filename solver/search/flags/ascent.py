"""Seeks prices of hours at which the bound reaches a limit, by Polyak steps in a space that is stretched on the way.

Plain steps zigzag, since load jumps between neighbouring periods. Where a slope turns against the earlier ones, the
space is changed so that the two stand at a right angle.
"""

import math
from functools import partial
from typing import NamedTuple

from solver.model.problem import Bools, Floats
from solver.run.compiled import inlined, kernel
from solver.search.flags.paths import Flows, Network, add_loads, price_needs

_AIM = 1.001  # just beyond the limit, or the steps would only approach it
_SHARPEST = -0.99  # the cosine of a turn


class Hours(NamedTuple):
    """By resource and period, in one row."""

    room: Floats  # the capacity less the setups
    overtime: Floats  # the limit where there is one, else 0
    overtime_cost: Floats
    dearest: Floats  # the overtime cost where there is no limit


class Space(NamedTuple):
    point: Floats  # the prices, before they are kept within their range
    basis: Floats  # from stretched steps to steps of the prices
    slope: Floats  # this and the next two are stretched, and of length 1 or 0
    last: Floats
    earlier: Floats
    prices: Floats  # resource x period
    loads: Floats


@partial(kernel, _nrt=False, fastmath={"reassoc", "contract"})
def ascend(
    network: Network, flags: Bools, hours: Hours, space: Space, flows: Flows, limit: float, steps: int
) -> tuple[float, int]:
    """The best bound, without the cost of setups, and the steps taken."""
    best, horizon = -math.inf, flags.shape[1]
    for step in range(1, steps + 1):
        value = 0.0
        for at in range(len(space.point)):
            price = min(max(space.point[at], 0.0), hours.dearest[at])
            overtime = hours.overtime[at] * (price > hours.overtime_cost[at])
            value -= price * hours.room[at] + (price - hours.overtime_cost[at]) * overtime
            space.prices[divmod(at, horizon)], space.loads[divmod(at, horizon)] = price, -hours.room[at] - overtime
        value += price_needs(network, flags, space.prices, flows)
        best = max(best, value)
        if best >= limit or step == steps:
            return best, step
        add_loads(network, flows, space.loads)
        gap = _AIM * limit - value - _stretch_slope(hours, space)
        length = _normalise(space.slope)
        if not length:
            return best, step
        _step(space, gap / length)
    return best, steps


@inlined
def _stretch_slope(hours: Hours, space: Space) -> float:
    """Leaves out what leads out of range. Returns what the slope promises between the prices and the point."""
    promised, slope = 0.0, space.slope
    for at in range(len(slope)):
        slope[at] = 0.0
    for at in range(len(slope)):
        cell, point = divmod(at, space.loads.shape[1]), space.point[at]
        excess = space.loads[cell]
        if (excess > 0 and point < hours.dearest[at]) or (excess < 0 and point > 0):
            promised += excess * (point - space.prices[cell])
            for other in range(len(slope)):
                slope[other] += excess * space.basis[at, other]
    return promised


@inlined
def _step(space: Space, length: float) -> None:
    slope, last, earlier = space.slope, space.last, space.earlier
    against_earlier, against_last = max(-_dot(earlier, slope), 0.0), max(-_dot(last, slope), 0.0)
    for at in range(len(slope)):
        earlier[at] = against_earlier * earlier[at] + against_last * last[at]
    _normalise(earlier)
    cosine = max(_dot(earlier, slope), _SHARPEST)
    sine = math.sqrt(1 - cosine * cosine)
    for at in range(len(slope)):
        row = space.basis[at]
        along = _dot(row, slope)
        turned = (along - cosine * _dot(row, earlier)) / sine
        space.point[at] += length / sine * turned
        for other in range(len(slope)):
            row[other] += (turned - along) * slope[other]
    for at in range(len(slope)):
        earlier[at], last[at] = (earlier[at] - cosine * slope[at]) / sine, slope[at]


@inlined
def _normalise(vector: Floats) -> float:
    length = math.sqrt(_dot(vector, vector))
    for at in range(len(vector) if length else 0):
        vector[at] /= length
    return length


@inlined
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for at in range(len(one)):
        total += one[at] * other[at]
    return total
