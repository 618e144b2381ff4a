"""Trials: bounds are changed, the program is solved again, and the outcome is kept or taken back."""

import math

from solver.run.compiled import called, inlined
from solver.search.records import NOWHERE
from solver.search.switch.simplex.factoring import factor
from solver.search.switch.simplex.pivoting import OPTIMAL, SOLVED, UNFINISHED, note, optimise
from solver.search.switch.simplex.records import (
    ALTERED,
    FOLLOWED,
    KEPT_PIVOTS,
    MOST_PIVOTS,
    MOVED,
    PIVOTS,
    WORK,
    WORK_ON_PIVOTS,
    WORK_TO_FACTOR,
    Columns,
    Simplex,
)
from solver.search.switch.simplex.vectors import NOISE, add, add_column, mark, solve, solve_transposed

_PIVOTS_AFRESH = 60  # between two factorings, on the way from a basis that is far off
_WORK_PER_COLUMN = 40  # of factoring, besides its fill


@inlined
def rebound(lp: Simplex, column: int, lower: float, upper: float) -> None:
    """Once a trial for each column, unless the bounds are those that it has."""
    now, was = lp.now, lp.now.value[column]
    if lower == now.lower[column] and abs(upper - now.upper[column]) < NOISE:
        return
    now.lower[column], now.upper[column] = lower, upper
    if now.place[column] == NOWHERE:
        _put_on_bound(now, column)
        now.total[0] += now.reduced[column] * (now.value[column] - was)
    else:
        mark(lp.suspects, now.place[column])
    note(lp, column, now.value[column] - was)


@inlined
def keep(lp: Simplex) -> None:
    _copy_changes(lp, lp.now, lp.kept)
    lp.counts[KEPT_PIVOTS] = lp.counts[PIVOTS]


@inlined
def take_back(lp: Simplex) -> None:
    _copy_changes(lp, lp.kept, lp.now)
    lp.counts[PIVOTS] = lp.counts[KEPT_PIVOTS]
    for word in range(len(lp.suspects)):
        lp.suspects[word] = 0


@inlined
def is_stale(lp: Simplex) -> bool:
    """Whether the pivots since the last factoring have cost as much as another would."""
    pivots, counts = lp.factors.pivots, lp.counts
    is_full = counts[PIVOTS] > MOST_PIVOTS // 2 or pivots.start[counts[PIVOTS]] > len(pivots.indices) // 2
    return is_full or counts[WORK_ON_PIVOTS] > _WORK_PER_COLUMN * len(lp.cost) + 2 * counts[WORK_TO_FACTOR]


@called
def settle(lp: Simplex) -> int:
    """Factors the basis, works everything out anew, and takes some steps. Call it again while it is unfinished."""
    if not factor(lp):
        for column in range(len(lp.cost)):
            lp.now.place[column] = NOWHERE
        for place in range(len(lp.basic)):
            lp.basic[place] = len(lp.cost) - len(lp.basic) + place
            lp.now.place[lp.basic[place]] = place
        return UNFINISHED
    _price(lp)
    _follow_bounds(lp)
    lp.counts[MOVED] = lp.counts[ALTERED] = lp.counts[FOLLOWED] = 0
    lp.counts[WORK] += (_WORK_PER_COLUMN * len(lp.cost) + lp.counts[WORK_TO_FACTOR]) // 8
    outcome = optimise(lp, math.inf, _PIVOTS_AFRESH)
    if outcome == SOLVED:
        for column in range(len(lp.cost)):
            note(lp, column, 0.0)
        keep(lp)
    return outcome


@inlined
def _put_on_bound(now: Columns, column: int) -> None:
    """On the one that its reduced cost asks for."""
    lower, upper = now.lower[column], now.upper[column]
    pull = now.reduced[column] + OPTIMAL * (now.side[column] or 1.0)
    is_up = lower == -math.inf or (pull < 0 and upper < math.inf)
    now.value[column], now.side[column] = upper if is_up else lower, (1 - 2 * is_up) * (lower < upper)


@called
def _copy_changes(lp: Simplex, source: Columns, target: Columns) -> None:
    if lp.counts[MOVED] > len(lp.cost) // 4:
        for column in range(len(lp.cost)):
            target.value[column], target.reduced[column] = source.value[column], source.reduced[column]
    else:
        for column in lp.moved[: lp.counts[MOVED]]:
            target.value[column], target.reduced[column] = source.value[column], source.reduced[column]
    for column in lp.altered[: lp.counts[ALTERED]]:
        target.value[column], target.reduced[column] = source.value[column], source.reduced[column]
        target.lower[column], target.upper[column] = source.lower[column], source.upper[column]
        target.side[column], target.diagonal[column] = source.side[column], source.diagonal[column]
        target.place[column] = source.place[column]
        if source.place[column] != NOWHERE:
            lp.basic[source.place[column]] = column
    target.total[0] = source.total[0]
    lp.counts[MOVED] = lp.counts[ALTERED] = lp.counts[FOLLOWED] = 0


@inlined
def _price(lp: Simplex) -> None:
    now, matrix, vector = lp.now, lp.matrix, lp.vector
    for place, column in enumerate(lp.basic):
        add(vector, place, lp.cost[column] * now.diagonal[column])
    solve_transposed(lp)
    for column in range(len(lp.cost)):
        reduced = lp.cost[column]
        for at in range(matrix.start[column], matrix.start[column + 1]):
            reduced -= matrix.entry[at] * vector.value[lp.factors.place_of_row[matrix.indices[at]]]
        now.reduced[column] = reduced
    for place in range(len(lp.basic)):
        vector.value[place] = 0.0


@inlined
def _follow_bounds(lp: Simplex) -> None:
    now, vector, total = lp.now, lp.vector, 0.0
    for column in range(len(lp.cost)):
        if now.place[column] == NOWHERE:
            _put_on_bound(now, column)
            total += lp.cost[column] * now.value[column]
            if now.value[column]:
                add_column(lp, column, -now.value[column])
    solve(lp)
    for place, column in enumerate(lp.basic):
        now.value[column], vector.value[place] = vector.value[place] * now.diagonal[column], 0.0
        now.side[column] = now.reduced[column] = 0.0
        total += lp.cost[column] * now.value[column]
        mark(lp.suspects, place)
    now.total[0] = total
