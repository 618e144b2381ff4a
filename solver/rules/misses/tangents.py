"""Lines below the curves. A program with them admits every plan at no more than its true misses, so its bounds hold."""

import numpy as np
from scipy import sparse

from solver.mip.builder import ABSENT, read
from solver.mip.program import Program
from solver.model.problem import Floats
from solver.model.uncertainty import allowed_misses
from solver.rules.frame.rule import Decisions
from solver.rules.misses.curves import FARTHEST, curves_of

_USUAL = np.array([-np.inf, -0.5, 0, 0.35, 0.7, 1.05, 1.4, 1.8, 2.3, 3])  # in spreads
_HALVINGS = 40


def levels_in(mip: Decisions, values: Floats) -> Floats:
    """A column with the level of each curve."""
    return curves_of(mip.problem).of(read(values, mip.stock) - read(values, mip.late))


def with_tangents(mip: Decisions, program: Program, levels: Floats | None = None, shortfall: float = np.inf) -> Program:
    """With tangents at these levels, or else at the usual ones, for the plans within a shortfall.

    Where a plan may be late beyond the bend, they are lowered until they pass below the curve there too.
    """
    curves = curves_of(mip.problem)
    if not len(curves.item):
        return program
    lowest = _lowest_levels(mip, shortfall)
    points = _USUAL * curves.spread if levels is None else levels
    points = np.sort(np.maximum(np.minimum(points, FARTHEST * curves.spread), np.maximum(curves.bend, lowest)))
    fall = curves.fall(points)
    height = np.minimum(curves.at(points) + fall * points, curves.at(lowest) + fall * lowest)
    curve, point = np.nonzero(np.diff(points, prepend=-np.inf) > 0)
    columns = np.hstack([curves.of(each) for each in (mip.missed, mip.stock, mip.late)])[curve]
    weights = np.column_stack([np.ones(len(curve)), fall[curve, point], -fall[curve, point]])
    row, place = np.nonzero(columns != ABSENT)
    rows = sparse.csr_array((weights[row, place], (row, columns[row, place])), (len(curve), len(program.lower)))
    return program.with_rows(rows, height[curve, point], np.inf)


def _lowest_levels(mip: Decisions, shortfall: float) -> Floats:
    """No period is so late that it alone misses more than the target and the shortfall allow."""
    curves = curves_of(mip.problem)
    low, most = -curves.of(mip.most_late), allowed_misses(mip.problem)[curves.item, None] + shortfall
    high = np.where(most < curves.forecast, 0, low)
    for _ in range(_HALVINGS if (low < high).any() else 0):
        middle = (low + high) / 2
        too_low = curves.at(middle) > most * (1 + 1e-6)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return low
