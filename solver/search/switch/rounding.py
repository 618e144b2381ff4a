"""Whole multiples for the lots that the linear program has sized."""

import math

from solver.run.compiled import inlined
from solver.search.switch.records import Plant, State
from solver.search.switch.simplex.pivoting import SOLVED, optimise
from solver.search.switch.simplex.records import MOST_PIVOTS, Simplex
from solver.search.switch.simplex.trials import keep, rebound, take_back


@inlined
def pin(plant: Plant, state: State, lp: Simplex, place: int) -> bool:
    """Fixes a lot at the cheaper of the multiples next to it. False if neither allows a plan."""
    item, period = divmod(place, state.cells.shape[1])
    column, step = state.cells[item, period].column, plant.items[item].multiple
    count, chosen, limit = lp.now.value[column] / step, math.nan, math.inf
    for turn in range(3):
        whole = chosen if turn == 2 else math.ceil(count - 1e-7) if turn else math.floor(count + 1e-7)
        if math.isnan(whole):
            return False
        rebound(lp, column, whole * step, whole * step)
        is_better = optimise(lp, limit if turn == 1 else math.inf, MOST_PIVOTS // 4) == SOLVED
        if is_better and (turn or abs(count - whole) <= 1e-7):
            keep(lp)
            return True
        if is_better:
            chosen, limit = whole, lp.now.total[0]
        take_back(lp)
    return False
