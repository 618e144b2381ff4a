"""Makes the solver's `Instance` from a planner's `Problem`, and gives its evaluations back by item.

A production order is a lot that is already decided. Its quantity becomes a receipt, its hours come off the capacity and
then off the overtime limit, and its components become demand of the very first priority. So there is a plan whatever
the orders ask for.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solver.model.batches import mean_unit_time, repeats_of, run_hours
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.flows import batch_counts, lines_in, per_item, special_lines_of, time_of, with_crews
from solver.model.models import has_capacity
from solver.model.problem import REMARKS, Floats, Instance, Ints, Problem, per_problem
from solver.model.records import (
    CUSTOMER_ORDER,
    FOR_PRODUCTION,
    ORDER_RUN,
    ROUTE,
    WAY_LOT,
    Records,
    listed,
    records,
    unissued,
)
from solver.model.ways import has_ways, way_names

_Problem = TypeVar("_Problem", bound=Problem)
_INHERITED = ("setup_cost", "lead_time", "min_lot", "lot_multiple", "max_lot")
_KEPT = (*_INHERITED, "lead_days", "hold_days", "whole_lots")  # in the row of a further way
_BY_ITEM = (
    "arrivals", "usage", "delivered", "stock", "late", "short", "below_safety", "disposed",
    "fill_rates", "beyond_target", "late_daily",
)  # fmt: skip


class OrderFlows(NamedTuple):
    """What the orders bring and take: item x period, and from `run` on resource x period."""

    arrivals: Floats
    needs: Floats  # of components
    takes: Records  # the same as demand, with the day on which each order starts
    run: Floats
    setup: Floats
    changeovers: Floats
    above_capacity: Floats  # by the orders alone
    runs: Records  # each order's hours on each of its resources, by period

    @property
    def hours(self) -> Floats:
        return self.run + self.setup


def instance_of(problem: Problem) -> Instance:
    return problem if isinstance(problem, Instance) else _instance(problem)


def evaluation_by_item(problem: Problem, model: str, found: Evaluation) -> Evaluation:
    """The instance's evaluation for the problem, with the orders' hours and the overtime that they alone cause."""
    found = replace(found, **{name: getattr(found, name)[: len(problem.items)] for name in _BY_ITEM})
    if not len(problem.production_orders):
        return found
    flows = order_flows(problem)
    overtime = flows.above_capacity * has_capacity(model)
    extra = float(problem.overtime_cost @ overtime.sum(1))
    return replace(
        found,
        run_time=found.run_time + flows.run,
        setup_time=found.setup_time + flows.setup,
        above_capacity=found.above_capacity + flows.above_capacity,
        overtime=found.overtime + overtime,
        cost=found.cost._replace(total=found.cost.total + extra, overtime=found.cost.overtime + extra),
    )


def orders_by_way(problem: Problem) -> Records:
    """The production orders, each with its way's row for its item."""
    return _in_ways(problem).production_orders


def due_with_lots(problem: Problem) -> Floats:
    """Way x start period: the receipts and production orders that arrive when a lot of that period would."""
    orders, length, rows = problem.production_orders, len(problem.periods), instance_of(problem)
    due = np.pad(problem.receipts, ((0, 0), (0, 1)))
    np.add.at(due, (orders["item"], np.minimum(orders["period"], length)), orders["quantity"])
    return np.take_along_axis(due[rows.product], np.minimum(np.arange(length) + rows.lead_time[:, None], length), 1)


@per_problem
def order_flows(problem: Problem) -> OrderFlows:
    flows, items = _flows(_in_ways(problem)), slice(len(problem.items))
    return flows._replace(arrivals=flows.arrivals[items], needs=flows.needs[items])


@per_problem
def net_of_orders(problem: Problem) -> Problem:
    """What the instance says of the items: production orders are receipts, and their components demand."""
    return _net(problem, order_flows(problem)) if len(problem.production_orders) else problem


@per_problem
def _instance(problem: Problem) -> Instance:
    rows = _in_ways(problem)
    if not len(rows.production_orders):
        return rows
    flows = _flows(rows)
    timed = {"outside_orders": rows.production_orders, "outside_runs": flows.runs} if rows.days else {}
    return _net(rows, flows, outside_hours=flows.hours, outside_setups=flows.changeovers, **timed)


def _order_hours(rows: Instance) -> tuple[Floats, Floats]:
    """Resource x production order: the hours of its run, and of its setups without their crews."""
    orders = rows.production_orders
    way, count = orders["item"], batch_counts(rows, orders["quantity"], orders["item"])
    run = rows.unit_time[:, way] * orders["quantity"] + rows.batch_time[:, way] * count
    first = rows.setup_time[:, way] * (~orders["started"] & (count > 0))
    return run, first + repeats_of(rows).own_hours[:, way] * (count - 1).clip(0)


@per_problem
def _flows(rows: Instance) -> OrderFlows:
    """The orders that finish first get the regular hours first."""
    horizon, (run, setup) = len(rows.periods), _order_hours(rows)
    arrivals, needs, setups = np.zeros((3, len(rows.items), horizon + 1))
    takes: dict[tuple[int, int, int], float] = defaultdict(float)
    hours = np.zeros((2, *rows.capacity.shape))
    orders, runs = rows.production_orders, []
    both = run + setup
    for at in np.lexsort((orders["start"], orders["period"])).tolist():
        way, finish, quantity, start = (orders[name][at].item() for name in ("item", "period", "quantity", "start"))
        arrivals[way, min(finish, horizon)] += quantity
        if start >= horizon:
            continue
        setups[way, start] += quantity > 0 and not orders["started"][at]
        taken = float(unissued(orders[at]))
        for component, per_unit, per_batch in lines_in(rows, way, start):
            need = per_unit * taken + (per_batch and per_batch * float(batch_counts(rows, taken, way)))
            needs[component, start] += need
            takes[component, start, int(orders["start_day"][at])] += need
        for _, item, each, first, last, fixed, by_product in special_lines_of(rows, way).tolist():
            if by_product and first <= start <= last:
                arrivals[item, min(finish, horizon)] += each * (
                    batch_counts(rows, quantity, way) if fixed else quantity
                )
        for resource in np.flatnonzero(both[:, at]):
            free = (rows.capacity[resource] - hours[:, resource].sum(0)).clip(0)
            whole, setting_up = (_run_on(each[resource, at], free, start, finish) for each in (both, setup))
            hours[:, resource] += whole - setting_up, setting_up
            runs += [
                (at, resource, period, whole[period] - setting_up[period], setting_up[period])
                for period in np.flatnonzero(whole)
            ]
    hours[1] = with_crews(rows, hours[1])
    above = hours.sum(0) - rows.capacity
    return OrderFlows(
        per_item(rows, arrivals[:, :-1]),
        needs[:, :-1],
        listed(
            CUSTOMER_ORDER,
            [(*key[:2], need, "", "", FOR_PRODUCTION, key[2]) for key, need in sorted(takes.items()) if need],
        ),
        hours[0],
        hours[1],
        time_of(rows.holds, setups[:, :-1]),
        np.where(above > 1e-9 + 1e-9 * rows.capacity, above, 0.0),
        listed(ORDER_RUN, runs),
    )


def _run_on(hours: float, free: Floats, start: int, finish: int) -> Floats:
    """By period: what exceeds the free hours runs on into the next, and the last takes all that is left."""
    periods = np.arange(len(free))
    return np.diff(
        np.where(periods < finish, np.minimum((free * (periods >= start)).cumsum(), hours), hours), prepend=0
    )


def _net(problem: _Problem, flows: OrderFlows, **more: np.ndarray) -> _Problem:
    named = problem.customer_orders.copy()
    named["quantity"] = demand_classes(problem).quantity
    return problem.replace(
        receipts=problem.receipts + flows.arrivals,
        demand=problem.demand + flows.needs,
        customer_orders=np.concatenate([named, flows.takes]),
        capacity=(problem.capacity - flows.hours).clip(0),
        max_overtime=(problem.max_overtime - flows.above_capacity).clip(0),
        production_orders=problem.production_orders[:0],
        **more,
    )


@per_problem
def _in_ways(problem: Problem) -> Instance:
    """With a row for each way, and the production orders still in it."""
    whole = problem.content() | {name: getattr(problem, name) for name in REMARKS}
    if not has_ways(problem):
        return _within_resources(Instance(**whole))
    names, count, ways = way_names(problem), len(problem.items), problem.ways
    row_of = {name: row for row, name in enumerate(names)}
    product = np.array([item for item, _ in names])
    rows = np.array([row_of[way] for way in ways[["item", "alternative"]].tolist()])
    fields = _widened(problem, product)
    fields |= {name: np.zeros(len(names)) for name in ("extra_cost", "min_after_setup")}
    for name in (*_INHERITED, "extra_cost", "min_after_setup"):
        fields[name][rows] = np.where(ways[name] < 0, fields[name][rows], ways[name])
    fields["lead_days"][rows] = np.where(ways["lead_time"] < 0, fields["lead_days"][rows], ways["lead_days"])
    for name in ROUTE:
        fields[name][problem.way_routes["resource"], rows[problem.way_routes["way"]]] = problem.way_routes[name]
    fields["supplies"] = np.where(np.arange(len(names)) < count, -1, product)
    further = [(row, *line) for row in range(count, len(names)) for line in problem.components_of[product[row]]]
    lines = problem.special_lines
    row, line = np.nonzero(product[:, None] == lines["parent"])
    fields["special_lines"] = lines[line]
    fields["special_lines"]["parent"] = row
    orders = problem.production_orders.copy()
    orders["item"] = np.where((way := problem.ways_of_orders()) < 0, orders["item"], rows[way])
    texts = {name: getattr(problem, name) for name in ("descriptions", "units", "families")}
    fields |= {name: tuple(each[item] for item in product) for name, each in texts.items() if each}
    fields |= {name: getattr(problem, name)[:0] for name in ("ways", "way_routes", "locked_ways", "ordered_ways")}
    fields |= {"items": _row_names(problem), "bom": (*problem.bom, *further), "production_orders": orders}
    fields["current_ways"] = _in_rows(problem.current_ways, row_of)
    starts = fields["locked_starts"] = problem.locked_starts.copy()
    starts["item"] = [row_of.get(name, name[0]) for name in starts[["item", "alternative"]].tolist()]
    plain = _within_resources(Instance(**whole | fields))
    current, named = _shared_out(plain, problem.current_lots, plain.current_ways), _in_rows(problem.locked_ways, row_of)
    locks, alone = _shared_out(plain, problem.locked_lots, named), np.full(plain.shape, np.nan)
    alone[named["item"], named["period"]] = named["quantity"]
    return replace(
        plain,
        current_lots=current,
        current_ways=_listed(plain, current, problem.current_ways, row_of),
        locked_lots=np.where(np.isnan(locks), alone, locks),
    )


def _within_resources(rows: Instance) -> Instance:
    """A resource's smallest batch is the minimum lot of what runs on it."""
    if not rows.min_batch.any():
        return rows
    return rows.replace(min_lot=np.maximum(rows.min_lot, (rows.min_batch[:, None] * rows.uses).max(0)))


def _listed(plain: Instance, shared: Floats, lots: Records, row_of: dict[tuple[int, str], int]) -> Records:
    """The lots in their order and by row, also those that `_shared_out` has found a way for."""
    taken = {(plain.product[row], period): row for row, period in np.argwhere(shared > 0).tolist()}
    rows = [row_of.get((item, name), taken.get((item, period), item)) for item, period, _, name in lots.tolist()]
    return records(WAY_LOT, item=rows, period=lots["period"], quantity=lots["quantity"])


def _widened(problem: Problem, product: Ints) -> dict[str, Any]:
    fields = {}
    for name, shape in Problem.arrays().items():
        if "items" in shape.axes:
            axis = shape.axes.index("items")
            fields[name] = np.take(getattr(problem, name), product, axis)
            if name not in _KEPT:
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


def _shared_out(plain: Instance, totals: Floats, named: Records) -> Floats:
    """Item x period lots by way. One with no way named goes the first way of the usual lead time that has room."""
    product, count = plain.product, len(totals)
    shares, named = np.zeros(plain.shape), named[named["period"] < len(plain.periods)]
    np.add.at(shares, (named["item"], named["period"]), named["quantity"])
    whole = per_item(plain, shares)[:count]
    lots = np.nan_to_num(totals)[product] * np.divide(shares, whole[product], out=shares, where=shares > 0)
    unnamed, has_choice = np.nan_to_num(totals) * (whole == 0), np.bincount(product) > 1
    lots[:count] += unnamed * ~has_choice[:, None]
    room = plain.capacity + plain.max_overtime - run_hours(plain, lots) - time_of(plain.setup_time, lots > 0)
    for item, period in np.argwhere(unnamed * has_choice[:, None]).tolist():
        rows = np.flatnonzero((product == item) & (plain.lead_time == plain.lead_time[item]))
        hours = mean_unit_time(plain)[:, rows] * unnamed[item, period] + plain.setup_time[:, rows]
        chosen = np.argmax(((hours <= room[:, period, None]) | (hours == 0)).all(0))
        lots[rows[chosen], period] = unnamed[item, period]
        room[:, period] -= hours[:, chosen]
    return np.where(np.isnan(totals)[product], np.nan, lots)
