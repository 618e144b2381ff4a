"""Alternatives as rows. Methods and rules see a problem in which every way to make an item is a row of its own.

An item's row is its usual way. Further ways follow after the last item: they have its components and lot rules, their
own routing, and no stock or demand, since what they make arrives in the item's row.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.model.flows import per_item, time_of
from solver.model.plan import Plan
from solver.model.problem import ARRAYS, Floats, Ints, Problem, per_problem
from solver.model.records import WAY_LOT, Records, records

_INHERITED = ("setup_cost", "lead_time", "min_lot", "lot_multiple")


def has_ways(problem: Problem) -> bool:
    return bool(len(problem.ways))


@per_problem
def way_names(problem: Problem) -> tuple[tuple[int, str], ...]:
    """The item and the alternative of each row of `by_way`. An item's only, unnamed way has ""."""
    names = dict.fromkeys(range(len(problem.items)), "")
    ways = problem.ways[["item", "alternative"]].tolist()
    names |= dict(reversed(ways))
    return *names.items(), *(way for way in ways if names[way[0]] != way[1])


def by_way(problem: Problem) -> Problem:
    return _expanded(problem) if has_ways(problem) else problem


def plan_by_way(problem: Problem, plan: Plan) -> Plan:
    """A plan in the rows of `by_way`, also one made for other alternatives. A lost way's lots go the usual way."""
    names, given = way_names(problem), plan.by_way or plan
    theirs = plan.ways or tuple((item, "") for item in range(len(plan.lots)))
    if names == theirs or (plan.by_way is None and len(plan.lots) == len(names)):
        return given
    row_of = {name: row for row, name in enumerate(names)}
    rows = np.array([row_of.get(name, name[0]) for name in theirs])

    def moved(amounts: np.ndarray) -> Floats:
        total = np.zeros((len(names), amounts.shape[1]))
        np.add.at(total, rows, amounts)
        return total

    carried = moved(given.carried) > 0
    if (order := given.order) is not None:
        order = np.column_stack([order[:, :2], rows[order[:, 2]]])[order[:, 0] < len(problem.resources)]
    disposals = None if given.disposals is None else moved(given.disposals)
    return Plan(moved(given.lots), (moved(given.setup) > 0) & ~carried, carried, order, disposals)


def plan_by_item(problem: Problem, plan: Plan) -> Plan:
    """The plan for the problem as it was given, from one for `by_way`."""
    if not has_ways(problem):
        return plan
    rows, count = by_way(problem), len(problem.items)
    lots, setup, carried = (
        per_item(rows, each.astype(float))[:count] for each in (plan.lots, plan.setup, plan.carried)
    )
    return Plan(lots, setup > 0, carried > 0, by_way=plan, ways=way_names(problem))


def lots_with_ways(problem: Problem, plan: Plan, sequence: Records) -> Records:
    """A plan's lots as `Problem.current_ways` wants them: by period, and then in the order of `sequence`.

    With changeovers a setup with no lot can shorten the next, so it is listed too.
    """
    lots = plan_by_way(problem, plan).lots
    listed = (lots > 0) | (plan_by_way(problem, plan).setup & bool(len(problem.changeovers)))
    cells = dict.fromkeys([*in_running_order(sequence), *map(tuple, np.argwhere(listed).tolist())])
    return _named(problem, lots, sorted((cell for cell in cells if listed[cell]), key=lambda cell: cell[1]))


def with_way_locks(problem: Problem, locks: Floats) -> Problem:
    """The problem with these locks, which are in the rows of `by_way`."""
    if not has_ways(problem):
        return problem.replace(locked_lots=locks)
    rows = by_way(problem)
    whole = per_item(rows, locks)[: len(problem.items)]
    named = (locks > 0) | ((locks == 0) & np.isnan(whole)[rows.product])
    return problem.replace(locked_lots=whole, locked_ways=_named(problem, locks, np.argwhere(named).tolist()))


def _named(problem: Problem, lots: Floats, cells: Sequence[Sequence[int]]) -> Records:
    names = way_names(problem)
    return records(
        WAY_LOT,
        item=[names[row][0] for row, _ in cells],
        period=[period for _, period in cells],
        quantity=[lots[row, period] for row, period in cells],
        alternative=[names[row][1] for row, _ in cells],
    )


def in_running_order(sequence: Records) -> list[tuple[int, int]]:
    """Ways and periods in one order that agrees with every resource's, as far as those agree."""
    queues: dict[int, dict[int, dict[int, None]]] = {}
    for resource, period, way in sequence[["resource", "period", "way"]].tolist():
        queues.setdefault(period, {}).setdefault(resource, {})[way] = None
    return [(way, period) for period in sorted(queues) for way in _merged(list(queues[period].values()))]


def _merged(queues: list[dict[int, None]]) -> Iterator[int]:
    def is_next(way: int) -> bool:
        return all(next(iter(queue)) == way for queue in queues if way in queue)

    while queues := [queue for queue in queues if queue]:
        way = next(filter(is_next, (next(iter(queue)) for queue in queues)), next(iter(queues[0])))
        yield way
        for queue in queues:
            queue.pop(way, None)


@per_problem
def _expanded(problem: Problem) -> Problem:
    names, count, ways = way_names(problem), len(problem.items), problem.ways
    row_of = {name: row for row, name in enumerate(names)}
    product = np.array([item for item, _ in names])
    rows = np.array([row_of[way] for way in ways[["item", "alternative"]].tolist()])
    fields = _widened(problem, product)
    for name in ("setup_cost", "lead_time", "extra_cost", "min_after_setup"):
        fields[name][rows] = np.where(ways[name] < 0, fields[name][rows], ways[name])
    for name in ("unit_time", "setup_time"):
        fields[name][problem.way_routes["resource"], rows[problem.way_routes["way"]]] = problem.way_routes[name]
    fields["supplies"][count:] = product[count:]
    further = [(row, *line) for row in range(count, len(names)) for line in problem.components_of[product[row]]]
    orders = problem.production_orders.copy()
    orders["item"] = np.where((way := problem.ways_of_orders()) < 0, orders["item"], rows[way])
    texts = {name: getattr(problem, name) for name in ("descriptions", "units", "families")}
    plain = problem.replace(
        **fields,
        **{name: tuple(each[item] for item in product) for name, each in texts.items() if each},
        **{name: getattr(problem, name)[:0] for name in ("ways", "way_routes", "locked_ways", "ordered_ways")},
        items=_row_names(problem),
        bom=(*problem.bom, *further),
        production_orders=orders,
        current_ways=_in_rows(problem.current_ways, row_of),
    )
    current, named = _shared_out(plain, problem.current_lots, plain.current_ways), _in_rows(problem.locked_ways, row_of)
    locks, alone = _shared_out(plain, problem.locked_lots, named), np.full(plain.shape, np.nan)
    alone[named["item"], named["period"]] = named["quantity"]
    return replace(
        plain,
        current_lots=current,
        current_ways=_listed(plain, current, problem.current_ways, row_of),
        locked_lots=np.where(np.isnan(locks), alone, locks),
    )


def _listed(plain: Problem, shared: Floats, lots: Records, row_of: dict[tuple[int, str], int]) -> Records:
    """The lots in their order and by row, also those that `_shared_out` has found a way for."""
    taken = {(plain.product[row], period): row for row, period in np.argwhere(shared > 0).tolist()}
    rows = [row_of.get((item, name), taken.get((item, period), item)) for item, period, _, name in lots.tolist()]
    return records(WAY_LOT, item=rows, period=lots["period"], quantity=lots["quantity"])


def _widened(problem: Problem, product: Ints) -> dict[str, Any]:
    fields = {}
    for name, shape in ARRAYS.items():
        if "items" in shape.axes:
            axis = shape.axes.index("items")
            fields[name] = np.take(getattr(problem, name), product, axis)
            if name not in _INHERITED:
                np.moveaxis(fields[name], axis, 0)[len(problem.items) :] = shape.empty
    return fields


def _row_names(problem: Problem) -> list[str]:
    names = dict.fromkeys(problem.items)
    for item, alternative in way_names(problem)[len(problem.items) :]:
        name = f"{problem.items[item]} ({alternative or 'no alternative named'})"
        while name in names:
            name += " "
        names[name] = None
    return list(names)


def _in_rows(lots: Records, row_of: dict[tuple[int, str], int]) -> Records:
    """The lots whose way is known, with its row for their item."""
    rows = np.array([row_of.get(name, -1) for name in lots[["item", "alternative"]].tolist()], np.int64)
    known = lots[rows >= 0]
    return records(WAY_LOT, item=rows[rows >= 0], period=known["period"], quantity=known["quantity"])


def _shared_out(plain: Problem, totals: Floats, named: Records) -> Floats:
    """Item x period lots by way. One with no way named goes the first way of the usual lead time that has room."""
    product, count = plain.product, len(totals)
    shares, named = np.zeros(plain.shape), named[named["period"] < len(plain.periods)]
    np.add.at(shares, (named["item"], named["period"]), named["quantity"])
    whole = per_item(plain, shares)[:count]
    lots = np.nan_to_num(totals)[product] * np.divide(shares, whole[product], out=shares, where=shares > 0)
    unnamed, has_choice = np.nan_to_num(totals) * (whole == 0), np.bincount(product) > 1
    lots[:count] += unnamed * ~has_choice[:, None]
    room = plain.capacity + plain.max_overtime - time_of(plain.unit_time, lots) - time_of(plain.setup_time, lots > 0)
    for item, period in np.argwhere(unnamed * has_choice[:, None]).tolist():
        rows = np.flatnonzero((product == item) & (plain.lead_time == plain.lead_time[item]))
        hours = plain.unit_time[:, rows] * unnamed[item, period] + plain.setup_time[:, rows]
        chosen = np.argmax(((hours <= room[:, period, None]) | (hours == 0)).all(0))
        lots[rows[chosen], period] = unnamed[item, period]
        room[:, period] -= hours[:, chosen]
    return np.where(np.isnan(totals)[product], np.nan, lots)
