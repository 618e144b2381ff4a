"""Lead times that an ERP writes as a duration: two weeks as 336:00, or as 1209600 seconds."""

import re

from lotwise.reading.formats.grid import Raw
from lotwise.reading.rows.figures import figure
from lotwise.reading.tables.columns import Listing

_HOUR, _DAY = 3600, 86400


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
