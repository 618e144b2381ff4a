"""Metropolis steps on the setups. The linear program prices each."""

import math
from functools import partial

from solver.run.compiled import inlined, kernel
from solver.search.chance import uniform
from solver.search.records import NOWHERE, Array
from solver.search.switch import odds
from solver.search.switch.carryovers import settle_carryovers
from solver.search.switch.cells import pass_on, undo
from solver.search.switch.moves import propose
from solver.search.switch.records import BEST, CHANGE, ENTRIES, SETUPS, Plant, Scratch, State
from solver.search.switch.simplex.pivoting import SOLVED, TOO_DEAR, optimise
from solver.search.switch.simplex.records import MOST_PIVOTS, WORK, Simplex
from solver.search.switch.simplex.trials import is_stale, keep, rebound, settle, take_back

_WORK_PER_MOVE = 60


@partial(kernel, _nrt=False)
def walk(plant: Plant, state: State, work: Scratch, lp: Simplex, amount: int, standing: int) -> int:
    """Does about so much work. Takes and returns how the program stands: too dear if the setups allow no plan."""
    end = lp.counts[WORK] + amount
    while lp.counts[WORK] < end and standing != TOO_DEAR:
        if standing != SOLVED or is_stale(lp):
            standing = settle(lp)
        elif not _is_taken(plant, state, work, lp):
            continue
        if standing == SOLVED:
            _keep_if_best(state, lp)
    return standing


@partial(kernel, _nrt=False)
def round_lots(plant: Plant, state: State, lp: Simplex, places: Array) -> bool:
    """Pins these cells in turn, while the others make up for it. If all fit, that plan replaces the best."""
    for place in places:
        if (is_stale(lp) and settle(lp) != SOLVED) or not pin(plant, state, lp, place):
            return False
    state.totals[BEST] = math.inf
    _keep_if_best(state, lp)
    return True


@inlined
def _is_taken(plant: Plant, state: State, work: Scratch, lp: Simplex) -> bool:
    lp.counts[WORK] += _WORK_PER_MOVE
    work.counts[ENTRIES], state.totals[CHANGE] = 0, 0.0
    allowance = -state.temperature[propose(plant, state, work)] * math.log(uniform(work))
    if plant.has_carryover:
        settle_carryovers(plant, state, work)
    limit = lp.now.total[0] + allowance - state.totals[CHANGE]
    pass_on(plant, state, work, lp)
    if optimise(lp, limit, odds.MOST_PIVOTS) == SOLVED:
        keep(lp)
        state.totals[SETUPS] += state.totals[CHANGE]
        return True
    take_back(lp)
    undo(plant, state, work)
    return False


@inlined
def _keep_if_best(state: State, lp: Simplex) -> None:
    cost = lp.now.total[0] + state.totals[SETUPS]
    if cost < state.totals[BEST] - 1e-9 * abs(cost):
        state.totals[BEST] = cost
        for item in range(state.cells.shape[0]):
            for period in range(state.cells.shape[1]):
                cell = state.cells[item, period]
                state.best_ready[item, period] = cell.ready
                state.best_lots[item, period] = lp.now.value[cell.column] if cell.column != NOWHERE else 0.0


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
