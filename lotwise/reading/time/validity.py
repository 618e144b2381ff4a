"""Dates in master data: which rows hold when, and how long stock keeps."""

from __future__ import annotations

import dataclasses
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from lotwise.data.clock import today
from lotwise.data.declarations import TIMED
from lotwise.data.findings import Findings, InputError, in_all, quoted, some
from lotwise.data.tables import BY_PERIOD, Cell, Table, Tables
from lotwise.reading.time.calendar import day_after
from lotwise.reading.time.horizon import Dated
from lotwise.reading.time.timeline import horizon_of
from lotwise.reading.values.names import plain
from lotwise.reading.values.periods import parse_period

FIRST, LAST = "first period", "last period"  # the columns that say in which periods a row holds


class Days(NamedTuple):
    labels: dict[str, int]
    first: list[date]  # each period's first working day, or today where periods have no dates
    last: list[date]


def plan_days(tables: Tables, findings: Findings) -> Days:
    dated = [Dated.of(table) for table in tables.parts if table.kind in TIMED - {"current"} and table.rows]
    try:
        horizon = horizon_of(tables, dated, Findings()) if any(each.table.kind == "demand" for each in dated) else None
    except InputError:  # the same is raised again when the problem is built
        horizon = None
    labels = {label: at for at, label in enumerate(horizon.labels if horizon else [""])}
    if not (ends := horizon and horizon.working_ends()):
        ends = [(date.fromisoformat(tables.read_on) if tables.read_on else today(),) * 2] * len(labels)
        if any(
            _is_date(cell)
            for table in tables.parts
            for name in ("valid_from", "valid_to", "expiry")
            for cell in set(table.column(name))
        ):
            findings.assume("", "The periods have no dates, so validity and expiry are judged as of today.")
    return Days(labels, [first for first, _ in ends], [last for _, last in ends])


def usable_stock(table: Table, days: Callable[[], Days], findings: Findings) -> Table:
    """With the last period of each row that expires inside the horizon."""
    if not table.has("expiry"):
        return table
    labels, _, ends = days()
    by_date = (bisect_right(ends, day) - 1 if day else None for day in _dates(table, "expiry", labels, findings))
    lasts: list[Cell] = [
        labels.get(plain(str(cell))) if last is None else last if last < len(ends) - 1 or last < 0 else None
        for cell, last in zip(table.column("expiry"), by_date, strict=True)
    ]
    gone = [at for at, last in enumerate(lasts) if last == -1]
    return _with_columns(table, {LAST: lasts}).leaving_out(gone, f"expired before {ends[0]}")


def with_periods(table: Table, days: Callable[[], Days], findings: Findings) -> Table:
    """A BOM with each line's first and last period. A lot uses those that are valid on its first working day."""
    if not (table.has("valid_from") or table.has("valid_to")):
        return one_version(table, "parent", findings)
    labels, firsts, _ = days()
    table = _with_columns(table, {FIRST: list(range(len(table.rows)))})
    begins, ends = (set(filter(None, _dates(table, name, labels, findings))) for name in ("valid_from", "valid_to"))
    changes = sorted(begins | ends | {day + timedelta(1) for day in ends if day < firsts[-1]})
    valid: dict[int, list[int]] = {}
    for _, alike in groupby(range(len(firsts)), lambda period: bisect_right(changes, firsts[period])):
        periods = list(alike)
        chosen = one_version(_valid_on(table, "parent", firsts[periods[0]], labels), "parent", findings)
        for row in chosen.column(FIRST):
            valid.setdefault(int(row or 0), []).extend(periods)
    froms, tos = (
        [labels.get(plain(str(cell)), usual) if _is_label(table, cell) else usual for cell in table.column(name)]
        for name, usual in (("valid_from", 0), ("valid_to", len(labels)))
    )
    lines = []
    for row, periods in sorted(valid.items()):
        periods = [at for at in periods if froms[row] <= at <= tos[row]]
        for _, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0]):
            inside = [period for _, period in run]
            lines.append((row, inside[0], inside[-1]))
    gone = sorted(set(range(len(table.rows))) - {row for row, _, _ in lines})
    told = table.leaving_out(
        gone, f"not valid from {firsts[0]} to {firsts[-1]}" if firsts[0] < firsts[-1] else f"not valid on {firsts[0]}"
    ).left_out
    kept = dataclasses.replace(table.only([row for row, _, _ in lines]), left_out=told)
    return _with_columns(
        kept,
        {FIRST: [line[1] for line in lines], LAST: [None if last == len(labels) - 1 else last for _, _, last in lines]},
    )


def valid_at_start(table: Table, owner: str, days: Callable[[], Days], findings: Findings) -> Table:
    """The rows of the plan's first working day hold throughout."""
    if not (table.has("valid_from") or table.has("valid_to")):
        return table
    labels, firsts, lasts = days()
    turns = zip(
        table.column(owner),
        *(_dates(table, name, labels, findings) for name in ("valid_from", "valid_to")),
        strict=True,
    )
    if changing := [str(name) for name, *ends in turns if any(day and firsts[0] < day < lasts[-1] for day in ends)]:
        message = "Rows begin or end inside the horizon, but those of its first day hold throughout"
        findings.warn(table.place, f"{message}: {some([*dict.fromkeys(changing)])}.")
    return _valid_on(table, owner, firsts[0], labels)


def _valid_on(table: Table, owner: str, day: date, labels: dict[str, int]) -> Table:
    """An owner with no row yet gets its earliest."""
    owners = table.column(owner)
    starts = [each or date.min for each in _dates(table, "valid_from", labels, Findings())]
    ends = [each or date.max for each in _dates(table, "valid_to", labels, Findings())]
    as_of: dict[Cell, date] = {}
    for name, start, last in zip(owners, starts, ends, strict=True):
        if last >= day:
            as_of[name] = min(as_of.get(name, date.max), max(start, day))
    days = [as_of.get(name, day) for name in owners]
    begun = {name for name, start, own in zip(owners, starts, days, strict=True) if start == own}
    gone = [] if table.has("valid_to") or table.kind != "bom" else _replaced(table, starts, days)
    for at, (name, start, last, own) in enumerate(zip(owners, starts, ends, days, strict=True)):
        if start > own or last < own or (last == own > start and name in begun):
            gone.append(at)
    return table.leaving_out(gone, f"not valid on {day}")


def _replaced(table: Table, starts: list[date], days: list[date]) -> list[int]:
    """With no end dates, a BOM line ends where the same line begins anew."""
    lines = list(zip(*map(table.column, ("parent", "component", "version", "plant")), strict=True))
    begun = sorted((at for at, start in enumerate(starts) if start <= days[at]), key=starts.__getitem__)
    latest = {lines[at]: starts[at] for at in begun}
    return [at for at in begun if starts[at] < latest[lines[at]]]


def one_version(table: Table, owner_column: str, findings: Findings) -> Table:
    """Of an owner's listings for several plants or versions, the one that began last, or else the first."""
    if not (table.has("version") or table.has("plant")):
        return table
    owners = table.column(owner_column)
    versions = list(zip(table.column("plant"), table.column("version"), strict=True))
    listings = list(dict.fromkeys(zip(owners, versions, strict=True)))
    began = dict(zip(zip(owners, versions, strict=True), _dates(table, "valid_from", {}, Findings()), strict=True))
    chosen = dict(sorted(listings, key=lambda listing: began[listing] or date.min, reverse=True)[::-1])
    by_plant = Counter((owner, plant) for owner, (plant, _) in listings)
    if several := list(dict.fromkeys(str(owner) for (owner, _), count in by_plant.items() if count > 1)):
        which = "latest" if table.has("valid_from") else "first"
        what = "BOMs" if table.kind == "bom" else "routings"
        findings.warn(table.place, f"Only the {which} of several alternative {what} is used for {some(several)}.")
    others = [at for at, owner in enumerate(owners) if versions[at] != chosen[owner]]
    return table.leaving_out(others, "of a further version or plant")


def _dates(table: Table, column: str, labels: dict[str, int], findings: Findings) -> list[date | None]:
    """None for an empty cell, and for one that names a period of the plan. A week or month ends with its last day."""
    cells, days = table.column(column), dict[Cell, date | None]()
    for cell in set(cells):
        period, is_label = parse_period(str(cell or "")), plain(str(cell)) in labels and _is_label(table, cell)
        days[cell] = day = None if is_label else period.first_day
        if day and column != "valid_from" and period.unit != "day":
            days[cell] = day_after(period.unit, day) - timedelta(1)
    if odd := [at for at, cell in enumerate(cells) if cell and not days[cell] and plain(str(cell)) not in labels]:
        message = f"{quoted(cells[odd[0]])} is no date, so its row counts{in_all(len(odd), 'cell')}."
        findings.warn(table.where(odd[0], column), f"{message} Write it like 2027-01-31.")
    return [days[cell] for cell in cells]


def _is_date(cell: Cell) -> bool:
    return parse_period(str(cell or "")).unit == "day"


def _is_label(table: Table, cell: Cell) -> bool:
    """Whether it may be taken for a period's name. A date may only in our own tables."""
    return table.holds == BY_PERIOD or not _is_date(cell)


def _with_columns(table: Table, columns: dict[str, list[Cell]]) -> Table:
    """As tags, so that they follow their rows."""
    return dataclasses.replace(table, tags=table.tags | columns)
