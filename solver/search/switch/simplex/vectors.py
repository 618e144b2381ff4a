"""Solving with the basis. A result has few entries, and a bit for each leads to them without a pass over all places."""

from functools import partial
from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from solver.run.compiled import called, inlined
from solver.search.records import Array
from solver.search.switch.simplex.records import PIVOTS, WORK_ON_PIVOTS, Lines, Simplex, Vector

signed: Any = np.int64
unsigned: Any = np.uint64
leading_zeros: Any = numbers.leading_zeros
trailing_zeros: Any = numbers.trailing_zeros
ONE, NOISE = unsigned(1), 1e-13


@inlined
def mark(bits: Array, place: int) -> None:
    bits[unsigned(place) >> unsigned(6)] |= ONE << (unsigned(place) & unsigned(63))


@inlined
def lowest(word: int, bits: int) -> int:
    """The place of the lowest of a word's bits."""
    return unsigned(64 * word) + trailing_zeros(bits)


@inlined
def add(vector: Vector, place: int, amount: float) -> None:
    vector.value[place] += amount
    mark(vector.bits, place)


@inlined
def add_column(lp: Simplex, column: int, times: float) -> None:
    for at in range(lp.matrix.start[column], lp.matrix.start[column + 1]):
        add(lp.vector, lp.factors.place_of_row[lp.matrix.indices[at]], times * lp.matrix.entry[at])


@called
def solve(lp: Simplex) -> None:
    """Turns the vector into the amounts of the basic columns that make it up, each still to be times its `diagonal`."""
    factors, vector, pivots, work = lp.factors, lp.vector, lp.factors.pivots, 0
    _upwards(factors.lower, factors.has_entries[0], vector)
    _downwards(factors.upper, factors.has_entries[1], vector)
    for pivot in range(lp.counts[PIVOTS]):
        first, end = pivots.start[pivot], pivots.start[pivot + 1]
        amount = vector.value[pivots.indices[first]]
        if abs(amount) > NOISE:
            amount = vector.value[pivots.indices[first]] = amount / pivots.entry[first]
            for at in range(first + ONE, unsigned(end)):
                add(vector, pivots.indices[at], -amount * pivots.entry[at])
            work += end - first
    lp.counts[WORK_ON_PIVOTS] += work


@called
def solve_transposed(lp: Simplex) -> None:
    """Turns prices of the basic columns, each times its `diagonal`, into those of the places' rows."""
    factors, vector, pivots = lp.factors, lp.vector, lp.factors.pivots
    for pivot in range(lp.counts[PIVOTS] - 1, -1, -1):
        first, end = pivots.start[pivot], pivots.start[pivot + 1]
        place = pivots.indices[first]
        amount = vector.value[place] - _dot(pivots, first + ONE, unsigned(end), vector.value)
        vector.value[place] = 0.0
        if abs(amount) > NOISE:
            add(vector, place, amount / pivots.entry[first])
    lp.counts[WORK_ON_PIVOTS] += pivots.start[lp.counts[PIVOTS]] // 2
    _upwards(factors.upper_rows, factors.has_entries[3], vector)
    _downwards(factors.lower_rows, factors.has_entries[2], vector)


@partial(called, fastmath={"reassoc"})
def _dot(lines: Lines, first: int, end: int, values: Array) -> float:
    total = 0.0
    for at in range(first, end):
        total += lines.entry[at] * values[lines.indices[at]]
    return total


@inlined
def _upwards(triangle: Lines, has_entries: Array, vector: Vector) -> None:
    for word in range(len(has_entries)):
        left = has_entries[word]
        while vector.bits[word] & left:
            bits = vector.bits[word] & left
            left &= ~(bits ^ (bits - ONE))
            _eliminate(triangle, lowest(word, bits), vector)


@inlined
def _downwards(triangle: Lines, has_entries: Array, vector: Vector) -> None:
    for word in range(len(has_entries) - 1, -1, -1):
        left = has_entries[word]
        while vector.bits[word] & left:
            bits = vector.bits[word] & left
            bit = unsigned(63) - leading_zeros(bits)
            left &= (ONE << bit) - ONE
            _eliminate(triangle, unsigned(64 * word) + bit, vector)


@inlined
def _eliminate(triangle: Lines, place: int, vector: Vector) -> None:
    amount = vector.value[place]
    if abs(amount) > NOISE:
        for at in range(triangle.start[place], triangle.start[place + ONE]):
            add(vector, triangle.indices[at], -amount * triangle.entry[at])
