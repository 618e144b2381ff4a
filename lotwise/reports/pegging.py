"""Follows a lot up through the BOM to the demands that it serves, first in, first out.

Each item's units are numbered in the order in which they arrive, opening stock first, and are used in that order. A
lot is then a span of numbers, and the part of it that a parent's lot uses is a span of the parent's numbers. Within a
period, deliveries go by priority, and disposals come last. What a production order takes is followed no further.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_noun
from lotwise.reports.days.dates import arrival_periods
from lotwise.reports.shop.ways import in_rows, ways_of
from lotwise.text.formatting import when
from solver.model.demand_classes import demand_classes
from solver.model.flows import by_products_of, is_by_product, needs_of
from solver.model.problem import Floats
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result, Solution
from solver.rules.priorities import delivered_by_class

Span = tuple[float, float]


class Peg(NamedTuple):
    """`quantity` units of the last item in `path` hold some of the lot. `due` is None for units that nobody gets."""

    path: tuple[int, ...]
    quantity: float
    due: int | None = None
    delivered: int | None = None
    for_orders: bool = False  # production orders, not customers, take it
    disposed: int | None = None


def pegs(result: Result, way: int, period: int) -> list[Peg]:
    result = in_rows(result)
    problem, lots = result.problem, result.plan.lots
    classes, deliveries = demand_classes(problem), delivered_by_class(problem, result.evaluation.late)
    item, first = int(problem.product[way]), _first_unit(result, way, period)
    spans: dict[int, list[Span]] = {item: [(first, first + lots[way, period])]}
    paths: dict[int, tuple[int, ...]] = {item: (item,)}
    found: list[Peg] = []
    while spans:
        current = max(spans, key=lambda at: problem.level[at])  # after all of its components
        parents = problem.above[current]
        delivered = deliveries[:, current]
        used = [
            sum(
                (need.clip(0) for part, need in needs_of(problem, parent, lots[parent]) if part == current),
                np.zeros(lots.shape[1]),
            )
            for parent in parents
        ]
        uses = np.column_stack([*used, *delivered, result.evaluation.disposed[current]])
        for span in _merged(spans.pop(current)):
            for at, (low, high) in overlaps(np.append(uses.ravel(), np.inf), span):
                used_in, user = divmod(at, uses.shape[1])
                if at == uses.size:
                    found.append(Peg(paths[current], high - low))
                elif user == uses.shape[1] - 1:
                    found.append(Peg(paths[current], high - low, disposed=used_in))
                elif (place := user - len(parents)) >= 0:
                    before, inside = delivered[place, :used_in].sum(), bool(classes.priority[place] == FOR_PRODUCTION)
                    for due, part in overlaps(classes.demand[place, current], (before + low, before + high)):
                        found.append(Peg(paths[current], part[1] - part[0], due, used_in, inside))
                else:
                    parent, quantity = parents[user], used[user][used_in] / lots[parents[user], used_in]
                    first, parent = _first_unit(result, parent, used_in), int(problem.product[parent])
                    spans.setdefault(parent, []).append((first + low / quantity, first + high / quantity))
                    paths.setdefault(parent, (*paths[current], parent))
    return found


def served_demands(result: Result, way: int, period: int) -> pd.DataFrame:
    """The demands that a lot serves, earliest first, and last what of it is disposed of or stays in stock."""
    problem, horizon = result.problem, len(result.periods)
    totals: dict[tuple[int, tuple[int, ...], int, bool], float] = {}
    for path, quantity, due, delivered, inside, disposed in pegs(result, way, period):
        gone = next(each for each in (delivered, disposed, horizon) if each is not None)
        key = horizon if due is None else due, path, gone, inside
        totals[key] = totals.get(key, 0.0) + quantity

    def fate(due: int, gone: int, inside: bool) -> tuple[str, str]:
        if due == horizon:
            return "Stays in stock" if gone == horizon else f"Disposed of in {when(problem.periods[gone])}", ""
        delivery = (
            (f"In its {period_noun(problem)}" if any(result.evaluation.days_late) else "On time")
            if gone <= due
            else f"Late, in {when(problem.periods[gone])}"
        )
        return problem.periods[due] + ", for production orders" * inside, delivery

    rows = [
        (
            problem.items[path[-1]],
            quantity,
            *fate(due, gone, inside),
            " > ".join(problem.items[at] for at in path[1:-1]),
        )
        for (due, path, gone, inside), quantity in sorted(totals.items())
    ]
    table = pd.DataFrame(rows, columns=["Item", "Quantity", "Due", "Delivery", "Through"])
    return table[["Item", "Due", "Quantity", "Delivery", "Through"]]


def made_before(result: Solution, way: int, period: int) -> float:
    """The item's lots that arrive before this one, or with it by an earlier way, and its by-products until then."""
    problem, lots = result.problem, result.plan.lots
    arrival, periods = int(arrival_periods(result, way, period)), np.arange(lots.shape[1])
    item, made = problem.product[way], 0.0
    for other in ways_of(problem)[item]:
        own = arrival_periods(result, np.full(len(periods), other), periods)
        made += lots[other] @ (
            (own < arrival) | ((own == arrival) & ((other < way) | ((other == way) & (periods < period))))
        )
    if is_by_product(problem)[item]:
        made += by_products_of(problem, lots)[item, : arrival + 1].sum()
    return float(made)


def overlaps(sizes: Floats, span: Span) -> Iterator[tuple[int, Span]]:
    """With `sizes` laid end to end: each one that `span` covers, and the covered part counted from its own start."""
    ends = sizes.cumsum()
    starts = np.append(0.0, ends[:-1])
    low, high = np.maximum(starts, span[0]), np.minimum(ends, span[1])
    for at in np.flatnonzero(high - low > 1e-7 * (span[1] - span[0]) + 1e-11 * span[1]):
        yield int(at), (float(low[at] - starts[at]), float(high[at] - starts[at]))


def _first_unit(result: Solution, way: int, period: int) -> float:
    problem, item = result.problem, result.problem.product[way]
    received = problem.receipts[item, : arrival_periods(result, way, period) + 1].sum()
    return float(problem.initial_stock[item] + received + made_before(result, way, period))


def _merged(spans: list[Span]) -> list[Span]:
    """Units that hold the lot by two ways through the BOM count once."""
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged
