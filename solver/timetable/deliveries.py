"""Demand by day, and what a timetable leaves for it."""

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.problem import Floats, Instance, Ints, Problem, per_problem
from solver.model.records import FOR_PRODUCTION, Records
from solver.timetable.calendar import INSTANT, bounds_of, openings_of, readings_of


def due_days(problem: Problem) -> Ints:
    """Of each customer order. A production order needs its components by the end of the day before it starts."""
    orders, bounds = problem.customer_orders, bounds_of(problem)
    first, last = openings_of(problem)[orders["period"]], bounds[orders["period"] + 1] - 1
    days = np.where(orders["day"] < 0, last, (bounds[orders["period"]] + orders["day"]).clip(first, last))
    return (days - (orders["priority"] == FOR_PRODUCTION)).clip(problem.today)


@per_problem
def by_day(problem: Problem) -> Instance:
    """The demand alone, with a period for each day, so that the rules for serving it hold by day."""
    orders, demand = problem.customer_orders.copy(), np.zeros((len(problem.items), len(problem.days)))
    orders["quantity"], rest = demand_classes(problem).quantity, problem.demand.copy()
    np.subtract.at(rest, (orders["item"], orders["period"]), orders["quantity"])
    demand[:, bounds_of(problem)[1:] - 1] = np.where(rest > 1e-9 * problem.demand, rest, 0)
    orders["period"] = due_days(problem)
    np.add.at(demand, (orders["item"], orders["period"]), orders["quantity"])
    same = {name: getattr(problem, name) for name in ("has_forecast", "backlog_cost", "importance")}
    life = np.where(problem.perishes, 1, np.inf)
    return Instance.build(problem.items, problem.days, demand=demand, customer_orders=orders, shelf_life=life, **same)


def spare_by_day(problem: Instance, movements: Records, disposed: Floats, items: Ints) -> Floats:
    """These items x day: the supply so far, less what parents take of it then or later."""
    days, row_of = len(problem.days), np.full(len(problem.items), -1)
    row_of[items] = range(len(items))
    movements = movements[row_of[movements["item"]] >= 0]
    piece, day, begins, ends, quantity = _by_day(problem, movements)
    inside = day < days
    cell, begins, ends, quantity = (
        each[inside] for each in (row_of[movements["item"][piece]] * days + day, begins, ends, quantity)
    )
    change = np.bincount(cell, quantity, len(items) * days).reshape(-1, days).astype(float)
    gone = np.zeros(change.shape)
    gone[:, bounds_of(problem)[1:] - 1] = disposed[items]
    closing = problem.initial_stock[items, None] + (change - gone).cumsum(1)
    lowest = closing.ravel().copy()
    is_mixed = np.isin(cell, cell[quantity < 0]) & np.isin(cell, cell[quantity > 0])
    place, level = _turning_points(cell[is_mixed].astype(int), begins[is_mixed], ends[is_mixed], quantity[is_mixed])
    np.minimum.at(lowest, place, (closing - change + gone).ravel()[place] + level)
    later = np.minimum.accumulate(lowest.reshape(-1, days)[:, :0:-1], 1)[:, ::-1]
    return np.minimum(closing, np.column_stack([later, closing[:, -1]]))


def _by_day(problem: Instance, movements: Records) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """The movement, day, times and quantity of each piece. Within a day, a flow is even."""
    flows = movements["resource"] >= 0
    first = np.floor(movements["begins"] + np.where(movements["ends_run"] & ~flows, -INSTANT, INSTANT * ~flows))
    counts = np.where(flows, np.ceil(movements["ends"]) - first, 1).astype(int)
    piece = np.repeat(np.arange(len(movements)), counts)
    day = (first[piece] + np.arange(len(piece)) - (counts.cumsum() - counts)[piece]).astype(int).clip(0)
    own = movements[piece]
    begins, ends, quantity = own["begins"].clip(day, day + 1), own["ends"].clip(day, day + 1), own["quantity"].copy()
    if (flows := flows[piece]).any():
        hours = np.diff(readings_of(problem))[own["resource"][flows], day[flows]] * (ends - begins)[flows]
        quantity[flows] *= hours / np.bincount(piece[flows], hours)[piece[flows]]
    return piece, day, begins, ends, quantity


def _turning_points(cell: Ints, begins: Floats, ends: Floats, quantity: Floats) -> tuple[Ints, Floats]:
    """The change in a cell's stock by each time at which it may be lowest: as a take ends, or just before a supply."""
    order = np.argsort(cell, kind="stable")
    cell, begins, ends, quantity = cell[order], begins[order], ends[order], quantity[order]
    first, counts = np.searchsorted(cell, cell), np.searchsorted(cell, cell, "right") - np.searchsorted(cell, cell)
    point = np.repeat(np.arange(len(cell)), counts)
    other = first[point] + np.arange(len(point)) - (counts.cumsum() - counts)[point]
    time = np.where(quantity < 0, ends, begins - 3 * INSTANT)[point] + INSTANT * (quantity[other] > 0)
    length = (ends - begins)[other]
    share = np.where(length > 0, ((time - begins[other]) / length.clip(1e-300)).clip(0, 1), time >= begins[other])
    return cell, np.bincount(point, share * quantity[other], len(cell)).astype(float)
