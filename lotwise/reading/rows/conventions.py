"""Decimal marks and the order of day and month: told by the planner, shown by the files, or asked for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from lotwise.data.findings import Findings, control, quoted
from lotwise.data.settings import Settings
from lotwise.data.vocabulary import is_word
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.figures import number_columns
from lotwise.reading.values.names import text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import two_way_date


class Conventions:
    def __init__(self, bodies: list[Body], settings: Settings, findings: Findings) -> None:
        self.bodies, self.settings, self.findings = bodies, settings, findings
        self._decimals: dict[Body, str] = {}
        self._orders: dict[Body, str] = {}
        self._marks, self._shown = cache(_marks_shown), cache(_orders_shown)

    def decimal(self, body: Body, text: str, row: int, column: int) -> str:
        """The decimal mark for `text`, which reads differently with each."""
        if body not in self._decimals:
            self._decimals[body] = self.settings.decimal or self._find_decimal(body, text, body.where(row, column))
        return self._decimals[body]

    def date_order(self, body: Body, text: str, place: str) -> str:
        """The order for `text`, which is a date either way."""
        if body not in self._orders:
            self._orders[body] = self.settings.date_order or self._find_order(body, text, place)
        return self._orders[body]

    def settled_decimal(self, body: Body) -> str:
        """The mark that a table has been read with, or else the one that it shows."""
        marks = [self._decimals.get(body), self.settings.decimal]
        return next(filter(None, marks), None) or min(self._marks(body), default="point")

    def likely_order(self, body: Body, text: str, place: str) -> str:
        """The same for dates that the plan can do without, so that doubt is a warning."""
        if body in self._orders or self.settings.date_order or re.search(r"\d\.\s?\d", text):
            return self.date_order(body, text, place)
        for circle in (*self._circles(body), self.bodies):
            if len(shown := {order for other in circle for order in self._shown(other)}) == 1:
                return shown.pop()
        remedy = f"If that is wrong, set {control('date_order', 'mdy')}."
        self.findings.warn(body.place, f"Dates that can be read both ways are read with the day first. {remedy}")
        return "dmy"

    def _circles(self, body: Body) -> Iterator[list[Body]]:
        """Ever wider sets of tables that are likely to come from the same system."""
        sheet = body.layout.sheet
        yield [body]
        yield [other for other in self.bodies if other.layout.sheet.file == sheet.file]
        if sheet.grid.separator:
            yield [other for other in self.bodies if other.layout.sheet.grid.separator == sheet.grid.separator]

    def _find_decimal(self, body: Body, text: str, place: str) -> str:
        number = parse_number(text)
        assert number
        shown = next(
            (marks for circle in self._circles(body) if (marks := set().union(*map(self._marks, circle)))), None
        )
        if shown and len(shown) == 1:
            return str(shown.pop())
        separator = body.layout.sheet.grid.separator
        if separator == "," and "," not in text and not shown:
            return "point"
        likely = None if shown else "point" if separator == "," else _likely_decimal(body, text)
        elsewhere = set().union(*map(self._marks, self.bodies))
        likely = likely or (elsewhere.pop() if len(elsewhere) == 1 else None)
        if likely:
            value = f"{number.value(likely):.10g}"
            self.findings.warn(place, f"{quoted(text)} is read as {value}. If that is wrong, set {control('decimal')}.")
            return likely
        both = f"{number.point:.10g} (decimal point) or {number.comma:.10g} (decimal comma)"
        self.findings.error(
            place, f"{quoted(text)} could be {both}. Set {control('decimal', 'point|comma')}.", "decimal"
        )
        return "point"

    def _find_order(self, body: Body, text: str, place: str) -> str:
        shown: set[str] = set()
        for circle in (*self._circles(body), self.bodies):
            shown = shown or {order for other in circle for order in self._shown(other)}
        if len(shown) == 1:
            return shown.pop()
        if not shown and re.search(r"\d\.\s?\d", text):
            return "dmy"  # where dates have points, the day comes first
        days = [
            f"{day.day} {day:%B} {day.year}" for each in two_way_date(text) or () if each and (day := each.first_day)
        ]
        why = "Other dates here are written both ways" if shown else "No other date shows which"
        remedy = f"{why}. Set {control('date_order', 'dmy|mdy')}."
        self.findings.error(place, f"{quoted(text)} could be {' or '.join(days)}. {remedy}", "date_order")
        return "dmy"


def _figures(body: Body) -> set[str]:
    columns = number_columns(body)
    return {cell for row in body.rows for column in columns if isinstance(cell := row[column], str)}


def _marks_shown(body: Body) -> set[str]:
    numbers = [number for text in _figures(body) if (number := parse_number(text))]
    return {"comma" if number.point is None else "point" for number in numbers if None in number[:2]}


def _likely_decimal(body: Body, text: str) -> str | None:
    if any(is_word(heading, "german") for heading in body.headings):
        return "comma"
    if re.search(r"[$£]", text):
        return "point"
    # Beside a plain 300, 1.200 is twelve hundred: no format writes one number with idle decimals and the other without.
    cells = {text_of(row[column]) for row in body.rows for column in number_columns(body)}
    idle = next((found[1] for cell in sorted(cells) if (found := re.search(r"\d([.,])\d\d0(?!\d)", cell))), None)
    if idle and any(re.fullmatch(r"\D*[1-9]\d{0,2}\D*", cell) for cell in cells):
        return "point" if idle == "," else "comma"
    return None


def _orders_shown(body: Body) -> set[str]:
    cells = set(chain.from_iterable(body.rows))
    texts = [cell for cell in cells if isinstance(cell, str) and 5 < len(cell) < 30 and cell[0].isdigit()]
    readings = [both for text in (*texts, *body.headings) if (both := two_way_date(text))]
    return {
        "dmy" if day_first else "mdy" for day_first, month_first in readings if bool(day_first) != bool(month_first)
    }
