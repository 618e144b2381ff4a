"""Lead times, in whichever unit and in however many parts an ERP gives them."""

import operator
import re

from lotwise.data.findings import quoted, some
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import (
    DAYS,
    HOURS,
    WORDS,
    has_field,
    is_word,
    key,
    mentions,
    speaks_of,
    unit_in,
)
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import WORKING_DAYS
from lotwise.reading.values.units import unit_of

_DAYS, _WEEKS, _WORKING_DAYS = "lead_time_days", "lead_time_weeks", "lead_time_working_days"
_WITH_UNIT = re.compile(r"([0-9]+) ?([^\W\d].*)")


def holds_spans(body: Body, column: int) -> bool:
    """Whether a column of units is that of the lead time, and says days or weeks. A t is a tonne.

    Under our own headings it is the item's unit unless it spells the span out: a W is a watt.
    """
    texts = set(map(text_of, body.distinct(column))) - {""}
    shortest = 3 if (body.heading("lead_time"), body.heading("unit")) == ("lead_time", "unit") else 1
    return bool(texts) and all(
        len(text) >= shortest and _column_of(f"in {text}") and not unit_of(text) for text in texts
    )


def read_lead_times(listing: Listing) -> None:
    """Each item gets one lead time, in the column of its unit."""
    body = listing.body
    given = {
        name: _with_units(listing, name) for name in ("lead_time", _DAYS, _WEEKS, _WORKING_DAYS) if listing.has(name)
    }
    bought = [(_DAYS, cell) for cell in listing.numbers("purchase_days")] if listing.has("purchase_days") else []
    for row, how in enumerate(listing.columns.get("procurement", [None] * len(body.rows))):
        options = [each[row] for each in given.values()]
        options = (
            bought[row : row + 1] + options
            if is_word(how, "buy") or is_word(how, "subcontracted")
            else options + bought[row : row + 1]
        )
        if is_word(how, "make") and given:
            options = options[: len(given)]
        if options:
            column, cell = next((option for option in options if option[1]), options[0])
            listing.columns.setdefault(column, [None] * len(body.rows))[row] = cell
    for name in {_DAYS, _WEEKS, _WORKING_DAYS} & listing.columns.keys() - body.fields.keys():
        listing.sources[name] = next(iter(given), "purchase_days")


def _with_units(listing: Listing, name: str) -> list[tuple[str, Cell]]:
    """Each row's column and figure, by the cell's own unit, else the unit column's, else the heading's."""
    body = listing.body
    usual = name if name != "lead_time" else _column_of(body.heading(name)) or name
    in_days = NumberReader(body, body.fields[name], _DAYS, listing.conventions).read()
    found: list[tuple[str, Cell]] = []
    in_months = "month" * (name == "lead_time" and speaks_of(body.heading(name), WORDS["months"]))
    units = [unit or in_months for unit in body.texts("lead_time_unit")]
    for row, (raw, unit, cell) in enumerate(zip(body.cells(name), units, in_days, strict=True)):
        text = text_of(raw) if isinstance(raw, str) else ""
        own = _WITH_UNIT.fullmatch(text)
        if own and (column := _column_of(f"in {own[2]}")):
            found.append((column, float(own[1])))
        elif text[:1].isdigit() and text[-1:].isalpha():
            found.append((_DAYS, cell))
        elif not unit or not cell or key(unit).startswith("period"):
            found.append((usual, cell))
        elif column := _column_of(f"in {unit}"):
            found.append((column, cell))
        elif isinstance(cell, float) and (days := _days_in(unit)):
            found.append((_DAYS, cell * days))
        else:
            place = body.where(row, body.fields["lead_time_unit"])
            listing.findings.error(place, f"{quoted(unit)} is no unit of time. Enter days, working days or weeks.")
            found.append((usual, cell))
    return found


def _column_of(text: str) -> str | None:
    if speaks_of(text, WORDS["working_days"]):
        return _WORKING_DAYS
    days = unit_in(text, DAYS)
    return {1: _DAYS, 7: _WEEKS}[int(days)] if days else None


def _days_in(unit: str) -> float | None:
    if hours := unit_in(f"in {unit}", HOURS):
        return hours / 24
    return 30.0 if speaks_of(unit, WORDS["months"]) else None


def read_further_days(listing: Listing, field: str) -> None:
    """Booking in, inspection and the like come on top of the lead time, unless that is a total."""
    body = listing.body
    columns = [at for at in (*body.others(), body.fields.get(field)) if at is not None]
    parts = [at for at in sorted(columns) if has_field("items", body.headings[at], field)]
    is_total = any(
        mentions(body.heading(name), WORDS["in_all"]) for name in ("lead_time", _DAYS, _WEEKS, _WORKING_DAYS)
    )
    days: list[Cell] = [0.0] * len(body.rows)
    for column in parts:
        heading = body.headings[column]
        if is_total:
            body.roles[column] = "Not needed beside the total lead time"
            continue
        size = (
            {_WEEKS: 7, _WORKING_DAYS: 7 / WORKING_DAYS}.get(_column_of(heading) or "")
            or _days_in(heading.rpartition(" ")[2].strip("()"))
            or 1
        )
        days = combined(operator.add, days, NumberReader(body, column, field, listing.conventions).read(size))
    if any(days):
        listing.columns[field] = [cell or None for cell in days]
        listing.assume(f"{some([quoted(body.headings[at]) for at in parts])}: added to the lead time.")
