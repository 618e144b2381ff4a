"""The arrays of a linear program and its basis. Every row has a slack column, and these come last.

A place is a position in the basis. Each also has a row, in which its column had its pivot when the basis was factored.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.model.problem import Floats
from solver.search.records import NOWHERE, Array

INDEX = np.uint32  # unsigned, which spares numba's check for negative indices
MOST_PIVOTS = 400  # between two factorings
_FILL, _TRAIL = 24, 24  # the room in a factor, in entries of the matrix; for a trial's changes, in columns


class Lines(NamedTuple):
    """A sparse matrix by columns or by rows."""

    start: Array
    indices: Array
    entry: Array


class Factors(NamedTuple):
    """The basis is lower x upper x a diagonal x a factor for each pivot since. The triangles' diagonals are 1."""

    lower: Lines
    upper: Lines
    lower_rows: Lines
    upper_rows: Lines
    has_entries: Array  # for each of those four, a bit by place
    pivots: Lines  # each has its own place first
    row_at: Array
    place_of_row: Array


class Vector(NamedTuple):
    """By place. It is all zeros between uses."""

    value: Array
    bits: Array  # set wherever it may not be zero


class Columns(NamedTuple):
    lower: Array
    upper: Array
    value: Array
    reduced: Array  # cost
    side: Array  # the way in which it can leave its bound: 1, -1, or 0 if it is basic or fixed
    place: Array  # NOWHERE unless it is basic
    diagonal: Array  # one over the factors' entry
    total: Array  # one number: the cost, which bounds the optimum from below


class Simplex(NamedTuple):
    matrix: Lines
    rows: Lines  # without the columns that are always fixed
    cost: Array
    now: Columns
    kept: Columns  # as they were before the trial
    basic: Array  # by place
    factors: Factors
    vector: Vector
    suspects: Array  # a bit for each place whose column may be beyond a bound
    promise: Array  # by column: how much it pays to mend its bound first; 1 until it has left the basis
    row: Array  # of the tableau, by column; all zeros between uses
    candidates: Array
    moved: Array  # the columns whose value or reduced cost the trial has changed
    altered: Array  # and those of which it has changed more
    jumps: Array  # by how much the latter have moved with their bounds, unless the basic ones have followed
    scratch: Array  # whole numbers for factoring
    counts: Array


# In `counts`. The work is in entries visited.
MOVED, ALTERED, FOLLOWED, PIVOTS, KEPT_PIVOTS, WORK, WORK_ON_PIVOTS, WORK_TO_FACTOR = range(8)


def simplex_of(matrix: sparse.sparray, cost: Floats, lower: Floats, upper: Floats) -> Simplex:
    """The bounds are those of the columns and then of the rows. A column that is fixed here must stay so.

    A negative cost needs an upper bound. The basis is that of the slacks, and has yet to be settled.
    """
    matrix = sparse.csc_array(sparse.hstack([matrix, -sparse.identity(matrix.shape[0])]))
    cost, trail = np.pad(cost, (0, matrix.shape[0])), _TRAIL * matrix.shape[1] + 2 * MOST_PIVOTS
    (height, width), words = matrix.shape, matrix.shape[0] // 64 + 1
    rows = sparse.csr_array(matrix.multiply((lower < upper) * 1.0))
    rows.eliminate_zeros()
    basic, room = np.arange(width - height, width, dtype=INDEX), _FILL * matrix.nnz + 1000

    def columns() -> Columns:
        place = np.append(np.full(width - height, NOWHERE), np.arange(height)).astype(np.int32)
        value, reduced, side = np.zeros((3, width))
        return Columns(lower.copy(), upper.copy(), value, reduced, side, place, np.ones(width), np.zeros(1))

    def lines(count: int) -> Lines:
        return Lines(np.zeros(count + 1, INDEX), np.zeros(room, INDEX), np.zeros(room))

    lower_factor, upper_factor, lower_rows, upper_rows = (lines(height) for _ in range(4))
    factors = Factors(
        lower_factor, upper_factor, lower_rows, upper_rows, np.zeros((4, words), np.uint64), lines(MOST_PIVOTS),
        np.zeros(height, INDEX), np.zeros(height, INDEX),
    )  # fmt: skip
    return Simplex(
        _lines_of(matrix), _lines_of(rows), cost, columns(), columns(), basic, factors,
        Vector(np.zeros(height), np.zeros(words, np.uint64)), np.zeros(words, np.uint64),
        np.ones(width), np.zeros(width), np.zeros(width + 1, INDEX), np.zeros(trail, INDEX),
        np.zeros(trail, INDEX), np.zeros(trail), np.zeros((6, width), np.int64), np.zeros(8, np.int64),
    )  # fmt: skip


def _lines_of(matrix: sparse.csc_array | sparse.csr_array) -> Lines:
    return Lines(matrix.indptr.astype(INDEX), matrix.indices.astype(INDEX), matrix.data.astype(float))
