"""Working days: the days of the week, less holidays, from the plan's first day on."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from lotwise.data.findings import Findings, control, quoted, refusal
from lotwise.data.tables import EXCEPTIONS, Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.cells import numbers
from lotwise.reading.values.names import plain
from lotwise.reading.values.periods import WORKING_DAYS, index_of, label_of, parse_period
from solver.model.problem import Floats

ALL = ""  # in the place of a resource: the plant as a whole
_LONGEST_BREAK = 366  # days


@dataclass(frozen=True)
class Calendar:
    start: date = date.min
    weeks: dict[str, float] = field(default_factory=dict)  # the days a week, by resource
    holidays: dict[str, dict[date, float]] = field(default_factory=dict)  # by resource: how much of the day is worked

    def week(self, resource: str = ALL) -> float:
        return self.weeks.get(resource, WORKING_DAYS)

    def is_off(self, day: date, resource: str = ALL) -> bool:
        return self._listed(resource).get(day) == 0

    def days(self, first: date, end: date, resource: str = ALL) -> Floats:
        """How much of each day is worked, whether or not the plan has begun."""
        usual, listed = weekdays(first, end, self.week(resource)).tolist(), self._listed(resource)
        return np.array([listed.get(first + timedelta(at), share) for at, share in enumerate(usual)], float)

    def _listed(self, resource: str) -> Mapping[date, float]:
        own = self.holidays.get(resource)
        return ChainMap(own, self.holidays.get(ALL, {})) if own else self.holidays.get(ALL, {})

    def days_left(self, first: date, end: date, resource: str = ALL) -> float:
        return float(self.days(max(first, self.start), end, resource).sum())

    def shares(self, bounds: list[date], resource: str) -> Floats:
        """By period: the part of its usual working days that the plan has."""
        usual = np.array([weekdays(*span, self.week(resource)).sum() for span in pairwise(bounds)])
        return np.array([self.days_left(*span, resource) for span in pairwise(bounds)]) / np.where(usual > 0, usual, 1)

    def ends(self, first: date, end: date) -> tuple[date, date]:
        """A period's first and last working day, or else just its first and last day."""
        first = max(first, self.start) if self.start < end else first
        worked = np.flatnonzero(self.days(first, end)).tolist() or [0, (end - first).days - 1]
        return first + timedelta(worked[0]), first + timedelta(worked[-1])


def weekdays(first: date, end: date, a_week: float = WORKING_DAYS) -> Floats:
    """How much of each day is worked in a week of so many days from Monday on. A half day counts as such."""
    return np.clip(a_week - (np.arange(first.toordinal(), end.toordinal()) - 1) % 7, 0, 1)


def day_after(unit: str, first: date) -> date:
    """The day after a day, a week, a month or a quarter."""
    return parse_period(label_of(unit, index_of(unit, first) + 1)).first_day or date.max


def span_around(unit: str, day: date) -> tuple[date, date]:
    """The first day of its week, month or quarter, and the day after the last."""
    return parse_period(label_of(unit, index_of(unit, day))).first_day or date.min, day_after(unit, day)


def calendar_of(tables: Tables, start: date, end: date, findings: Findings) -> Calendar:
    """The plant works as many days a week as its busiest resource, and rests when they all do."""
    weeks = {
        plain(str(name)): min(days, 7.0)
        for table in tables.of("resources")
        for name, days in zip(table.column("resource"), table.column("days_per_week"), strict=True)
        if isinstance(days, float) and days > 0
    }
    holidays = {ALL: dict.fromkeys(_public_holidays(tables.country, range(start.year - 1, end.year + 2)), 0.0)}
    for table in tables.of("holidays"):
        worked = np.nan_to_num(numbers(table, "worked", findings))
        for row in np.flatnonzero(worked > 1).tolist():
            findings.error(
                table.where(row, "worked"), "This is a share of a day. Enter 0.5 for half, or 1 for all of it."
            )
        for row, name in enumerate(table.column("resource")):
            own = holidays.setdefault(ALL if is_for_all(name) else plain(str(name)), {})
            own |= dict.fromkeys(_days_off(table, row, findings), float(worked[row]))
    names = {
        name for kind in ("resources", "routing") for table in tables.of(kind) for name in table.column("resource")
    }
    resting: dict[object, set[object]] = {}
    for table in (table for table in tables.of("capacity") if table.holds == EXCEPTIONS):
        for name, day, hours in zip(*map(table.column, ("resource", "period", "quantity")), strict=True):
            if hours == 0:
                resting.setdefault(day, set()).add(name)
    closed = (parse_period(str(day)).first_day for day, whose in resting.items() if whose >= names - {None})
    holidays[ALL] |= dict.fromkeys(filter(None, closed), 0.0)
    return Calendar(start, weeks | {ALL: max(weeks.values(), default=WORKING_DAYS)}, holidays)


def is_for_all(name: object) -> bool:
    return name in (None, "*") or is_word(name, "any")


def _days_off(table: Table, row: int, findings: Findings) -> list[date]:
    ends = []
    for column in ("date", "until" if table.column("until")[row] else "date"):
        period = parse_period(str(cell := table.column(column)[row] or ""))
        if not period.first_day:
            message = f"{quoted(cell)} is no date." if cell else "The date is missing."
            findings.error(table.where(row, column), f"{message} Write it like 2027-12-24, with its year.")
            return []
        ends += [period.first_day, day_after(period.unit, period.first_day)]
    if not 0 < (count := (ends[-1] - ends[0]).days) <= _LONGEST_BREAK:
        fault = "ends before it begins" if count <= 0 else "lasts more than a year"
        findings.error(table.where(row, "until"), f"This break {fault}. Correct one of its dates.")
        return []
    return [ends[0] + timedelta(at) for at in range(count)]


def _public_holidays(country: str | None, years: range) -> set[date]:
    if not country:
        return set()
    import holidays  # takes a while, and few need it

    code, _, region = country.partition("-")
    try:
        return set(
            holidays.country_holidays(code.upper(), (region.upper() if len(region) < 4 else region) or None, years)
        )
    except NotImplementedError:
        remedy = f"Set {control('country')} to a code such as DE, or with its region DE-BY."
        raise refusal("", f"No public holidays are known for {quoted(country)}. {remedy}", "country") from None
