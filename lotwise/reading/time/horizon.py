"""The planning periods, and the period in which each dated entry falls."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np

from lotwise.data.findings import Findings, control, quoted
from lotwise.data.tables import FORECAST, Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.time.calendar import Calendar
from lotwise.reading.values.names import cell_fault, plain
from lotwise.reading.values.periods import CALENDAR_UNITS, LABEL, Period, index_of, label_of, parse_period
from lotwise.reading.values.years import lacks_year, settled_units, with_years
from solver.model.problem import Bools, Floats, Ints

PAST, FAULTY = -1, -2
DAYS_IN = {"day": 1, "week": 7, "month": 30, "quarter": 91}
_SPELLINGS = "Write it like 2027-01-31, 2027-W05 or Jan 2027, or as in the demand table."


@dataclass(eq=False)
class Dated:
    """A table's periods: its headings if it is wide, else the distinct texts in its period column."""

    table: Table
    texts: list[str]
    periods: list[Period]
    column: str = "period"

    @classmethod
    def of(cls, table: Table, column: str = "period") -> Dated:
        texts = table.columns[1:] if table.wide else [str(text) for text in dict.fromkeys(table.column(column)) if text]
        return cls(table, texts, settled_units([parse_period(text) for text in texts], table.wide), column)

    @property
    def is_forecast(self) -> bool:
        return self.table.holds == FORECAST and not self.table.has("measure")

    @cached_property
    def units(self) -> list[str]:
        """What each period stands for: a forecast's dates at even steps are weeks or months."""
        step = self.rhythm() if self.is_forecast or self.table.wide else None
        return [step if step and period.unit == "day" else period.unit for period in self.periods]

    def rhythm(self) -> str | None:
        """Week or month, where the dates keep to one weekday or one day of the month."""
        days = sorted({period.first_day for period in self.periods if period.unit == "day" and period.first_day})
        if len(days) < 2:
            return None
        if len({(day.year, day.month) for day in days}) == len(days) and (
            len({day.day for day in days}) == 1
            or all(day.day >= 28 for day in days)
            or (len(days) > 2 and all(day.day <= 4 for day in days))
        ):
            return "month"
        weekdays = [day.weekday() for day in days]
        is_overdue = len(days) > 3 and weekdays[0] != weekdays[1]  # one such date ahead of the rest breaks no rhythm
        return "week" if len(set(weekdays[is_overdue:])) == 1 else None

    def where(self, at: int) -> str:
        if self.table.wide:
            return self.table.where(None, at + 1)
        return self.table.where(self.table.column(self.column).index(self.texts[at]), self.column)


@dataclass(eq=False)
class Horizon:
    labels: list[str]
    unit: str  # a calendar unit, "number", or "label" where the periods are simply listed
    first: int = 0  # the first period's index in its unit
    days: int | None = None  # a period's length, where it is known
    has_years: bool = True  # False where the years are made up, only to order weeks or months
    starts: list[date] = field(default_factory=list)  # of listed periods that are all dated, and the day after them
    outside: dict[str, int] = field(default_factory=dict)  # listed periods that the planner's settings cut off
    calendar: Calendar = field(default_factory=Calendar)
    is_timed: bool = False  # whether the plan gets a timetable

    def slots(self, dated: Dated, findings: Findings) -> list[int | None]:
        """Each period's position: PAST before the first, len(labels) or more after the last, None if it is faulty."""
        named = {label.casefold(): at for at, label in enumerate(self.labels)} | self.outside
        named |= {label: at for at, label in enumerate(self.labels)}
        if dated.table.wide and [plain(text) for text in dated.texts] == self.labels:
            return list(range(len(self.labels)))
        slots: list[int | None] = []
        for at, (text, period) in enumerate(
            zip(dated.texts, self.with_years(dated.periods, dated.table.wide), strict=True)
        ):
            slot: int | str | None = None
            if self.unit not in CALENDAR_UNITS or period.first_day is None:
                slot = named.get(plain(text), named.get(plain(text).casefold()))
            if slot is None and is_word(text, "later"):
                slot = len(self.labels)
            if slot is None:
                slot = self._slot(period, lacks_year(parse_period(text)))
            if isinstance(slot, str):
                findings.error(
                    dated.where(at),
                    cell_fault(text) or f"{quoted(plain(text))} {slot}",
                    stands_alone=period == LABEL and self.unit != "label",
                )
            slots.append(None if isinstance(slot, str) else max(PAST, slot))
        return slots

    def row_slots(self, dated: Dated, findings: Findings) -> Ints:
        """The same for each row of a list, with FAULTY where there is none."""
        by_text: dict[object, int | None] = dict(zip(dated.texts, self.slots(dated, findings), strict=True))
        known = {text: slot for text, slot in by_text.items() if slot is not None}
        return np.array([known.get(text, FAULTY) for text in dated.table.column(dated.column)], np.int64)

    def row_days(self, dated: Dated) -> Floats:
        """For each row of a list, the first day of its period, counted from the horizon's, or else nan."""
        bounds, slots = self.bounds(), self.slots(dated, Findings())
        days: dict[object, float] = {}
        for text, period, slot in zip(dated.texts, self.with_years(dated.periods, False), slots, strict=True):
            first = period.first_day or (bounds[slot] if slot is not None and 0 <= slot < len(bounds) else None)
            days[text] = (first - bounds[0]).days if first else np.nan
        return np.array([days.get(text, np.nan) for text in dated.table.column(dated.column)], float)

    def is_day(self, dated: Dated) -> Bools:
        """The rows of a list that name a single day."""
        named = {text for text, period in zip(dated.texts, dated.periods, strict=True) if period.unit == "day"}
        return np.array([text in named for text in dated.table.column(dated.column)], bool)

    def within(self, slots: Ints, days: Floats) -> Floats:
        """The days counted from the start of these periods. One that is past or lies outside them is 0."""
        firsts = np.array([day.toordinal() for day in (*self.bounds(), self.calendar.start)])
        firsts, today = firsts[:-1] - firsts[0], firsts[-1] - firsts[0]
        is_inside = (slots < len(self.labels)) & (days > today)
        return np.where(is_inside, days - firsts[slots.clip(0, len(self.labels))], 0).clip(0)

    def bounds(self) -> list[date]:
        """Each period's first day and the day after the last period; none where the periods have no dates."""
        if self.unit not in CALENDAR_UNITS or not self.has_years:
            return self.starts
        days = [parse_period(label_of(self.unit, self.first + at)).first_day for at in range(len(self.labels) + 1)]
        return [day for day in days if day] if all(days) else []

    def working_ends(self) -> list[tuple[date, date]]:
        """Each period's first and last working day; none where the periods have no dates."""
        return [self.calendar.ends(*span) for span in pairwise(self.bounds())]

    def slot_of(self, text: str) -> int | None:
        """One period's position, which may be negative."""
        if text in self.labels:
            return self.labels.index(text)
        period = parse_period(text)
        slot = self._slot(self.with_years([period], False)[0], lacks_year(period))
        return None if isinstance(slot, str) else slot

    def with_years(self, periods: list[Period], wide: bool) -> list[Period]:
        """Weeks and months without a year lie in the horizon if they can, and else as near to it as they can."""
        if self.unit not in CALENDAR_UNITS:
            return periods
        year = int(label_of(self.unit, self.first).partition("-")[0])
        years = range(year - 2, year + 3)

        def misfit(days: list[date]) -> tuple[int, int]:
            places = [index_of(self.unit, day) - self.first for day in days] or [0]
            inside = sum(0 <= place < len(self.labels) for place in places)
            return -inside, abs(places[0]) if inside else min(max(-place, place - len(self.labels)) for place in places)

        if wide:
            return with_years(periods, True, years, misfit)
        return [with_years([period], True, years, misfit)[0] for period in periods]

    def _slot(self, period: Period, is_yearless: bool) -> int | str:
        """A position, or the rest of a sentence that says why there is none."""
        span = f"The periods run from {quoted(self.labels[0])} to {quoted(self.labels[-1])}."
        if period.unit == "past":
            return PAST
        if self.unit == "number" and (period.unit == "number" or is_yearless):
            return period.number - self.first
        if period.unit == "number":
            return self._numbered(period.number, span)
        if self.starts and period.first_day:
            return bisect_right(self.starts, period.first_day) - 1
        if self.unit not in CALENDAR_UNITS or period.first_day is None:
            return f"is not a period of this plan. {span} {_SPELLINGS}"
        if CALENDAR_UNITS.index(period.unit) > CALENDAR_UNITS.index(self.unit):
            remedy = f"Give dates, or set {control('bucket', 'week|month')}."
            return f"is a {period.unit} and cannot be split into {self.unit}s. {remedy}"
        if period.unit != self.unit and (is_yearless and not self.has_years):
            return f"names no year, so its {self.unit} is unknown. Add the year, or set {control('horizon_start')}."
        return index_of(self.unit, period.first_day) - self.first

    def _numbered(self, number: int, span: str) -> int | str:
        """A bare number among weeks or months is a position, or the number of a week or month."""
        own = [parse_period(label).number for label in self.labels] if self.unit in ("week", "month") else []
        if number in own and number <= len(self.labels) and own.index(number) != number - 1:
            return f"could be {self.unit} {number} or period number {number}. Write the period's name. {span}"
        if number not in own and number > len(self.labels) and not (own and own[0] == 1):
            return f"is not a period of this plan. {span} {_SPELLINGS}"
        return own.index(number) if number in own else number - 1


def unique_labels(labels: list[str]) -> list[str]:
    """W1 a year later becomes W1 (2)."""
    seen: Counter[str] = Counter()
    result = []
    for label in labels:
        seen[label] += 1
        result.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return result


def natural_order(labels: list[str]) -> list[str] | None:
    """Shift 2 before Shift 10, where the labels differ in nothing but one number."""
    parts = [re.fullmatch(r"(\D*)([0-9]{1,9})(\D*)", label) for label in labels]
    if len({part and (part[1], part[3]) for part in parts}) != 1 or not parts[0]:
        return labels if len(labels) == 1 else None
    return [part[0] for part in sorted(filter(None, parts), key=lambda part: int(part[2]))]
