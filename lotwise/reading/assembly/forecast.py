"""What is left of a forecast once the past is dropped and orders have used it up, spread over the plan's periods."""

from bisect import bisect_right
from datetime import date, timedelta

import numpy as np

from lotwise.data.findings import Findings
from lotwise.reading.assembly.amounts import Entries, totals
from lotwise.reading.time.calendar import Calendar, span_around
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.values.periods import CALENDAR_UNITS
from lotwise.text.formatting import number
from solver.model.problem import Floats, Ints

Span = tuple[date, date]  # a first day, and the day after the last
_PAST = date.min, date.min


def net_forecast(
    forecasts: list[Entries], orders: list[Entries], size: int, horizon: Horizon, findings: Findings
) -> Floats:
    """With a column before the horizon and one after it. A column of arrears counts unless there are orders."""
    total, bounds = np.zeros((size, len(horizon.labels) + 2)), horizon.bounds()
    by_span: dict[Span, Floats] = {}
    arrears = np.zeros(size)
    for entries in forecasts:
        overdue: list[Span | None] = [_PAST if unit == "past" else None for unit in entries.dated.units]
        for _, owners, values in _by_period(entries, overdue) if not orders else ():
            np.add.at(arrears, owners, values)
        if not (spans := _spans(entries, orders, horizon)):
            total += totals([entries], size, horizon, findings)
        for span, owners, values in _by_period(entries, spans):
            np.add.at(by_span.setdefault(span, np.zeros(size)), owners, values)
    past, total[:, 0] = (total[:, 0] - arrears).clip(0).sum(), arrears
    due = [
        (_due(span, horizon), owners, values)
        for each in orders
        for span, owners, values in _by_period(each, _own_spans(each, horizon))
    ]
    firm = totals(orders, size, horizon, Findings())
    for day, owners, values in due:
        if bounds[0] <= day < horizon.calendar.start:
            np.subtract.at(firm[:, 1], owners, values)
    total = (total - firm).clip(0)
    for (first, end), amounts in by_span.items():
        days = horizon.calendar.days(first, end)
        days = days if days.any() else np.ones(len(days))
        slots = [bisect_right(bounds, first + timedelta(at)) for at in range(len(days))]
        ahead = days * (np.arange(len(days)) >= (horizon.calendar.start - first).days)
        left = amounts * (ahead.sum() / days.sum())
        past += (amounts - left).sum()
        for day, owners, values in due:
            if max(first, horizon.calendar.start) <= day < end:
                np.subtract.at(left, owners, values)
        total += np.outer(left.clip(0), np.bincount(slots, ahead, total.shape[1])) / (ahead.sum() or 1)
    if past > 1e-9:
        start = horizon.calendar.start if bounds else horizon.labels[0]
        findings.assume("", f"The forecast for before {start}, {number(past)} units, is left out.")
    return total


def _spans(entries: Entries, orders: list[Entries], horizon: Horizon) -> list[Span | None]:
    """The days that each of its periods stands for. A mere date stands for its period of the plan.

    There are none where the plan's periods have to do, since they or the forecast's have no dates.
    """
    spans, own = _own_spans(entries, horizon), entries.dated.units
    if horizon.unit not in CALENDAR_UNITS or not spans or not {*own} <= {*CALENDAR_UNITS, "past"}:
        return []
    shortest = max(
        (CALENDAR_UNITS.index(unit) for each in orders for unit in each.dated.units if unit in CALENDAR_UNITS),
        default=0,
    )
    return [
        span and (span if CALENDAR_UNITS.index(unit) >= max(shortest, 1) else span_around(horizon.unit, span[0]))
        for span, unit in zip(spans, own, strict=True)
    ]


def _own_spans(entries: Entries, horizon: Horizon) -> list[Span | None]:
    dated = entries.dated
    periods = horizon.with_years(dated.periods, dated.table.wide) if horizon.bounds() else []
    return [
        span_around(unit, period.first_day) if period.first_day else None
        for period, unit in zip(periods, dated.units, strict=False)
    ]


def _due(span: Span, horizon: Horizon) -> date:
    return Calendar(horizon.calendar.start).ends(*span)[1]


def _by_period(entries: Entries, spans: list[Span | None]) -> list[tuple[Span, Ints, Floats]]:
    """The items and quantities of each period that has a span."""
    dated, values, found = entries.dated, np.nan_to_num(entries.values), []
    places = {text: at for at, text in enumerate(dated.texts)}
    of_rows = np.array([places.get(str(text), -1) for text in dated.table.column("period")])
    for at, span in enumerate(spans):
        rows = (entries.owners >= 0) & (dated.table.wide | (of_rows == at))
        if span and rows.any():
            found.append((span, entries.owners[rows], values[rows, at * dated.table.wide]))
    return found
