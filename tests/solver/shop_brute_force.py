"""The shop rules once more, by enumeration, sharing no code with the solver.

Every lot, setup, carryover, running order, delivery and disposal of a plant with six way-periods is tried.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from solver.model.problem import Problem
from tests.solver.brute_force import CARRIED, LARGEST_LOT, NOTHING, SET_UP, has_surplus, lacks_of
from tests.solver.random_plants import SHOP_RULES, with_shop_rules


class Way(NamedTuple):
    item: int
    unit_time: np.ndarray
    setup_time: np.ndarray
    extra_cost: float
    setup_cost: float
    lead_time: int
    min_after_setup: float
    min_lot: float
    max_lot: float
    batch_time: np.ndarray
    batch_size: np.ndarray

    @property
    def uses(self):
        return self.unit_time + self.setup_time + self.batch_time > 0

    def batches(self, lot, step):
        """The fewest that hold the lot, or nan if they cannot all keep the minimum and the multiple."""
        most = min([size for size in (self.max_lot, *self.batch_size) if size] or [lot])
        sizes = [size for size in range(1, int(most) + 1) if not size % step]
        count = math.ceil(lot / max(sizes)) if lot and sizes else 0
        splits = itertools.product([size for size in sizes if size >= self.min_lot], repeat=count)
        return count if lot in map(sum, splits) else np.nan


def tiny_shop(seed, rules=SHOP_RULES):
    """Two ways over three periods, three over two, or four in one. Lots are whole."""
    random = np.random.default_rng([seed, 5])
    ways, periods = [(3, 2), (2, 3), (3, 2), (3, 2), (4, 1)][seed % 5]
    items = ways - ("alternatives" in rules and random.random() < 0.7)

    def sometimes(values, shape, otherwise=0):
        return np.where(random.random(shape) < 0.25, random.choice(values, shape), otherwise)

    uses = random.random((2, items)) < [[0.9], [0.4]]
    plant = Problem.build(
        list("ABCD"[:items]), range(1, periods + 1), ["R1", "R2"],
        [(p, c, 1) for p in range(items) for c in range(p + 1, items) if random.random() < 0.3],
        demand=random.integers(0, 3, (items, periods)), receipts=sometimes([1, 2], (items, periods)) * (seed % 3 == 0),
        setup_cost=random.integers(0, 8, items), holding_cost=random.integers(0, 4, items),
        lead_time=sometimes([1], items) * (seed % 2), initial_stock=sometimes([1, 3], items),
        safety_stock=sometimes([1], items), min_lot=sometimes([2, 3], items), lot_multiple=sometimes([2], items, 1),
        backlog_cost=sometimes([1, 5], items, np.inf),
        unit_time=uses, setup_time=uses * random.integers(0, 3, (2, 1)) + uses * sometimes([1], (2, items)),
        capacity=random.integers(3, 12, (2, periods)), overtime_cost=random.integers(1, 9, 2),
        max_overtime=random.choice([0, 2, np.inf], 2), initial_setup=random.integers(-1, items, 2),
    )  # fmt: skip
    return with_shop_rules(plant, seed, rules, ways - items)


def best_shop_rank(problem, model, lots=None):
    """Overflow if there are stores, shortage, shortfall and cost, of the best plan with whole lots to LARGEST_LOT.

    `lots` by way leaves only the setups and the order to choose. None if no plan keeps the rules.
    """
    ways, horizon = _ways(problem), len(problem.periods)
    sizes = [_sizes(problem, way, period) for way in ways for period in range(horizon)]
    is_free = lots is None
    lots = np.array(list(itertools.product(*sizes)) if lots is None else lots, float).reshape(-1, len(ways), horizon)
    goals = _stock_goals(problem, ways, lots)
    if is_free:
        goals[_has_surplus(problem, ways, lots, goals)] = np.inf
    lots, goals = lots[np.isfinite(goals[:, -1])], goals[np.isfinite(goals[:, -1])]
    run_time, ranks = np.array([way.unit_time for way in ways]).T @ lots, []
    counts, (repeat_hours, repeat_cost) = _batches(problem, ways, lots), _repeats(problem, ways)
    run_time += np.array([way.batch_time for way in ways]).T @ counts + repeat_hours @ (counts - 1).clip(0)
    goals[:, -1] += (counts - 1).clip(0).sum(2) @ repeat_cost
    least = np.array([[way.min_after_setup] for way in ways])
    for states in itertools.product(range(3 if model in ("clspl", "plsp") else 2), repeat=len(ways) * horizon):
        states = np.reshape(states, (len(ways), horizon))
        if not _are_legal(problem, model, ways, states):
            continue
        at = ((lots[:, states == NOTHING] == 0).all(1)) & (lots >= least * (states == SET_UP)).all((1, 2))
        for hours, cost in _setups(problem, model, ways, states) if at.any() else ():
            overtime = (run_time[at] + hours - problem.capacity).clip(0) * (model != "mlls")
            found = goals[at]
            found[:, -1] += cost + overtime.sum(2) @ problem.overtime_cost
            found = found[(overtime <= problem.max_overtime).all((1, 2))]
            ranks += found[np.lexsort(found.T[::-1])[:1], 0 if problem.stores else 1 :].tolist()
    return min(ranks, default=None)


def _has_surplus(problem, ways, lots, goals):
    """A lot stays where the current plan has one, or where a smaller one might be below its minimum after a setup."""
    is_lost = [(lots[:, row] == 0) & (problem.current_lots[way.item] > 0) for row, way in enumerate(ways)]
    is_small = [(lots[:, row] > 0) & (lots[:, row] < way.min_after_setup) for row, way in enumerate(ways)]
    lacks = lacks_of(problem, *_flows(problem, ways, lots)[1:])
    surplus = has_surplus(lots, np.isfinite(goals[:, -1]), np.hstack([goals[:, :-1], lacks, *is_lost, *is_small]))
    for parent in set(problem.special_lines["parent"][problem.special_lines["by_product"]]):  # only its own need counts
        own = [row for row, way in enumerate(ways) if way.item == parent]
        surplus |= has_surplus(lots, np.ones(len(lots), bool), np.hstack([lacks[:, [parent]], *is_small]), own)
    return surplus


def _ways(problem):
    """Each item's first way, and then the others."""
    first = [
        Way(
            item, problem.unit_time[:, item], problem.setup_time[:, item], 0, cost, problem.lead_time[item], 0,
            problem.min_lot[item], problem.max_lot[item], problem.batch_time[:, item], problem.batch_size[:, item],
        )
        for item, cost in enumerate(problem.setup_cost)
    ]  # fmt: skip
    further, seen = [], set()
    for place, row in enumerate(problem.ways):
        item = row["item"]
        own = {name: row[name] for name in Way._fields if name in row.dtype.names and row[name] >= 0}
        way = first[item]._replace(**{name: getattr(problem, name)[item] for name in ("setup_cost", "lead_time")} | own)
        if item not in seen:
            first[item] = way
        else:
            times = np.zeros((4, len(problem.resources)))
            for _, resource, *figures, _ in problem.way_routes[problem.way_routes["way"] == place].tolist():
                times[:, resource] = figures
            further.append(way._replace(**dict(zip(problem.way_routes.dtype.names[2:-1], times, strict=True))))
        seen.add(item)
    return first + further


def _sizes(problem, way, period):
    lots = range(1, LARGEST_LOT + 1) if period + way.lead_time < len(problem.periods) else ()
    return [0, *(lot for lot in lots if way.batches(lot, problem.lot_multiple[way.item] or 1) > 0)]


def _batches(problem, ways, lots):
    sizes = range(int(lots.max(initial=0)) + 1)
    table = np.array([[way.batches(lot, problem.lot_multiple[way.item] or 1) for lot in sizes] for way in ways])
    return np.nan_to_num(table[np.arange(len(ways))[:, None], lots.astype(int)], nan=1)


def _repeats(problem, ways):
    """The hours by resource and way, and the cost by way, of each batch after the first."""
    hours, cost = np.zeros((len(problem.resources), len(ways))), np.zeros(len(ways))
    for row, way in enumerate(ways):
        cost[row] = way.setup_cost * bool(way.max_lot)
        for resource in np.flatnonzero(way.uses & bool(way.max_lot)):
            time, extra = _changeover(problem, resource, way.item if problem.holds_setup[resource] else -1, way.item)
            for loaded in {resource, problem.setup_crew[resource]} - {-1}:
                hours[loaded, row] += way.setup_time[resource] if time < 0 else time
            cost[row] += extra
    return hours, cost


def _flows(problem, ways, lots):
    """Plan x item x period: what is started, what arrives, and what parents use."""
    arrives, (made, used) = np.tile(problem.receipts, (len(lots), 1, 1)), np.zeros((2, len(lots), *problem.shape))
    arrives[:, :, 0] += problem.initial_stock
    for row, way in enumerate(ways):
        made[:, way.item] += lots[:, row]
        arrives[:, way.item, way.lead_time :] += lots[:, row, : max(0, lots.shape[2] - way.lead_time)]
    for parent, component, quantity in problem.bom:
        used[:, component] += quantity * made[:, parent]
    counts = _batches(problem, ways, lots)
    for parent, part, quantity, first, last, fixed, by_product in problem.special_lines.tolist():
        for (row, way), start in itertools.product(enumerate(ways), range(first, min(last + 1, lots.shape[2]))):
            amount = quantity * (counts if fixed else lots)[:, row, start] * (way.item == parent)
            if not by_product:
                used[:, part, start] += amount
            elif start + way.lead_time < lots.shape[2]:
                arrives[:, part, start + way.lead_time] += amount
    return made, arrives, used


def _stock_goals(problem, ways, lots):
    """Plan x (overflow, shortage, shortfall, cost), at the best deliveries and disposals."""
    made, arrives, used = _flows(problem, ways, lots)
    possible = ((arrives - used).cumsum(2) >= 0).all((1, 2))
    total = np.zeros((possible.sum(), 1, 3 + lots.shape[2]))
    for item, flow in enumerate(np.concatenate([arrives, used], 2)[possible].transpose(1, 0, 2)):
        _, first, which = np.unique(flow @ 100.0 ** np.arange(flow.shape[1]), True, True)
        outcomes = [_outcomes(problem, item, each) for each in flow[first]]
        width = max(map(len, outcomes), default=1)
        padded = np.reshape(
            [np.resize(each, (width, total.shape[2])) for each in outcomes], (-1, width, total.shape[2])
        )
        total = (total[:, :, None] + padded[which, None]).reshape(len(total), total.shape[1] * width, total.shape[2])
    overflow = (total[..., 3:] - problem.store_capacity.sum()).clip(0).sum(2)
    ranks, goals = np.dstack([overflow, total[..., :3]]), np.full((len(lots), 4), np.inf)
    goals[possible] = ranks[np.arange(len(ranks)), np.lexsort(ranks.transpose(2, 0, 1)[::-1])[:, 0]]
    changes = (~np.isnan(problem.current_lots) & ((problem.current_lots > 0) != (made > 0))).sum((1, 2))
    goals[:, -1] += lots.sum(2) @ [way.extra_cost for way in ways] + (problem.change_cost or 0) * changes
    return goals


@functools.cache
def _rising(most, length):
    return np.array(list(itertools.combinations_with_replacement(range(most + 1), length)))


def _outcomes(problem, item, flow):
    """Shortage, shortfall, cost, and the space taken in each period, of the ways to dispose that no other betters."""
    (arrives, used), life, due = flow.reshape(2, -1), problem.shelf_life[item], problem.demand[item].cumsum()
    gone = _rising(int((arrives - used).sum()) if life < np.inf else 0, len(due))
    dated = problem.expiring[item].cumsum()
    if life == np.inf:  # dated stock is used first, and the rest of it is lost
        gone = np.maximum.accumulate((dated - used.cumsum() - due).clip(0))[None]
    supply = (arrives - used).cumsum() - gone
    delivered = np.minimum(due, np.minimum.accumulate(supply[:, ::-1], 1)[:, ::-1])
    stock, late = supply - delivered, due - delivered
    short, cost = late.sum(1), stock.sum(1) * problem.holding_cost[item] + gone[:, -1] * problem.disposal_cost[item]
    if problem.backlog_cost[item] < np.inf:
        short, cost = late[:, -1], cost + late.sum(1) * problem.backlog_cost[item]
        if problem.unmet_cost[item] < np.inf:
            short, cost = 0 * short, cost + late[:, -1] * problem.unmet_cost[item]
    shortfall = (problem.safety_stock[item] - stock).clip(0).sum(1)
    space = stock * problem.space[item] * (problem.store[item] >= 0)  # there is only one store
    fresh = [arrives[int(max(0, end - life)) : end].sum() for end in range(1, len(due) + 1)]
    fresh = np.minimum(fresh, arrives.cumsum() - dated)
    found = np.column_stack([short * problem.importance[item], shortfall, cost, space])
    kept = []
    for row in sorted(found[(supply >= 0).all(1) & (stock <= fresh).all(1)].tolist()):
        if not any(all(map(float.__le__, other[3:], row[3:])) for other in kept):
            kept.append(row)
    return kept or [[np.inf] * found.shape[1]]


def _are_legal(problem, model, ways, states):
    holds = np.array([way.uses & (problem.holds_setup > 0) for way in ways]).T
    for row, period in np.argwhere(states == CARRIED):
        own = holds[:, row]
        if not own.any() or not (
            states[row, period - 1] if period else (problem.initial_setup[own] == ways[row].item).all()
        ):
            return False
        passed = period and states[row, period - 1] == CARRIED
        for on in holds[own]:
            if (states[on, period] == CARRIED).sum() > 1 or (passed and (states[on, period - 1] == SET_UP).any()):
                return False
    return model != "plsp" or (holds.astype(int) @ (states == SET_UP) <= 1).all()


def _setups(problem, model, ways, states):
    """The hours by resource and period, and the cost, for every running order."""
    fixed = (states == SET_UP).sum(1) @ [way.setup_cost for way in ways]
    each = [set(_on_resource(problem, model, ways, states, resource)) for resource in range(len(problem.resources))]
    for chosen in itertools.product(*each):
        own = np.array([hours for hours, _ in chosen])
        crews = np.array([own[problem.setup_crew == resource].sum(0) for resource in range(len(own))])
        yield own + crews, fixed + sum(cost for _, cost in chosen)


def _on_resource(problem, model, ways, states, resource):
    rows = [row for row, way in enumerate(ways) if way.uses[resource]]
    named = {"", problem.resources[resource]} & set(problem.changeovers["resource"])
    if not named or not problem.holds_setup[resource]:
        yield tuple(np.array([way.setup_time[resource] for way in ways]) @ (states == SET_UP)), 0
        return
    carried = np.pad(states == CARRIED, ((0, 0), (0, 1)))
    orders = [
        [
            order
            for order in itertools.permutations(row for row in rows if states[row, period])
            if not carried[list(order[1:]), period].any() and not carried[list(order[:-1]), period + 1].any()
        ]
        for period in range(states.shape[1])
    ]
    for schedule in itertools.product(*orders):
        hours, cost, last = [0] * len(schedule), 0, problem.initial_setup[resource]
        for period, order in enumerate(schedule):
            last = last if model in ("clspl", "plsp") else -1
            for row in order:
                if states[row, period] == SET_UP:
                    time, extra = _changeover(problem, resource, last, ways[row].item)
                    hours[period] += ways[row].setup_time[resource] if time < 0 else time
                    cost += extra
                last = ways[row].item
        yield tuple(hours), cost


def _changeover(problem, resource, before, after):
    def names(item):
        return [problem.items[item], *problem.families[item : item + 1], ""] if item >= 0 else []

    rows = {row[:3]: row[3:] for row in problem.changeovers.tolist()}
    keys = [(on, a, b) for b in names(after) for a in names(before) for on in (problem.resources[resource], "")]
    return next((rows[key] for key in keys if key in rows), (-1, 0))
