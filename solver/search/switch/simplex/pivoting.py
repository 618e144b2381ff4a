"""Dual simplex steps. The cost only rises with them, so a trial ends as soon as it is too dear."""

import math

from solver.run.compiled import called, inlined
from solver.search.records import NOWHERE
from solver.search.switch.simplex.records import ALTERED, FOLLOWED, MOST_PIVOTS, MOVED, PIVOTS, WORK, Simplex
from solver.search.switch.simplex.vectors import (
    NOISE,
    ONE,
    add,
    add_column,
    lowest,
    mark,
    signed,
    solve,
    solve_transposed,
    unsigned,
)

SOLVED, TOO_DEAR, UNFINISHED = range(3)
FEASIBLE, OPTIMAL, _LEAST_PIVOT = 1e-9, 1e-7, 1e-7  # tolerances, for columns and costs of about 1


@called
def optimise(lp: Simplex, limit: float, most_pivots: int) -> int:
    """After bounds have changed. A program with no solution is too dear."""
    now, counts, last = lp.now, lp.counts, min(MOST_PIVOTS - 1, lp.counts[PIVOTS] + most_pivots)
    if now.total[0] > limit:
        return TOO_DEAR
    for at in range(counts[FOLLOWED], counts[ALTERED]):
        if lp.jumps[at]:
            add_column(lp, lp.altered[at], lp.jumps[at])
    solve(lp)
    _move_basics(lp, _gather(lp), 1.0)
    while True:
        place, counts[FOLLOWED] = _most_infeasible(lp), counts[ALTERED]
        if place == NOWHERE:
            return SOLVED
        if counts[PIVOTS] >= last or not _has_room(lp):
            return UNFINISHED
        leaving = lp.basic[place]
        excess = now.value[leaving] - min(max(now.value[leaving], now.lower[leaving]), now.upper[leaving])
        first, way = counts[MOVED], math.copysign(1.0, excess)
        norm = _tableau_row(lp, place)
        entering = _entering(lp, first, way)
        entry = lp.row[entering]
        rise = math.inf if entering == NOWHERE else max(0.0, now.reduced[entering] / entry * way)
        _learn(lp, leaving, rise, norm, counts[MOVED] - first)
        is_too_dear = entering == NOWHERE or now.total[0] + rise * abs(excess) > limit
        step = 0.0 if is_too_dear else rise * way
        for column in lp.moved[first : counts[MOVED]]:
            now.reduced[column] -= step * lp.row[column]
            lp.row[column] = 0.0
        if is_too_dear:
            return TOO_DEAR
        now.total[0] += step * excess
        if not _exchange(lp, place, entering, entry, excess):
            return UNFINISHED
        now.reduced[leaving], now.reduced[entering] = -step, 0.0


@inlined
def _has_room(lp: Simplex) -> bool:
    """For another pivot."""
    pivots = lp.factors.pivots
    is_short = pivots.start[lp.counts[PIVOTS]] + 2 * len(lp.basic) + 2 > len(pivots.indices)
    return not is_short and lp.counts[MOVED] + 3 * len(lp.cost) < len(lp.moved)


@inlined
def note(lp: Simplex, column: int, jump: float) -> None:
    lp.altered[lp.counts[ALTERED]], lp.jumps[lp.counts[ALTERED]] = column, jump
    lp.counts[ALTERED] += 1


@inlined
def _most_infeasible(lp: Simplex) -> int:
    now, chosen, most = lp.now, NOWHERE, 0.0
    for word in range(len(lp.suspects)):
        bits = lp.suspects[word]
        while bits:
            place, rest = lowest(word, bits), bits & (bits - ONE)
            column = lp.basic[place]
            beyond = max(now.lower[column] - now.value[column], now.value[column] - now.upper[column])
            if beyond <= FEASIBLE:
                lp.suspects[word] ^= bits ^ rest
            elif beyond * lp.promise[column] > most:
                chosen, most = signed(place), beyond * lp.promise[column]
            bits = rest
    return chosen


@inlined
def _tableau_row(lp: Simplex, place: int) -> float:
    """Fills in `row`, and adds its columns to the moved ones. Returns the square of the inverse's row."""
    vector, rows, row, moved, count = lp.vector, lp.rows, lp.row, lp.moved, unsigned(lp.counts[MOVED])
    add(vector, place, lp.now.diagonal[lp.basic[place]])
    solve_transposed(lp)
    norm = 0.0
    for word in range(len(vector.bits)):
        bits, vector.bits[word] = vector.bits[word], 0
        while bits:
            spot, bits = lowest(word, bits), bits & (bits - ONE)
            price, vector.value[spot], line = vector.value[spot], 0.0, lp.factors.row_at[spot]
            if abs(price) > NOISE:
                norm += price * price
                for at in range(rows.start[line], rows.start[line + 1]):
                    column = moved[count] = rows.indices[at]
                    count += unsigned(row[column] == 0)
                    row[column] = row[column] + price * rows.entry[at] + 1e-100  # never 0 again, so listed once
    lp.counts[WORK] += 50 + signed(count) - lp.counts[MOVED]
    lp.counts[MOVED] = count
    return norm


@inlined
def _learn(lp: Simplex, column: int, rise: float, norm: float, entries: int) -> None:
    """A column should leave first if that has raised the cost much, along a steep edge, for little work.

    Remembering that halves the pivots, without the extra solve of exact steepest edges.
    """
    seen = math.sqrt((min(rise, 1e4) + 0.01) / math.sqrt(norm) / (entries + 50))
    lp.promise[column] = seen if lp.promise[column] == 1 else lp.promise[column] * (seen / lp.promise[column]) ** 0.2


@inlined
def _entering(lp: Simplex, first: int, way: float) -> int:
    """Harris's test: the largest entry among the columns that reach a reduced cost of 0 about first."""
    now, count, furthest, chosen, largest = lp.now, unsigned(0), math.inf, NOWHERE, 0.0
    for column in lp.moved[first : lp.counts[MOVED]]:
        lp.candidates[count] = column
        count += unsigned(lp.row[column] * now.side[column] * way > _LEAST_PIVOT)
    for column in lp.candidates[:count]:
        furthest = min(furthest, (max(0.0, now.reduced[column] * now.side[column]) + OPTIMAL) / abs(lp.row[column]))
    for column in lp.candidates[:count]:
        size = abs(lp.row[column])
        if now.reduced[column] * now.side[column] <= furthest * size and size > largest:
            chosen, largest = signed(column), size
    return chosen


@inlined
def _exchange(lp: Simplex, place: int, entering: int, entry: float, excess: float) -> bool:
    """False if the column does not bear out the row's entry, since the factors have grown inexact."""
    now, pivots, leaving = lp.now, lp.factors.pivots, lp.basic[place]
    add_column(lp, entering, 1.0)
    solve(lp)
    own, lp.vector.value[place], first = lp.vector.value[place], 0.0, pivots.start[lp.counts[PIVOTS]]
    end = _gather(lp)
    if abs(own * now.diagonal[leaving] - entry) > 1e-6 * abs(entry):
        return False
    _move_basics(lp, end, excess / entry)
    pivots.indices[first], pivots.entry[first], pivots.start[lp.counts[PIVOTS] + 1] = place, own, end
    lp.counts[PIVOTS] += 1
    now.value[entering] += excess / entry
    now.value[leaving] = now.upper[leaving] if excess > 0 else now.lower[leaving]
    now.side[leaving] = -math.copysign(1.0, excess) * (now.lower[leaving] < now.upper[leaving])
    now.side[entering], now.diagonal[entering] = 0.0, 1.0
    now.place[leaving], now.place[entering], lp.basic[place] = NOWHERE, place, entering
    mark(lp.suspects, place)
    note(lp, leaving, 0.0)
    note(lp, entering, 0.0)
    return True


@inlined
def _gather(lp: Simplex) -> int:
    """Empties the vector into the next pivot's line, after its first entry. Returns the line's end."""
    vector, pivots = lp.vector, lp.factors.pivots
    end = pivots.start[lp.counts[PIVOTS]] + ONE
    for word in range(len(vector.bits)):
        bits, vector.bits[word] = vector.bits[word], 0
        while bits:
            place, bits = lowest(word, bits), bits & (bits - ONE)
            pivots.indices[end], pivots.entry[end], vector.value[place] = place, vector.value[place], 0.0
            end += unsigned(abs(pivots.entry[end]) > NOISE)
    return end


@inlined
def _move_basics(lp: Simplex, end: int, step: float) -> None:
    """They make up for so much of what was gathered."""
    now, pivots, count = lp.now, lp.factors.pivots, unsigned(lp.counts[MOVED])
    for at in range(pivots.start[lp.counts[PIVOTS]] + ONE, end):
        place = pivots.indices[at]
        column = lp.moved[count] = lp.basic[place]
        value = now.value[column] = now.value[column] - step * pivots.entry[at] * now.diagonal[column]
        is_beyond = max(now.lower[column] - value, value - now.upper[column]) > FEASIBLE
        lp.suspects[place >> unsigned(6)] |= unsigned(is_beyond) << (place & unsigned(63))
        count += ONE
    lp.counts[WORK] += 50 + 2 * (signed(count) - lp.counts[MOVED])
    lp.counts[MOVED] = count
