"""Next week's files in last week's data set: the horizon moves, and changes lose the periods that are over."""

import contextlib
import dataclasses
from collections.abc import Sequence
from datetime import date

import numpy as np

from lotwise.data.changes import Change, RushOrder, periods_named, with_periods
from lotwise.data.findings import InputError
from lotwise.data.provenance import period_bounds, working_days
from lotwise.data.tables import Tables
from lotwise.reading.editing import updated
from lotwise.reports.week.facts import positions_in
from lotwise.text.formatting import listing
from lotwise.week.news import News, bare_problem
from lotwise.week.under_way import is_shop, setups_after, ways_ordered, with_initial_setups, with_order_ways
from solver.model.problem import Floats, Problem

_GO_STALE = ("stock", "receipts", "production_orders")


def rolled(old: Tables, before: Problem, new: Tables) -> Tables:
    """The new tables in place of the old ones. With new demand, the plan starts after the periods that are over."""
    tables = with_order_ways(updated(old, new), {order: way for order, way in ways_ordered(before).items() if order[1]})
    if not new.of("demand") or new.horizon_start != old.horizon_start:
        return tables
    tables = dataclasses.replace(tables, horizon_start=_next_start(tables, before))
    stale = [table.title for kind in _GO_STALE if not new.of(kind) for table in tables.of(kind)[:1] if table.rows]
    follows = is_shop(before) and all(table.partial for table in new.of("resources"))
    with contextlib.suppress(InputError):
        passed = min(positions_in(bare_problem(tables), before), default=len(before.periods)) if stale or follows else 0
        if passed and follows:
            tables = with_initial_setups(tables, setups_after(before, passed), before)
        if passed and stale:
            note = (
                f"The horizon has moved, but no new file came for {listing(stale)}. Upload today's if it has changed."
            )
            return dataclasses.replace(tables, notes=(*tables.notes, note))
    return tables


def start_at(problem: Problem, period: int) -> str:
    """The horizon start that means this period."""
    bounds = period_bounds(problem)
    return str(bounds[period]) if bounds else problem.periods[period]


def _next_start(tables: Tables, before: Problem) -> str | None:
    """A list of orders shows which periods are over by the orders that are gone. The plan never starts earlier.

    The clock or the stock list's date goes before that, once it has moved on.
    """
    own = _built(tables, None)
    if own and working_days(own) and working_days(before) and working_days(own)[0] > working_days(before)[0]:
        is_today = period_bounds(own)[0] <= date.fromisoformat(tables.read_on or str(date.min)) < period_bounds(own)[1]
        if is_today or any(table.has("as_of") for table in tables.of("stock")):
            return None
    is_list = any(not table.wide for table in tables.of("demand"))
    trial = _built(tables, start_at(before, 0)) if is_list else None
    if trial and 0 < (passed := _periods_over(before, trial)) < len(before.periods):
        return start_at(before, passed)
    if own is None or (trial and tables.horizon_start and positions_in(own, before)):
        return tables.horizon_start
    return start_at(before, 0) if positions_in(own, before).get(0) else None


def _built(tables: Tables, start: str | None) -> Problem | None:
    try:
        return bare_problem(dataclasses.replace(tables, horizon_start=start, horizon_length=None))
    except InputError:
        return None


def _periods_over(before: Problem, trial: Problem) -> int:
    """A forecast stays as it was, so where there are numbered orders they alone tell."""
    index, positions, passed = {name: at for at, name in enumerate(trial.items)}, positions_in(trial, before), 0
    were, are = (_firm(each) if len(before.customer_orders) else each.demand for each in (before, trial))
    twins = np.array([index.get(name, -1) for name in before.items])
    for period in np.flatnonzero(were.any(0)).tolist():
        still = are[twins, positions[period]] * (twins >= 0) if period in positions else 0
        if 2 * np.minimum(still, were[:, period]).sum() >= were[:, period].sum():
            break
        passed = period + 1
    return passed


def _firm(problem: Problem) -> Floats:
    orders, total = problem.customer_orders, np.zeros(problem.shape)
    np.add.at(total, (orders["item"], orders["period"]), orders["quantity"])
    return total


def still_applying(changes: Sequence[Change], news: News) -> tuple[Change, ...]:
    """The changes without the periods that are over, and without the orders and lots that the data now holds."""
    over = news.before.periods[: min(positions_in(news.now, news.before), default=len(news.before.periods))]
    kept: list[Change | None] = []
    for change in map(news.without_ordered, changes):
        if not (news.has_overtaken(change) or (isinstance(change, RushOrder) and news.order_for(change) is not None)):
            kept.append(with_periods(change, {label: label for label in periods_named(change) if label not in over}))
    return tuple(filter(None, kept))
