"""A bound on a linear program that holds wherever its search is stopped.

Any prices of the rows give a bound, since every column is limited. They are sought by the primal-dual hybrid gradient
method, with reflection, Halpern's anchor and restarts. A step is two sparse products. On large shops, a dual simplex
reaches a far weaker bound in the same time.
"""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from solver.mip.program import Program
from solver.model.problem import Floats

STEPS_PER_ROUND = 40
_STRIDE = 0.99  # the scaled matrix has a norm of at most 1
_ENOUGH_DECAY, _SOME_DECAY, _LONGEST_RUN = 0.2, 0.8, 0.36  # of the residual, and of all steps: then it restarts
_SETTLED_RESIDUAL, _SETTLED_GAP = 1e-3, 1e-4
_REACH = 0.3  # a column's size lies so far from its usual one towards its limit, by which a wrong price is multiplied


def best_prices(program: Program, goal: int, known: float, rounds: Iterable[float]) -> tuple[float, Floats]:
    """The bound, and the rows' prices that give it. `known` is what some solution comes to."""
    walk, best, prices = _Walk(program, goal), 0.0, np.zeros(len(program.row_lower))
    for _ in rounds:
        objective, found = walk.advance()
        if (value := _bound_at(program, goal, found)) > best:
            best, prices = value, found
        if best >= known or (walk.is_calm and abs(objective - best) <= _SETTLED_GAP * (best or known)):
            break
    return best, prices


def _bound_at(program: Program, goal: int, prices: Floats) -> float:
    """In full precision, from the program as it is. A price with the wrong sign for its row is set to 0."""
    sides = np.where(prices > 0, program.row_lower, program.row_upper)
    prices[np.isinf(sides)] = sides[np.isinf(sides)] = 0
    reduced = program.goals[goal] - program.matrix.T @ prices
    return float((prices * sides).sum() + (reduced * np.where(reduced < 0, program.upper, program.lower)).sum())


class _Walk:
    """On a scaled copy in single precision."""

    def __init__(self, program: Program, goal: int) -> None:
        matrix, self._row_scale, scale = _scaled(program)
        self._matrix, self._transposed = _compact(matrix), _compact(matrix.T)
        columns = program.goals[goal] * scale, program.lower / scale, program.upper / scale
        self._cost, self._lower, self._upper = np.array(columns, np.float32)
        self._sides = (np.array([program.row_lower, program.row_upper]) * self._row_scale).astype(np.float32)
        sides = np.where(np.isfinite(self._sides), abs(self._sides), 0).max(0)
        self._weight = (_length(self._cost) or 1) / (_length(sides) or 1)
        self._at = self._anchor = self._lower, np.zeros(len(sides), np.float32)
        self._steps = self._run = 0
        self._first = self._at_anchor = self._last = 0.0  # residuals

    @property
    def is_calm(self) -> bool:
        return self._last <= _SETTLED_RESIDUAL * self._first

    def advance(self) -> tuple[float, Floats]:
        """A round of steps. Returns the objective of the columns' values, and the rows' prices."""
        (values, prices), (first_values, first_prices) = self._at, self._anchor
        forward, dual = _STRIDE / self._weight, _STRIDE * self._weight
        low, high = dual * self._sides
        for step in range(STEPS_PER_ROUND):
            moved = values - forward * (self._cost - self._transposed @ prices)
            new_values = np.minimum(np.maximum(moved, self._lower), self._upper)
            reflected = 2 * new_values - values
            slope = dual * (self._matrix @ reflected) - prices
            new_prices = np.minimum(np.maximum(slope, low), high) - slope
            if not self._run or step == STEPS_PER_ROUND - 1:
                apart = self._weight * _length(new_values - values), _length(new_prices - prices)
                residual = float(np.hypot(*apart)) / self._weight**0.5
                self._at_anchor = self._at_anchor if self._run else residual
            self._steps, self._run = self._steps + 1, self._run + 1
            pull, mirrored = 1 / (self._run + 1), 2 * new_prices - prices
            values, prices = reflected + pull * (first_values - reflected), mirrored + pull * (first_prices - mirrored)
        self._at = values, prices
        stalls = self._last < residual <= _SOME_DECAY * self._at_anchor
        if stalls or residual <= _ENOUGH_DECAY * self._at_anchor or self._run >= _LONGEST_RUN * self._steps:
            self._restart(new_values, new_prices)
        self._first, self._last = self._first or self._at_anchor, residual
        return float((self._cost * new_values).sum(dtype=float)), new_prices * self._row_scale

    def _restart(self, values: np.ndarray, prices: np.ndarray) -> None:
        """The weight between the two kinds of step follows how far each side has come."""
        primal, dual = _length(values - self._anchor[0]), _length(prices - self._anchor[1])
        if primal and dual:
            self._weight = (self._weight * dual / primal) ** 0.5
        self._at = self._anchor = values, prices
        self._run = 0


def _scaled(program: Program) -> tuple[sparse.coo_array, Floats, Floats]:
    """Columns in their usual size and rows by their largest entry, then both after Pock and Chambolle."""
    matrix, columns = program.matrix.tocoo(copy=True), np.where(program.scale > 0, program.scale, 1)
    columns *= np.maximum(program.upper / columns, 1) ** _REACH
    size, rows = abs(matrix.data) * columns[matrix.col], np.zeros(matrix.shape[0])
    np.maximum.at(rows, matrix.row, size)
    rows = 1 / np.where(rows > 0, rows, 1)
    size *= rows[matrix.row]
    for scale, index in ((rows, matrix.row), (columns, matrix.col)):
        total = np.bincount(index, size, len(scale))
        scale /= np.sqrt(np.where(total > 0, total, 1))
    matrix.data *= rows[matrix.row] * columns[matrix.col]
    return matrix, rows, columns


def _compact(matrix: sparse.coo_array) -> sparse.csr_array:
    places = matrix.row.astype(np.int32), matrix.col.astype(np.int32)
    return sparse.csr_array((matrix.data.astype(np.float32), places), matrix.shape)


def _length(vector: np.ndarray) -> float:
    """Without waking BLAS threads beside the search."""
    return float(np.sqrt(np.square(vector).sum(dtype=float)))
