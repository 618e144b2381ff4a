"""The times of what is already decided: receipts, and the runs of production orders, around which lots must go."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.model.flows import batch_counts, special_lines_of
from solver.model.problem import Floats, Instance, per_problem
from solver.model.purchases import receipt_lines
from solver.timetable.calendar import bounds_of, clocks_of, has_runs, openings_of
from solver.timetable.stock import Movement


class Block(NamedTuple):
    """A production order's run in one period. The last three are readings of the resource's clock."""

    order: int
    resource: int
    quantity: float
    start: float
    making: float
    end: float


def blocks_in(problem: Instance, period: int, hours: Floats) -> list[Block]:
    """Each order starts on its day, behind its step before, or as much earlier as it takes to end within the period."""
    runs, orders, clocks = problem.outside_runs, problem.outside_orders, clocks_of(problem)
    if not len(runs) or not len(own := runs[(runs["period"] == period) & has_runs(problem)[runs["resource"]]]):
        return []
    whole = np.zeros((len(orders), len(problem.resources)))
    np.add.at(whole, (runs["order"], runs["resource"]), runs["run"])
    lines = orders[own["order"]]
    days = bounds_of(problem)[period] + lines["start_day"] * (lines["start"] == period) * ~lines["started"]
    ranks = np.lexsort((problem.step[own["resource"], lines["item"]], own["order"], ~lines["started"], days))
    free = dict.fromkeys(own["resource"].tolist(), float(period))
    left = (np.bincount(own["resource"], own["run"] + own["setup"], len(hours)) / hours.clip(1e-300)).tolist()
    blocks: list[Block] = []
    for (order, resource, _, run, setup), day in zip(own[ranks].tolist(), days[ranks].tolist(), strict=True):
        clock, share = clocks[resource], run / whole[order, resource] if run else float(not whole[order, resource])
        run, setup = run / hours[resource], setup / hours[resource]
        start = max(free[resource], clock.at(day))
        if blocks and (before := blocks[-1]).order == order:
            other = clocks[before.resource]
            making = max(clock.at(other.leaves(before.making)), clock.at(other.reaches(before.end)) - run)
            start = max(start, making - setup)
        start = max(free[resource], min(start, period + 1 - left[resource]))
        free[resource], left[resource] = start + setup + run, left[resource] - setup - run
        blocks.append(Block(order, resource, share * orders["quantity"][order], start, start + setup, free[resource]))
    return blocks


@per_problem
def last_periods(problem: Instance) -> list[int]:
    """By order: the period of its last run, or else that of its start."""
    last, runs = problem.outside_orders["start"].copy(), problem.outside_runs
    np.maximum.at(last, runs["order"], runs["period"])
    return last.tolist()


def order_arrivals(problem: Instance, period: int, blocks: list[Block]) -> Iterator[Movement]:
    """Of the orders that end their runs in the period: on their date, but not before the runs and hold are over."""
    ends: dict[int, float] = {}
    for block in blocks:
        ends[block.order] = max(ends.get(block.order, 0), clocks_of(problem)[block.resource].reaches(block.end))
    for order in (order for order, last in enumerate(last_periods(problem)) if last == period):
        way, due, start, day = problem.outside_orders[["item", "period", "start", "day"]][order].tolist()
        if due < len(problem.periods):
            ready = ends[order] + problem.hold_days[way] if order in ends else 0
            time = float(max(openings_of(problem)[due], bounds_of(problem)[due] + day, ready))
            for item, quantity in _outputs(problem, order):
                yield Movement(way, start, order, quantity, item, -1, time, time, time == ends.get(order))


@per_problem
def receipts_by_day(problem: Instance) -> list[Movement]:
    """Those from outside."""
    made = np.zeros(problem.shape)
    for order, due in enumerate(problem.outside_orders["period"].tolist()):
        for item, quantity in _outputs(problem, order):
            made[item, due : due + 1] += quantity
    named, found = int((problem.purchase_orders["quantity"] > 0).sum()), []
    lines = receipt_lines(problem)[["item", "period", "quantity", "day"]].tolist()
    for line, (item, period, quantity, day) in enumerate(lines):
        if period < len(problem.periods) and (own := quantity - made[item, period] * (line >= named)) > 1e-9 * quantity:
            time = float(max(openings_of(problem)[period], bounds_of(problem)[period] + day))
            found.append(Movement(-1, period, line, own, item, -1, time, time, False))
    return found


def _outputs(problem: Instance, order: int) -> Iterator[tuple[int, float]]:
    way, quantity, start = problem.outside_orders[["item", "quantity", "start"]][order].tolist()
    yield int(problem.product[way]), quantity
    for _, item, each, first, last, fixed, by_product in special_lines_of(problem, way).tolist():
        if by_product and first <= start <= last:
            yield item, each * (float(batch_counts(problem, quantity, way)) if fixed else quantity)
