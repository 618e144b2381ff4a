"""The planning rules once more, by enumeration, sharing no code with the solver."""

import functools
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


def with_current(problem, seed):
    """A current plan that may break rules, and may end a period early."""
    random = np.random.default_rng([seed, 3])
    lots = random.choice([0.0, 0, 1, 2, 3], problem.shape)
    lots[:, -1] += np.nan if random.random() < 0.25 else 0
    return problem.replace(current_lots=lots, change_cost=int(random.choice([1, 4, 15])))


def best_rank(problem, model):
    """The goals of the best plan with whole lots of at most LARGEST_LOT; None if there is none.

    They are the lateness of each priority but the lowest, shortage, shortfall, and cost with the change cost.
    """
    sizes = [
        [lot for lot in range(LARGEST_LOT + 1) if _may_start(problem, item, period, lot)]
        for item, period in np.ndindex(problem.shape)
    ]
    lots = np.array(list(itertools.product(*sizes)), float).reshape(-1, *problem.shape)
    arriving, needed, hours, changeovers = _decided(problem)
    possible, service, stock_cost = _stock(problem, lots, arriving, needed)
    lacks = lacks_of(problem, _arrivals(problem, lots, arriving), _usage(problem, lots) + needed)
    possible = possible & ~has_surplus(lots, possible, np.column_stack([lacks, _changes(problem, lots)]))
    stock_cost = stock_cost + (problem.change_cost or 0) * _changes(problem, lots)
    run_time, ranks = problem.unit_time @ lots + hours, []
    allowed = np.maximum(problem.max_overtime, hours - problem.capacity)
    for states in itertools.product(range(3 if model in ("clspl", "plsp") else 2), repeat=problem.demand.size):
        states = np.reshape(states, problem.shape)
        if not _states_are_legal(problem, model, states, changeovers):
            continue
        at = np.flatnonzero(possible & (lots[:, states == NOTHING] == 0).all(1))
        load = run_time[at] + problem.setup_time @ (states == SET_UP)
        overtime = (load - problem.capacity).clip(0) * (model != "mlls")
        cost = stock_cost[at] + overtime.sum(2) @ problem.overtime_cost + problem.setup_cost @ (states == SET_UP).sum(1)
        fitting = np.column_stack([service[at], cost])[(overtime <= allowed).all((1, 2))]
        ranks += fitting[np.lexsort(fitting.T[::-1])[:1]].tolist()
    return min(ranks, default=None)


def lacks_of(problem, arrivals, usage):
    """Plan x item: how far it falls short of its demand and its safety stock, if only what expires is thrown away."""
    came, gone, lacks = np.zeros((3, *arrivals.shape[:2]))
    taken = (usage + problem.demand).cumsum(2)
    for period in range(arrivals.shape[2]):
        came = came + arrivals[:, :, period]
        fresh = (arrivals * (period - np.arange(arrivals.shape[2]) < problem.shelf_life[:, None]))[:, :, : period + 1]
        old = np.maximum(came - fresh.sum(2), problem.expiring[:, : period + 1].sum(1))
        gone = np.maximum(gone, old - taken[:, :, period])
        lacks = lacks + (problem.safety_stock + taken[:, :, period] + gone - came).clip(0)
    return lacks


def has_surplus(lots, possible, goals, rows=None):
    """Whether a plan has a lot that can be smaller with no harm to these goals. `lots` holds all plans, in order."""
    flat, surplus = lots.reshape(len(lots), np.prod(lots.shape[1:])), np.zeros(len(lots), bool)
    stride = len(flat)
    for cell, sizes in enumerate(flat.T):
        count = len(set(sizes)) or 1
        stride //= count
        for steps in range(1, count) if rows is None or cell // lots.shape[2] in rows else ():
            at = np.flatnonzero(np.arange(len(flat)) // stride % count >= steps)
            surplus[at] |= possible[at - steps * stride] & (goals[at - steps * stride] <= goals[at]).all(1)
    return surplus


def _changes(problem, lots):
    """Where nothing is needed any more, a lot without a minimum counts as cancelled once it shrinks."""
    need, current = np.zeros(problem.shape), problem.current_lots
    for item in range(len(problem.items)):  # parents come first
        stock, lead = problem.initial_stock[item] - problem.safety_stock[item], problem.lead_time[item]
        for period in range(len(problem.periods)):
            stock += problem.receipts[item, period] - problem.demand[item, period]
            stock -= sum(each * need[parent, period] for parent, part, each in problem.bom if part == item)
            need[item, max(0, period - lead)] += max(0, -stock)
            stock = max(0, stock)
    to_come = need[:, ::-1].cumsum(1)[:, ::-1] > 0
    may_shrink = to_come | ((problem.min_lot > 0) | (np.isfinite(problem.backlog_cost) & need.any(1)))[:, None]
    cancelled = (current > 0) & np.where(may_shrink, lots == 0, lots < current)
    return (cancelled | ((current == 0) & (lots > 0))).sum((1, 2))


def _may_start(problem, item, period, lot):
    lock, step = problem.locked_lots[item, period], problem.lot_multiple[item] or 1
    arrives = period + problem.lead_time[item] < len(problem.periods)
    return (np.isnan(lock) or lot == lock) and (
        not lot or (arrives and lot >= problem.min_lot[item] and not lot % step)
    )


def _decided(problem):
    """What production orders bring, the components and hours that they take, and where they change over."""
    (arriving, needed), (hours, changeovers) = np.zeros((2, *problem.shape)), np.zeros((2, *problem.capacity.shape))
    for item, period, quantity, _, start, started, *_ in sorted(
        problem.production_orders.tolist(), key=lambda row: row[1]
    ):
        if period < len(problem.periods):
            arriving[item, period] += quantity
        if start < len(problem.periods):
            left = problem.unit_time[:, item] * quantity + problem.setup_time[:, item] * (not started)
            for at in range(start, min(period + 1, len(problem.periods))):
                taken = left if at == period else np.minimum(left, (problem.capacity[:, at] - hours[:, at]).clip(0))
                hours[:, at], left = hours[:, at] + taken, left - taken
            if not started:
                changeovers[:, start] += problem.unit_time[:, item] + problem.setup_time[:, item] > 0
                for parent, component, each in problem.bom:
                    needed[component, start] += each * quantity * (parent == item)
    return arriving, needed, hours, changeovers


def _demand_by_priority(problem, needed):
    """Production orders come first, as priority -1, and demand that no order names last."""
    wanted = {-1: needed, np.inf: problem.demand.copy()}
    for item, period, quantity, _, _, priority, _ in problem.customer_orders.tolist():
        wanted[np.inf][item, period] -= quantity
        wanted.setdefault(priority, np.zeros(problem.shape))[item, period] += quantity
    kept = [priority for priority in sorted(wanted) if wanted[priority].any()]
    return {priority: wanted[priority] for priority in (kept if problem.demand.any() else [*kept, np.inf])}


def _best_deliveries(problem, wanted, item, supply):
    """The item's goals, by trying every way to hand out its supply. Stock is not kept just to pass as safety stock."""

    def ways(due):
        every = np.array(list(itertools.product(*(range(int(most) + 1) for most in due))))
        return every[(np.diff(every) >= 0).all(1)]

    due = np.array([demand[item].cumsum() for demand in wanted.values()])
    served = np.array(list(itertools.product(*map(ways, due))))
    served = served[(served.sum(1) <= supply).all(1)]
    late, stock, price = due - served, supply - served.sum(1), problem.backlog_cost[item]
    counted = late.sum(2) if price == np.inf else late[:, :, -1]
    urgent = np.where(np.array(list(wanted)) < 0, late.sum(2), counted)[:, :-1]
    cost = stock.sum(1) * problem.holding_cost[item] + (0 if price == np.inf else price * late.sum((1, 2)))
    goals = np.column_stack([urgent, counted.sum(1), (problem.safety_stock[item] - stock).clip(0).sum(1), cost])
    return goals[np.lexsort([late.sum((1, 2)), *goals.T[-3::-1]])[0]]


def _arrivals(problem, lots, arriving):
    flow = np.broadcast_to(problem.receipts + arriving, lots.shape).copy()
    flow[:, :, 0] += problem.initial_stock
    for item, period in np.ndindex(problem.shape):
        if period >= problem.lead_time[item]:
            flow[:, item, period] += lots[:, item, period - problem.lead_time[item]]
    return flow


def _usage(problem, lots):
    used = np.zeros(lots.shape)
    for parent, component, quantity in problem.bom:
        used[:, component] += quantity * lots[:, parent]
    return used


def _stock(problem, lots, arriving, needed):
    supply, due = (_arrivals(problem, lots, arriving) - _usage(problem, lots)).cumsum(2), problem.demand.cumsum(1)
    possible, wanted = (supply >= 0).all((1, 2)), _demand_by_priority(problem, needed)
    if len(wanted) > 1:
        best = functools.cache(lambda item, supply: _best_deliveries(problem, wanted, item, np.array(supply)))
        goals = np.array([sum(map(best, itertools.count(), map(tuple, rows))) for rows in supply.clip(0).tolist()])
        return possible, goals[:, :-1], goals[:, -1]
    delivered = np.stack([supply[:, :, period:].min(2) for period in range(lots.shape[2])], 2).clip(0, due)
    stock, late, waits = supply - delivered, due - delivered, np.isfinite(problem.backlog_cost)
    shortage = late[:, ~waits].sum((1, 2)) + late[:, waits, -1].sum(1)
    shortfall = (problem.safety_stock[:, None] - stock).clip(0).sum((1, 2))
    cost = stock.sum(2) @ problem.holding_cost + late[:, waits].sum(2) @ problem.backlog_cost[waits]
    return possible, np.column_stack([shortage, shortfall]), cost


def _states_are_legal(problem, model, states, changeovers):
    uses = problem.unit_time + problem.setup_time > 0
    for item, period in np.argwhere(states == CARRIED):
        if not uses[:, item].any():
            return False
        if not (states[item, period - 1] if period else (problem.initial_setup[uses[:, item]] == item).all()):
            return False
        if period and states[item, period - 1] == CARRIED and changeovers[uses[:, item], period - 1].any():
            return False
        for on in uses[uses[:, item]]:
            passed = period and states[item, period - 1] == CARRIED
            if (states[on, period] == CARRIED).sum() > 1 or (passed and (states[on, period - 1] == SET_UP).any()):
                return False
    return model != "plsp" or (uses.astype(int) @ (states == SET_UP) + (changeovers > 0) <= 1).all()
