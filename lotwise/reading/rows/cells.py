"""Columns of raw cells as names, numbers and unambiguous period labels."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial

from lotwise.data.declarations import DECLARED, NAME_COLUMNS
from lotwise.data.findings import Findings, quoted
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import DAYS, HOURS, is_word
from lotwise.reading.formats.grid import Hours, Percent, Raw, serial_date
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.values.names import is_literal, literal, plain, protected, text_of, texts_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import (
    day_without_year,
    parse_period,
    two_way_date,
    unit_named,
    with_year,
    year_and_number,
)

_EXCEL_DAYS = range(30_000, 200_000)


def read_names(body: Body, field: str, findings: Findings) -> list[Cell]:
    cells = body.cells(field)
    for row, cell in enumerate(cells if field in NAME_COLUMNS and date in set(map(type, cells)) else []):
        if isinstance(cell, date):
            remedy = "Excel may have turned a name into a date. Format the column as text and enter it again."
            findings.error(body.where(row, body.fields[field]), f"{quoted(text_of(cell))} is a date. {remedy}")
    texts = texts_of(cells)
    names = {text: _unquoted(text) if text.startswith('="') else text or None for text in set(texts)}
    return list(map(names.__getitem__, texts))


def _unquoted(text: str) -> Cell:
    return (protected(plain(text)) if plain(text) else None) if is_literal(text) else text


class NumberReader:
    """Reads one column. What is no number stays text, for `build_problem` to report and the planner to correct."""

    def __init__(self, body: Body, column: int, field: str, conventions: Conventions) -> None:
        self.body, self.column, self.field, self.conventions = body, column, field, conventions
        kind = DECLARED[body.layout.kind][field].kind
        body.roles.setdefault(column, DECLARED[body.layout.kind][field].title)
        self.is_time, self.is_percent = kind == "hours", kind == "percent"

    def read(self, scales: list[float] | float = 1.0) -> list[Cell]:
        """`scales` converts figures that name no unit of their own."""
        each = scales if isinstance(scales, list) else [scales] * len(self.body.rows)
        cells = [row[self.column] for row in self.body.rows]
        known: dict[tuple[str, float], Cell] = {}
        values: list[Cell] = []
        for row, (cell, scale) in enumerate(zip(cells, each, strict=True)):
            if cell is None or (type(cell) is float and scale == 1):
                values.append(cell)
            elif isinstance(cell, str):
                if (cell, scale) not in known:
                    known[cell, scale] = self._of_text(cell, scale, row)
                values.append(known[cell, scale])
            else:
                values.append(self._of_value(cell, scale))
        return values

    def _of_value(self, cell: Raw, scale: float) -> Cell:
        if isinstance(cell, Percent):
            return round(cell * 100, 12) if self.is_percent else f"{cell * 100:g}%" if cell else 0.0
        if isinstance(cell, Hours):
            return float(cell) if self.is_time else f"{cell:g} hours"
        return cell * scale if isinstance(cell, float) else text_of(cell)

    def _of_text(self, cell: str, scale: float, row: int) -> Cell:
        decimal = partial(self.conventions.decimal, self.body, text_of(cell), row, self.column)
        return figure_of(cell, self.body.layout.kind, self.field, decimal, scale)


def figure_of(cell: str, kind: str, field: str, decimal: Callable[[], str | None], scale: float = 1.0) -> Cell:
    """A text in a column of numbers, from a file or typed in. `decimal` is asked only where the mark matters."""
    text, number, holds = text_of(cell), parse_number(cell), DECLARED[kind][field].kind
    is_limit = field == "max_overtime" or kind == "overtime"
    if not plain(text) or (is_limit and (is_word(text, "unlimited") or text == "∞")):
        return None
    mark = decimal() if number and number.is_ambiguous else "point"
    if number is None or mark is None:
        return text
    if number.unit == "-":
        return None if field in ("backlog_cost", "base_quantity") else 0.0
    value = number.value(mark)
    if not number.unit or (number.unit == "%" and holds == "percent"):
        return value * scale
    if holds == "hours" and number.unit in HOURS:
        return value * HOURS[number.unit]
    if (
        field in ("lead_time_days", "purchase_days", "lead_time_working_days", "further_days", "hold_days")
        and number.unit in DAYS
    ):
        return value * DAYS[number.unit]
    return text


def read_periods(body: Body, conventions: Conventions, field: str = "period") -> list[str]:
    """A wide table's period headings or a list's period column, each in a spelling that needs no context."""
    if body.periods:
        texts, heading = [body.headings[column] for column in body.periods], body.heading(body.layout.name_field)
    else:
        texts, heading = body.texts(field), body.heading(field)
        texts = with_year(texts, body.texts("year"), heading) if "year" in body.fields else texts

    first = dict(zip(reversed(texts), range(len(texts) - 1, -1, -1), strict=True))

    def place_of(text: str) -> str:
        at = first[text]
        return body.where(None, body.periods[at]) if body.periods else body.where(at, body.fields[field])

    order_of = conventions.date_order if field == "period" else conventions.likely_order
    distinct = list(dict.fromkeys(texts))
    spell = _speller(distinct, unit_named(heading), conventions.settings.bucket, bool(body.periods))
    spelled = {}
    for text in distinct:
        readings = [period.first_day for period in two_way_date(text) or () if period]
        if len(set(readings)) == 2 and order_of(body, text, place_of(text)) == "mdy":
            readings.reverse()
        elif len(readings) == 1 and (order := conventions.settings.date_order):
            readings *= bool((two_way_date(text) or ())[order == "mdy"])  # a date against the stated order is no date
        spelled[text] = str(readings[0]) if readings else spell(text)
    return [spelled[text] for text in texts]


def read_dates(body: Body, conventions: Conventions, field: str) -> list[Cell]:
    """A column that need not be filled. ERPs write "no date" as zeros, or as a day centuries ago."""
    texts = read_periods(body, conventions, field)
    return [
        None if not text.strip("0.-/: ") or re.match(r"(0|1[0-8]|190[01])[0-9]*-[0-9]{2}-", text) else text
        for text in texts
    ]


def _speller(texts: list[str], unit: str | None, bucket: str | None, wide: bool) -> Callable[[str], str]:
    """What single labels leave open, the whole column settles: 05/2027 beside 14/2027 is a week."""
    pairs = {text: pair for text in texts if (pair := year_and_number(_with_zero(text)))}
    compact = all(text.isdecimal() for text in pairs)
    are_weeks = unit == "week" or (
        unit is None and (any(n > 12 for _, n in pairs.values()) or compact and bucket == "week")
    )
    months = [found for text in texts if (found := day_without_year(text))]
    are_days = any(
        one[0] == other[0] and abs(one[1] - other[1]) > 1 for one, other in zip(months, months[1:], strict=False)
    )
    are_days |= wide and len(months) > 2 and len({month for month, _ in months[:3]}) < 3

    def spell(text: str) -> str:
        if text in pairs and (are_weeks or _with_zero(text) != text):
            return f"{pairs[text][0]}-{'W' * are_weeks}{pairs[text][1]:02}"
        if (period := parse_period(text)).unit == "day":
            return str(period.first_day)
        if are_days and day_without_year(text):
            return literal(text) if wide else f"{text} (no year)?"
        if unit == "week" and re.search(r"(?i)(?<![a-z])s ?[0-9]", text):  # semaine, semana, settimana
            return re.sub("[Ss]", "W", text)
        if number := re.fullmatch(r"([0-9]{1,6})(?:[.,][0-9]+)?", text):
            if int(number[1]) in _EXCEL_DAYS:
                return str(serial_date(int(number[1])))
            if unit in ("week", "month") and re.fullmatch(r"[0-9]{1,3}(?:[.,]0+)?", text):
                return f"{unit[0].upper()}{int(number[1])}"
        return text.upper() if re.fullmatch(r"[0-9]{4}-[wq][0-9]+", text) else text

    return spell


def _with_zero(text: str) -> str:
    """Excel reads SAP's 01.2030 as the number 1.203."""
    return f"{text}0" if re.fullmatch(r"[0-9]{1,2}\.20[0-9]", text) else text
