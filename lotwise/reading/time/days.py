"""What a timetable needs of the calendar: the days of the horizon, and how each resource's hours fall on them."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from lotwise.data.tables import EXCEPTIONS, Table
from lotwise.reading.checks.cells import texts
from lotwise.reading.time.horizon import Dated, Horizon
from lotwise.reading.values.periods import parse_period
from solver.model.problem import Floats


def calendar_fields(horizon: Horizon, resources: list[str], calendars: list[Table], capacity: Floats) -> dict[str, Any]:
    """Those of `Problem`. `calendars` are the tables of capacity, which may give the hours of single days."""
    bounds, calendar = horizon.bounds(), horizon.calendar
    lengths = np.diff([day.toordinal() for day in bounds])
    firsts, period = lengths.cumsum() - lengths, np.repeat(np.arange(len(lengths)), lengths)
    is_ahead = np.arange(len(period)) >= (today := (calendar.start - bounds[0]).days)
    shifts = (
        np.reshape([calendar.days(bounds[0], bounds[-1], name) for name in resources], (-1, len(period))) * is_ahead
    )
    for table in sorted(calendars, key=lambda table: table.holds == EXCEPTIONS):
        hours = _hours_by_day(table, resources, bounds[0], len(period)) * np.where(is_ahead, 1, np.nan)
        is_listed, listed = ~np.isnan(hours), np.add.reduceat(np.nan_to_num(hours), firsts, 1)
        others = shifts * ~is_listed
        rest = (capacity - listed).clip(0) / np.add.reduceat(others, firsts, 1).clip(1e-9)
        is_changed = np.add.reduceat(is_listed, firsts, 1)[:, period] > 0
        shifts = np.where(is_listed, hours, np.where(is_changed, others * rest[:, period], shifts))
    longest = np.maximum.reduceat(shifts, firsts, 1)[:, period]
    return {
        "days": [str(bounds[0] + timedelta(at)) for at in range(len(period))],
        "period_days": lengths,
        "period_length": horizon.days or 0,
        "today": today,
        "workdays": calendar.days(bounds[0], bounds[-1]) * is_ahead,
        "shifts": (shifts / np.where(longest > 0, longest, 1)).round(6),
    }


def _hours_by_day(table: Table, resources: list[str], first: date, days: int) -> Floats:
    """Resource x day, with nan where the table does not speak of that single day."""
    hours, dated, places = (
        np.full((len(resources), days), np.nan),
        Dated.of(table),
        {each: at for at, each in enumerate(resources)},
    )
    if table.holds != EXCEPTIONS and (dated.rhythm() or len(dated.texts) < 2):
        return hours
    names = texts(table, "resource")
    if table.wide:
        cells = [
            (name, *pair)
            for name, row in zip(names, table.rows, strict=True)
            for pair in zip(dated.texts, row[1:], strict=True)
        ]
    else:
        cells = list(zip(names, map(str, table.column("period")), table.column("quantity"), strict=True))
    for name, text, figure in cells:
        period = parse_period(text)
        day = (period.first_day - first).days if period.unit == "day" and period.first_day else -1
        if name in places and 0 <= day < days and isinstance(figure, float):
            hours[places[name], day] = np.nan_to_num(hours[places[name], day]) + figure
    return hours
