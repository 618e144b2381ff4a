"""The planning rules once more, by enumeration, sharing no code with the solver."""

import itertools

import numpy as np

from solver.model.problem import Problem

LARGEST_LOT = 4
NOTHING, SET_UP, CARRIED = range(3)


def tiny_plant(seed, whole_lots=True):
    """Six item-periods, with each rule present in about a third of the plants."""
    random = np.random.default_rng(seed)
    items, periods = (2, 3) if seed % 3 else (3, 2)

    def sometimes(values, shape, otherwise=0):
        return np.where(random.random(shape) < 0.3, random.choice(values, shape), otherwise)

    uses = random.random((2, items)) < 0.6
    return Problem.build(
        list("ABC"[:items]),
        range(1, periods + 1),
        ["R1", "R2"],
        [(p, c, random.choice([1, 1, 2])) for p in range(items) for c in range(p + 1, items) if random.random() < 0.6],
        demand=random.integers(0, 3, (items, periods)) * (random.random((items, 1)) < [[1], [0.6], [0.6]][:items]),
        receipts=sometimes([1, 2], (items, periods)) * (random.random() < 0.4),
        setup_cost=random.integers(0, 12, items),
        holding_cost=random.integers(0, 4, items),
        lead_time=sometimes([1], items),
        initial_stock=sometimes([1, 2, 3], items),
        safety_stock=sometimes([1, 2], items),
        min_lot=sometimes([2, 3], items),
        lot_multiple=sometimes([2], items, otherwise=int(whole_lots)),
        backlog_cost=sometimes([1, 5], items, otherwise=np.inf),
        unit_time=uses * random.integers(1, 3, (2, items)),
        setup_time=uses * random.integers(0, 3, (2, items)),
        capacity=random.integers(2, 10, (2, periods)),
        overtime_cost=random.integers(1, 9, 2),
        max_overtime=random.choice([0, 2, np.inf], 2),
        initial_setup=random.integers(-1, items, 2),
    )


def best_rank(problem, model):
    """(shortage, shortfall, cost) of the best plan with whole lots of at most LARGEST_LOT; None if there is none."""
    sizes = [
        [lot for lot in range(LARGEST_LOT + 1) if _may_start(problem, item, period, lot)]
        for item, period in np.ndindex(problem.shape)
    ]
    lots = np.array(list(itertools.product(*sizes)), float).reshape(-1, *problem.shape)
    possible, shortage, shortfall, stock_cost = _stock(problem, lots)
    run_time, ranks = problem.unit_time @ lots, []
    for states in itertools.product(range(3 if model in ("clspl", "plsp") else 2), repeat=problem.demand.size):
        states = np.reshape(states, problem.shape)
        if not _states_are_legal(problem, model, states):
            continue
        at = np.flatnonzero(possible & (lots[:, states == NOTHING] == 0).all(1))
        load = run_time[at] + problem.setup_time @ (states == SET_UP)
        overtime = (load - problem.capacity).clip(0) * (model != "mlls")
        cost = stock_cost[at] + overtime.sum(2) @ problem.overtime_cost + problem.setup_cost @ (states == SET_UP).sum(1)
        fitting = np.column_stack([shortage[at], shortfall[at], cost])[(overtime <= problem.max_overtime).all((1, 2))]
        ranks += fitting[np.lexsort(fitting.T[::-1])[:1]].tolist()
    return min(ranks, default=None)


def _may_start(problem, item, period, lot):
    lock, step = problem.locked_lots[item, period], problem.lot_multiple[item] or 1
    arrives = period + problem.lead_time[item] < len(problem.periods)
    return (np.isnan(lock) or lot == lock) and (
        not lot or (arrives and lot >= problem.min_lot[item] and not lot % step)
    )


def _stock(problem, lots):
    flow = np.broadcast_to(problem.receipts, lots.shape).copy()
    for item, period in np.ndindex(problem.shape):
        if period >= problem.lead_time[item]:
            flow[:, item, period] += lots[:, item, period - problem.lead_time[item]]
    for parent, component, quantity in problem.bom:
        flow[:, component] -= quantity * lots[:, parent]
    supply, due = problem.initial_stock[:, None] + flow.cumsum(2), problem.demand.cumsum(1)
    delivered = np.stack([supply[:, :, period:].min(2) for period in range(lots.shape[2])], 2).clip(0, due)
    stock, late, waits = supply - delivered, due - delivered, np.isfinite(problem.backlog_cost)
    return (
        (supply >= 0).all((1, 2)),
        late[:, ~waits].sum((1, 2)) + late[:, waits, -1].sum(1),
        (problem.safety_stock[:, None] - stock).clip(0).sum((1, 2)),
        stock.sum(2) @ problem.holding_cost + late[:, waits].sum(2) @ problem.backlog_cost[waits],
    )


def _states_are_legal(problem, model, states):
    uses = problem.unit_time + problem.setup_time > 0
    for item, period in np.argwhere(states == CARRIED):
        if not uses[:, item].any():
            return False
        if not (states[item, period - 1] if period else (problem.initial_setup[uses[:, item]] == item).all()):
            return False
        for on in uses[uses[:, item]]:
            passed = period and states[item, period - 1] == CARRIED
            if (states[on, period] == CARRIED).sum() > 1 or (passed and (states[on, period - 1] == SET_UP).any()):
                return False
    return model != "plsp" or (uses.astype(int) @ (states == SET_UP) <= 1).all()
