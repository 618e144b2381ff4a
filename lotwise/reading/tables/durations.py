"""Lead times and shelf lives that an ERP writes as a duration: two weeks as 336:00, 1209600 seconds or 2W."""

import re

from lotwise.data.vocabulary import DAYS, HOURS, WORDS, speaks_of, unit_in
from lotwise.reading.formats.grid import Raw
from lotwise.reading.rows.figures import figure
from lotwise.reading.tables.columns import Listing
from lotwise.reading.values.names import text_of

_HOUR, _DAY = 3600, 86400
_CODES = {"m": 30, "y": 365, "j": 365}


def durations_in_days(listing: Listing) -> None:
    """Rewrites the cells of columns that should hold days. No lead time is 3,600 days, so such figures are seconds."""
    body = listing.body
    for name in filter(listing.has, ("lead_time_days", "purchase_days")):
        column = body.fields[name]
        seconds = {cell: _seconds(cell) for cell in body.distinct(column) - {None}}
        if any(seconds.values()) and None not in seconds.values():
            for row in body.rows:
                row[column] = None if (found := seconds.get(row[column])) is None else found / _DAY
            listing.assume(f"{listing.heading(name)} holds hours or seconds, which are converted to days.")


def _seconds(cell: Raw) -> float | None:
    if clock := re.fullmatch(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?", str(cell)):
        return int(clock[1]) * _HOUR + int(clock[2]) * 60 + int(clock[3] or 0)
    is_whole = re.fullmatch(r"[0-9]+(\.0)?", str(cell))
    return figure(cell) if is_whole and figure(cell) % _HOUR == 0 else None


def read_shelf_lives(listing: Listing) -> None:
    """In days where a cell, a column of units or the heading names a unit, and else in periods."""
    body = listing.body
    for name in filter(listing.has, ("shelf_life", "shelf_life_days")):
        usual = _days_in(body.heading(name)) or (1 if name == "shelf_life_days" else None)
        cells = zip(body.cells(name), listing.numbers(name), body.texts("shelf_life_unit"), strict=True)
        for row, (raw, cell, unit) in enumerate(cells):
            if own := re.fullmatch(r"([0-9]+) ?([^\W\d]+)\.?", text_of(raw)):
                cell, unit = (float(own[1]), own[2]) if _days_in(f"in {own[2]}") else (cell, unit)
            days = _days_in(f"in {unit}") or usual
            column = "shelf_life_days" if days else "shelf_life"
            if cell is not None and text_of(raw).strip("-–"):
                value = cell * days if days and isinstance(cell, float) else cell
                listing.columns.setdefault(column, [None] * len(body.rows))[row] = value
                listing.sources.setdefault(column, name)


def _days_in(text: str) -> float | None:
    if speaks_of(text, WORDS["working_days"]):
        return 7 / 5
    if speaks_of(text, WORDS["months"]) or speaks_of(text, WORDS["years"]):
        return 30 if speaks_of(text, WORDS["months"]) else 365
    hours = unit_in(text, HOURS)
    return unit_in(text, DAYS) or (hours and hours / 24) or _CODES.get(text.casefold().removeprefix("in "))
