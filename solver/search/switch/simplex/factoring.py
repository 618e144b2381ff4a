"""Factors the basis. Stock balances alone would make it triangular, so only the few rows that spoil that fill in."""

from solver.run.compiled import called, inlined
from solver.search.records import NOWHERE, Array
from solver.search.switch.simplex.records import KEPT_PIVOTS, PIVOTS, WORK_ON_PIVOTS, WORK_TO_FACTOR, Lines, Simplex
from solver.search.switch.simplex.vectors import NOISE, ONE, lowest, mark

_ORDER, _WANTED, _OPEN, _USERS, _PLACE, _LISTED = range(6)  # in `scratch`
_THRESHOLD, _SINGULAR = 0.01, 1e-10  # a pivot's least share of the largest entry; the least of that


@called
def factor(lp: Simplex) -> bool:
    """Column by column, and gives each a new place. False if the basis is singular or its factors have no room."""
    factors, height = lp.factors, len(lp.basic)
    _order(lp)
    for row in range(height):
        lp.scratch[_PLACE, row] = NOWHERE
    lp.counts[WORK_TO_FACTOR] = lp.counts[WORK_ON_PIVOTS] = lp.counts[PIVOTS] = lp.counts[KEPT_PIVOTS] = 0
    for place in range(height):
        has_room = max(factors.lower.start[place], factors.upper.start[place]) + height < len(factors.lower.indices)
        if not has_room or not _pivot(lp, place, _reduce(lp, place)):
            return False
    for row in range(height):
        factors.place_of_row[row] = lp.scratch[_PLACE, row]
    for at in range(factors.lower.start[height]):
        factors.lower.indices[at] = factors.place_of_row[factors.lower.indices[at]]
    _transpose(factors.lower, factors.lower_rows, factors.has_entries[0], factors.has_entries[2])
    _transpose(factors.upper, factors.upper_rows, factors.has_entries[1], factors.has_entries[3])
    return True


@inlined
def _order(lp: Simplex) -> None:
    """First each column that has one row left, which it wants. Where none has, the row with most columns is put off."""
    matrix, scratch, height, count, done = lp.matrix, lp.scratch, len(lp.basic), 0, 0
    for row in range(height):
        scratch[_USERS, row] = scratch[_PLACE, row] = 0
    for column in lp.basic:
        scratch[_OPEN, column] = matrix.start[column + 1] - matrix.start[column]
        for at in range(matrix.start[column], matrix.start[column + 1]):
            scratch[_USERS, matrix.indices[at]] += 1
        if scratch[_OPEN, column] == 1:
            scratch[_LISTED, count] = column
            count += 1
    first, last, most, turn = 0, height, 0, height
    while done < height:
        row = NOWHERE
        if done < count:
            column, done = scratch[_LISTED, done], done + 1
            for at in range(matrix.start[column], matrix.start[column + 1]):
                row = row if scratch[_PLACE, matrix.indices[at]] else matrix.indices[at]
            place = last - 1 if row == NOWHERE else first
            first, last = first + (row != NOWHERE), last - (row == NOWHERE)
            scratch[_ORDER, place], scratch[_WANTED, place] = column, row
        else:
            while turn == height or scratch[_PLACE, turn] or scratch[_USERS, turn] < most:
                turn = (turn + 1) % (height + 1)
                most = most if turn else _most_users(lp)
            row = turn
        if row != NOWHERE:
            count = _close(lp, row, count)


@inlined
def _most_users(lp: Simplex) -> int:
    most = 0
    for row in range(len(lp.basic)):
        most = max(most, lp.scratch[_USERS, row] * (not lp.scratch[_PLACE, row]))
    return (2 * most + 2) // 3


@inlined
def _close(lp: Simplex, row: int, count: int) -> int:
    """Lists the columns that have one row left without this one."""
    lp.scratch[_PLACE, row] = 1
    for at in range(lp.rows.start[row], lp.rows.start[row + 1]):
        column = lp.rows.indices[at]
        if lp.now.place[column] != NOWHERE:
            lp.scratch[_OPEN, column] -= 1
            lp.scratch[_LISTED, count] = column
            count += lp.scratch[_OPEN, column] == 1
    return count


@inlined
def _reduce(lp: Simplex, place: int) -> int:
    """Writes the place's upper column, and lists the rows without a pivot in which something is left."""
    lower, upper, vector, scratch = lp.factors.lower, lp.factors.upper, lp.vector, lp.scratch
    column, end, count, first, last = scratch[_ORDER, place], upper.start[place], 0, len(vector.bits), 0
    for at in range(lp.matrix.start[column], lp.matrix.start[column + 1]):
        row = lp.matrix.indices[at]
        count = _enter(lp, row, lp.matrix.entry[at], count)
        if scratch[_PLACE, row] != NOWHERE:
            first, last = min(first, scratch[_PLACE, row] >> 6), max(last, scratch[_PLACE, row] >> 6)
    for word in range(first, len(vector.bits) if lower.start[place] else last + 1):
        while vector.bits[word]:
            earlier = lowest(word, vector.bits[word])
            vector.bits[word] &= vector.bits[word] - ONE
            row = lp.factors.row_at[earlier]
            amount, vector.value[row] = vector.value[row], 0.0
            if abs(amount) > NOISE:
                upper.indices[end], upper.entry[end], end = earlier, amount, end + 1
                for at in range(lower.start[earlier], lower.start[earlier + ONE]):
                    count = _enter(lp, lower.indices[at], -amount * lower.entry[at], count)
                lp.counts[WORK_TO_FACTOR] += 8 + lower.start[earlier + ONE] - lower.start[earlier]
    upper.start[place + 1] = end
    return count


@inlined
def _enter(lp: Simplex, row: int, amount: float, count: int) -> int:
    """Here the vector's values are by row. One that is listed never becomes exactly 0."""
    if lp.scratch[_PLACE, row] != NOWHERE:
        mark(lp.vector.bits, lp.scratch[_PLACE, row])
    elif not lp.vector.value[row]:
        lp.scratch[_LISTED, count], count = row, count + 1
    lp.vector.value[row] = lp.vector.value[row] + amount or 1e-100
    return count


@inlined
def _pivot(lp: Simplex, place: int, count: int) -> bool:
    """In the row that the column wants, or else the one with fewest columns, if its entry is large enough."""
    lower, upper, values, scratch = lp.factors.lower, lp.factors.upper, lp.vector.value, lp.scratch
    largest, chosen, fewest = 0.0, NOWHERE, 1 << 60
    for row in scratch[_LISTED, :count]:
        largest = max(largest, abs(values[row]))
    for row in scratch[_LISTED, :count]:
        users = scratch[_USERS, row] * (row != scratch[_WANTED, place])
        if abs(values[row]) >= max(_THRESHOLD * largest, _SINGULAR) and users < fewest:
            chosen, fewest = row, users
    inverse, end = 1 / values[chosen], lower.start[place]
    for row in scratch[_LISTED, :count]:
        if row != chosen and abs(values[row]) > NOISE:
            lower.indices[end], lower.entry[end], end = row, values[row] * inverse, end + 1
            scratch[_USERS, row] += 1
        values[row] = 0.0
    for at in range(upper.start[place], upper.start[place + 1]):
        upper.entry[at] *= inverse
    column, lower.start[place + 1] = scratch[_ORDER, place], end
    lp.basic[place], lp.now.place[column], lp.now.diagonal[column] = column, place, inverse
    lp.factors.row_at[place], scratch[_PLACE, chosen] = chosen, place
    return chosen != NOWHERE


@called
def _transpose(columns: Lines, rows: Lines, column_bits: Array, row_bits: Array) -> None:
    height = len(columns.start) - 1
    for word in range(len(row_bits)):
        column_bits[word] = row_bits[word] = 0
    for place in range(height + 1):
        rows.start[place] = 0
    for at in range(columns.start[height]):
        rows.start[columns.indices[at]] += 1
        mark(row_bits, columns.indices[at])
    for place in range(height):
        rows.start[place + 1] += rows.start[place]
    for place in range(height):
        for at in range(columns.start[place], columns.start[place + 1]):
            rows.start[columns.indices[at]] -= 1
            spot = rows.start[columns.indices[at]]
            rows.indices[spot], rows.entry[spot] = place, columns.entry[at]
            mark(column_bits, place)
