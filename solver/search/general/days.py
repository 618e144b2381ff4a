"""A problem's calendar and a plan's times as the walk's arrays, and the times back."""

import numpy as np
from numpy.typing import ArrayLike

from solver.model.demand_classes import demand_classes
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.search.general.numbering import numbering_of
from solver.search.general.upkeep import timed_records as kinds
from solver.search.general.upkeep.timed_records import Days, Times
from solver.search.objective import Weights
from solver.search.records import NOWHERE, Array, grid, starts, table
from solver.timetable.arrivals import NO_RESOURCE, punctual_starts
from solver.timetable.calendar import (
    clocks_of,
    has_runs,
    leads_of,
    locked_days,
    openings_of,
    period_at,
    readings_of,
    steps_of,
)
from solver.timetable.deliveries import by_day
from solver.timetable.open_orders import blocks_in, order_arrivals, receipts_by_day

DAYS_PER_PERIOD = 3  # so many days late cost what a period of shortage does
DAY_OFF = 1e-3  # its length along the plant's working time
NO_DAYS = Days(
    np.zeros(0, kinds.TIMED_ITEM), np.zeros(0, kinds.TIMED_WAY), np.zeros(0, np.int64), np.zeros((0, 0), np.int64),
    np.zeros((0, 0), np.int64), np.zeros((0, 0), kinds.PURCHASE), np.zeros(0, np.int64), np.zeros((0, 0)), np.zeros(0),
    np.zeros((0, 0, 0)), np.zeros((0, 0)), np.zeros(0, kinds.RECEIPT), np.zeros(0, np.uint32),
    np.zeros(0, kinds.BLOCK), np.zeros(0, np.uint32), np.zeros((0, 0)), np.zeros(0, bool), 0.0, False,
)  # fmt: skip
NO_TIMES = Times(grid(kinds.RUN, 0, 0), grid(kinds.GAP, 0, 0), grid(kinds.SPAN, 0, 0))


def days_of(problem: Instance, weights: Weights, may_slip: Bools, ranks: Ints, disorder_price: float) -> Days:
    """`may_slip` and the frozen `ranks` are way x period."""
    numbers, leads, classes = numbering_of(problem), leads_of(problem), demand_classes(by_day(problem))
    sold = np.flatnonzero(problem.demand[numbers.items].any(1))
    due = np.full(len(numbers.items), NOWHERE)
    due[sold] = range(len(sold))
    sold = numbers.items[sold]
    counts = problem.importance[sold, None] * (np.isinf(problem.backlog_cost[sold, None]) | classes.strict)
    first, last, next_steps = _steps(problem)
    same = {name: getattr(problem, name)[numbers.ways] for name in ("lead_days", "hold_days")}
    same |= {"lead_periods": leads.periods[numbers.ways], "flows": leads.flows[numbers.ways]}
    is_first = np.isin(np.arange(len(numbers.route_row)), first)
    locked = np.where(is_first[:, None], locked_days(problem)[numbers.route_row], -1)
    purchases = np.zeros(problem.shape, kinds.PURCHASE)
    purchases["punctual"], purchases["may_slip"] = punctual_starts(problem), may_slip
    worked = np.diff(readings_of(problem)[has_runs(problem)]).any(0) | (problem.workdays > 0)
    longest = np.where(problem.shifts.any(0), problem.shifts.max(0, initial=0), 1) * worked
    return Days(
        table(kinds.TIMED_ITEM, opening=problem.initial_stock[numbers.items], due=due),
        table(kinds.TIMED_WAY, first=first, last=last, is_bought=leads.is_bought[numbers.ways], **same),
        next_steps, ranks[numbers.route_row], locked, purchases[numbers.ways], openings_of(problem),
        np.ascontiguousarray(readings_of(problem)), np.append(0, longest.clip(DAY_OFF).cumsum()),
        np.ascontiguousarray(np.moveaxis(classes.demand[:, sold].cumsum(2), 0, 2)),
        np.ascontiguousarray(counts * weights.lateness / DAYS_PER_PERIOD), *_decided(problem),
        problem.outside_hours.copy(), has_runs(problem), disorder_price, True,
    )  # fmt: skip


def times_of(problem: Instance, given: Floats, usual: Floats, overtime: Floats | None) -> tuple[Times, Floats]:
    """From a plan's starts, and `usual` ones by way and period for the rest. Also each route's start as a time."""
    numbers, horizon, clocks = numbering_of(problem), len(problem.periods), clocks_of(problem)
    resources = np.concatenate(
        [numbers.route_resource, np.full(len(problem.resources) + len(numbers.ways), NO_RESOURCE)]
    )
    rows = np.concatenate([numbers.route_row, np.zeros(len(problem.resources), np.int64), numbers.ways])
    row_of, times = (
        {pair: at for at, pair in enumerate(zip(resources.tolist(), rows.tolist(), strict=True))},
        usual[rows],
    )
    for resource, period, way, time in given.tolist():
        if (at := row_of.get((int(resource), int(way)))) is not None:
            times[at, int(period)] = time
    runs, openings = grid(kinds.RUN, len(rows), horizon), openings_of(problem)
    runs["begins"] = runs["ends"] = times.clip(openings[:-1], openings[1:] - 1e-3)
    for route, resource in enumerate(numbers.route_resource.tolist()):
        runs["start"][route] = np.array(list(map(clocks[resource].at, runs["begins"][route].tolist()))) - np.arange(
            horizon
        )
    runs["making"] = runs["end"] = runs["start"]
    spans = grid(kinds.SPAN, len(problem.resources), horizon)
    if overtime is not None and overtime.shape == spans.shape:
        spans["wanted"] = (problem.capacity + np.minimum(overtime, problem.max_overtime)) * (overtime > 0)
    return Times(runs, grid(kinds.GAP, len(numbers.items), horizon), spans), times[: len(numbers.route_row)]


def starts_and_overtime(problem: Instance, times: Times, is_on: Bools) -> tuple[Floats, Floats]:
    """As a plan holds them, but for purchases. `is_on` is by the problem's rows."""
    numbers, clocks, routes = numbering_of(problem), clocks_of(problem), len(numbering_of(problem).route_row)
    route, period = np.nonzero(is_on[numbers.route_row] & has_runs(problem)[numbers.route_resource, None])
    resource, readings = numbers.route_resource[route], times.runs["start"][route, period].clip(0, 1) + period
    starts = [clocks[at].leaves(reading) for at, reading in zip(resource.tolist(), readings.tolist(), strict=True)]
    has_own = (_steps(problem)[0] >= routes) & ~leads_of(problem).is_bought[numbers.ways]
    way, then = np.nonzero(is_on[numbers.ways] & has_own[:, None])
    own = times.runs["begins"][routes + len(problem.resources) + way, then]
    rows: list[list[ArrayLike]] = [
        [resource, period, numbers.route_row[route], starts],
        [0 * way + NO_RESOURCE, then, numbers.ways[way], own],
    ]
    return np.vstack([np.column_stack(each) for each in rows]), (times.spans["wanted"] - problem.capacity).clip(0)


def _steps(problem: Instance) -> tuple[Ints, Ints, Ints]:
    """Each way's first and last run, and each run's next."""
    numbers = numbering_of(problem)
    pairs = zip(numbers.route_resource.tolist(), numbers.route_row.tolist(), strict=True)
    route_of, own = {pair: route for route, pair in enumerate(pairs)}, len(numbers.route_row) + len(problem.resources)
    chains = [
        [route_of[at, row] for at in steps_of(problem)[row]] or [own + way]
        for way, row in enumerate(numbers.ways.tolist())
    ]
    next_steps = np.full(own + len(chains), NOWHERE)
    for chain in chains:
        next_steps[chain[:-1]] = chain[1:]
    return np.array([chain[0] for chain in chains]), np.array([chain[-1] for chain in chains]), next_steps


def _decided(problem: Instance) -> tuple[Array, Array, Array, Array]:
    """Receipts and production orders, each list with where each item's or resource's periods start in it."""
    horizon, numbers, hours = len(problem.periods), numbering_of(problem), problem.capacity + problem.outside_hours
    arrivals, blocks = list(receipts_by_day(problem)), []
    for period in range(horizon):
        arrivals += order_arrivals(problem, period, own := blocks_in(problem, period, hours[:, period]))
        blocks += [
            (
                each.resource * horizon + period,
                each.start - period,
                (each.end - each.start) * hours[each.resource, period],
            )
            for each in own
        ]
    receipts = [
        (numbers.item_of[each.item] * horizon + period, each.ends, each.quantity)
        for each in arrivals
        if (period := int(period_at(problem, each.ends - 2e-6 * each.ends_run))) < horizon
    ]
    found: list[Array] = []
    for rows, kind, cells in (
        (receipts, kinds.RECEIPT, len(numbers.items) * horizon),
        (blocks, kinds.BLOCK, hours.size),
    ):
        cell, *columns = np.reshape(sorted(rows), (-1, 3)).T
        found += [
            table(kind, **dict(zip(kind.names or (), columns, strict=True))),
            starts(cell.astype(np.int64), cells),
        ]
    return found[0], found[1], found[2], found[3]
