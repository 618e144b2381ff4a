"""Calendars that list only the days which differ from a resource's usual hours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from lotwise.data.tables import DAYS, EXCEPTIONS, Cell, Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.time.spans import working_days
from lotwise.reading.values.periods import parse_period

_FEWEST_DAYS = 4  # with hours, in a calendar that is taken to be complete


def with_calendars(tables: Tables) -> Tables:
    """Marks the lists of exceptions, and gives every resource the rows that are for all."""
    calendars, named = tables.of("capacity"), [*tables.of("resources"), *tables.of("routing")]
    resources = list(dict.fromkeys(name for table in named for name in table.column("resource") if name))
    sparse = [table for table in calendars if _is_sparse(table)]
    has_usual = len(sparse) < len(calendars) or any(any(table.column("capacity")) for table in tables.of("resources"))
    for table in calendars:
        marked = replace(table, holds=EXCEPTIONS) if has_usual and table in sparse else table
        tables = tables.with_table(table, _for_each(marked, resources))
    return tables


def _is_sparse(table: Table) -> bool:
    """Dates that are all one day of the week or month may as well stand for their whole week or month."""
    hours = [cell for cell in table.column("quantity") if isinstance(cell, float)]
    days = [parse_period(str(cell)) for cell in table.column("period")]
    if table.wide or not hours or any(day.unit != "day" for day in days) or table.per.get("quantity", "day") != "day":
        return False
    dates = [day.first_day or date.min for day in days]
    is_rhythm = {day.day for day in dates} == {1} or {day.weekday() for day in dates} == {0}
    is_rhythm |= len(set(dates)) > 1 and len({day.weekday() for day in dates}) == 1 and dates[0].weekday() < 5
    if table.holds != DAYS and (is_rhythm or max(hours) > 24):
        return False
    worked = {day for day, cell in zip(dates, table.column("quantity"), strict=True) if cell}
    return len(worked) < _FEWEST_DAYS or 2 * len(worked) < working_days(min(worked), max(worked) + timedelta(1))


def _for_each(table: Table, resources: Sequence[Cell]) -> Table:
    """A resource's own row for a period goes before the one for all."""
    names, periods = table.column("resource"), table.column("period")
    general = {
        name
        for name in set(names).difference(resources)
        if name == "*" or is_word(name, "any") or (name is None and table.holds == EXCEPTIONS)
    }
    if not general or not resources:
        return table
    own, column = set(zip(names, periods, strict=True)), table.columns.index("resource")
    copies = [
        (at, each)
        for at, name in enumerate(names)
        for each in (resources if name in general else [name])
        if name not in general or (each, periods[at]) not in own
    ]
    table = table.only([at for at, _ in copies])
    rows = [[*row[:column], name, *row[column + 1 :]] for row, (_, name) in zip(table.rows, copies, strict=True)]
    return replace(table, rows=rows)
