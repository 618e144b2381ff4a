"""Lines above the curves, exact at a plan's own levels. What reaches a target by them reaches it in truth."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.mip.builder import ABSENT, COST, SHORTFALL
from solver.mip.program import Program
from solver.model.problem import Bools, Floats, Ints
from solver.model.uncertainty import allowed_misses, surprises_of
from solver.rules.frame.rule import Decisions
from solver.rules.misses.curves import AMPLE, Curves, curves_of
from solver.rules.misses.tangents import levels_in

_USUAL = np.array([-np.inf, -0.5, 0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.2, 2.6, 3.2, AMPLE])  # in spreads
_NEAR = np.array([-0.2, -0.08, -0.02, -0.004, 0, 0.004, 0.02, 0.08, 0.2])  # around the plan's level
_WORTH = 1e4  # a hundredth of a point of any fill rate is worth the cost of the whole plan
_MARGIN = 1e-9  # of the forecast, so that rounding does not end below the target


class _Pieces(NamedTuple):
    """Curve x piece, from the `top` level downwards. Each is steeper than the one before, and the last has no end."""

    top: Floats
    at_top: Floats
    width: Floats
    rise: Floats

    def used(self, level: Floats) -> Floats:
        before = np.pad(self.width[:, :-1].cumsum(1), ((0, 0), (1, 0)))
        return (self.top - level - before).clip(0, self.width)


def with_chords(mip: Decisions, sliced: Program, free: Bools, values: Floats) -> tuple[Program, Floats]:
    """The slice of the `free` columns with a further column for each piece, and what `values` are in it."""
    curves, items = curves_of(mip.problem), len(mip.problem.items)
    moves = free[curves.of(mip.stock)[:, 0]]
    if not moves.any():
        return sliced, values[free]
    curves, level = curves.only(moves), levels_in(mip, values)[moves]
    missed, allowed = curves.by_item(curves.at(level), items), allowed_misses(mip.problem)
    forecast = surprises_of(mip.problem).forecast.sum(1)
    margin = _MARGIN * forecast
    reaches = missed <= allowed + margin
    allowed = np.maximum(allowed - margin, missed * reaches)
    pieces = _pieces(curves, level, reaches)
    used, left = pieces.used(level), allowed - curves.by_item(pieces.at_top, items)

    targeted, place = np.unique(curves.item), np.append(free.cumsum() - 1, ABSENT)
    start, upper, beyond = values[free], sliced.upper.copy(), place[mip.beyond_target[targeted, 0]]
    start[beyond] = ((curves.by_item(pieces.rise * used, items) - left).clip(0) * ~reaches)[targeted]
    upper[beyond] = np.inf
    curve, piece = np.nonzero(pieces.width)
    cells, columns = np.arange(len(level)), len(start) + np.arange(len(curve))
    budgets = len(level) + np.searchsorted(targeted, curves.item)
    terms: list[tuple[Ints, Floats | int, Ints]] = [
        (cells, 1, place[curves.of(mip.stock)[:, 0]]),
        (cells, -1, place[curves.of(mip.late)[:, 0]]),
        (curve, 1, columns),
        (budgets[curve], -pieces.rise[curve, piece], columns),
        (np.unique(budgets), 1, beyond),
    ]
    row, weight, column = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
    there = column != ABSENT
    wider = replace(sliced, upper=upper).with_columns(pieces.width[curve, piece], mip.unit[curves.item[curve], 0])
    rows = sparse.csr_array((weight[there], (row[there], column[there])), (row.max() + 1, len(wider.lower)))
    wider = wider.with_rows(rows, np.append(pieces.top, -left[targeted]), np.inf)
    price = _WORTH * max(sliced.score(start)[COST], 1) / forecast[targeted].min()
    return _with_shortfall_priced(wider, price), np.append(start, used[curve, piece])


def _with_shortfall_priced(program: Program, price: float) -> Program:
    """A goal of its own would take a second solve, and a slow one, since the curves end so flat."""
    goals = program.goals.copy()
    goals[COST] += price * goals[SHORTFALL]
    goals[SHORTFALL] = 0
    return replace(program, goals=goals)


def _pieces(curves: Curves, level: Floats, reaches: Bools) -> _Pieces:
    """Below the bend, the steepest slope goes on, which draws the level up.

    An item that `reaches` its target from down there has the tangent at its level instead, which asks for no change.
    """
    usual = curves.by_item(curves.spread, len(reaches)) / np.bincount(curves.item, minlength=len(reaches)).clip(1)
    bend, top = curves.bend, np.maximum(AMPLE * curves.spread, level)
    points = np.hstack([_USUAL * curves.spread, level + _NEAR * usual[curves.item, None]]).clip(bend, top)
    points = -np.sort(-points)
    heights, width = curves.at(points), -np.diff(points)
    is_low = (level < bend) & reaches[curves.item, None]
    width = np.where((width > 1e-7 * curves.spread) & ~is_low, width, 0)
    rise = np.divide(np.diff(heights), width, out=np.zeros(width.shape), where=width > 0)
    last = curves.fall(np.where(is_low, level, bend))
    return _Pieces(
        np.where(is_low, bend, points[:, :1]),
        np.where(is_low, curves.at(level) - last * (bend - level), heights[:, :1]),
        np.hstack([width, np.full(level.shape, np.inf)]),
        np.hstack([rise, last]),
    )
