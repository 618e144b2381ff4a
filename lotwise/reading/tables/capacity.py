"""Resources and capacity lists: hours from shifts, and the length of time that they are for."""

import dataclasses
import operator

from lotwise.data.findings import quoted, some
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import HOURS, WORDS, is_word, span_in, speaks_of, unit_in, words
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.periods import WORKING_DAYS, parse_period, unit_named

_DAYS_IN = {"day": 1, "week": WORKING_DAYS, "month": WORKING_DAYS * 52 / 12, "year": WORKING_DAYS * 52}


def read_resources(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    listing.read_declared(but=("hourly_rate", "overtime_cost"))
    listing.keep("plant")
    for name, read in (("overtime_cost", listing.numbers), ("hourly_rate", listing.prices)):
        if listing.has(name):
            hours = unit_in(body.heading(name), HOURS) or 1
            columns[name] = combined(operator.truediv, read(name), [hours] * len(body.rows))
    listing.per |= {name: span for name in ("capacity", "max_overtime") if (span := span_in(body.heading(name)))}
    _work_out_hours(listing, "capacity")
    if listing.has("capacity_per", "capacity"):
        _in_one_span(listing)
    if "day" in listing.per.values() and listing.has("days_per_week"):
        columns["days_per_week"] = listing.numbers("days_per_week")


def read_capacity(listing: Listing) -> None:
    body = listing.body
    listing.read_declared()
    listing.keep("plant")
    if span := span_in(body.heading("quantity")):
        listing.per["quantity"] = span
    _work_out_hours(listing, "quantity")
    if listing.body.layout.gives_shifts:
        listing.columns["quantity"] = [cell or 0.0 for cell in listing.columns["quantity"]]
    units = {parse_period(str(text)).unit for text in set(listing.columns["period"])}
    unit = unit_named(body.heading("period")) or min(units, default="")
    span = listing.per.get("quantity")
    if span and unit in _DAYS_IN and unit != span and (len(units) == 1 or unit != "day"):
        factor = _DAYS_IN[unit] / _DAYS_IN[span]
        listing.columns["quantity"] = combined(lambda hours: hours * factor, listing.columns["quantity"])
        listing.assume(f"Hours per {span} are converted to hours per {unit}, with {WORKING_DAYS} working days a week.")
        listing.per["quantity"] = unit


def weekly_pattern(table: Table) -> Table:
    """Hours by day of the week are a capacity per week. Any other table stays as it is."""
    days = set(table.column("period")) if table.kind == "capacity" and not table.wide else ()
    if not days or not all(is_word(day, "weekdays") for day in days):
        return table
    if any(isinstance(cell, str) for cell in table.column("quantity")):
        return table
    weekly: dict[Cell, float] = {}
    for name, hours in zip(table.column("resource"), table.column("quantity"), strict=True):
        weekly[name] = weekly.get(name, 0.0) + float(hours or 0)
    rows: list[list[Cell]] = [[name, hours] for name, hours in weekly.items()]
    shape = {"kind": "resources", "columns": ["resource", "capacity"], "rows": rows, "per": {"capacity": "week"}}
    return dataclasses.replace(table, **shape, row_marks=[], column_marks=[], partial=True)  # type: ignore[arg-type]


def _work_out_hours(listing: Listing, name: str) -> None:
    columns, body = listing.columns, listing.body
    factors = ["efficiency", "machines"]
    if listing.has(name) and "shift" in words(body.heading(name)):
        factors.append("shifts")
    elif listing.has(name):
        for part in ("shifts", "shift_hours", "starts", "ends"):
            listing.supersede(part, name)
        if not (span_in(body.heading(name)) or speaks_of(body.heading(name), WORDS["working_hours"])):
            return  # an efficiency beside a capacity may be in it already, so it is left as a doubt
    elif body.layout.gives_shifts:
        factors.append("shifts")
        listing.per[name] = "week" if span_in(body.heading("shifts")) == "week" else "day"
        listing.sources[name] = "shift_hours" if listing.has("shift_hours") else "ends"
        if listing.has("shift_hours"):
            columns[name] = listing.hours("shift_hours")
        else:
            columns[name] = combined(_length, listing.numbers("ends"), listing.numbers("starts"))
        if listing.has("breaks"):
            columns[name] = combined(lambda hours, off: max(0.0, hours - off), columns[name], _breaks(listing))
    else:
        return
    used = list(filter(listing.has, factors))
    for factor in used:
        if factor == "efficiency":
            cells = combined(lambda percent: percent / 100, listing.percents(factor, fractions_up_to=2))
        else:
            cells = listing.numbers(factor)
        columns[name] = combined(operator.mul, columns[name], cells, empty=0 if factor == "shifts" else 1)
    if used:
        terms = [listing.heading(each) for each in (listing.sources.get(name, name), *used) if each != "ends"]
        listing.assume(
            f"Capacity is {' × '.join(terms if len(terms) > len(used) else ['the length of a shift', *terms])}."
        )


def _length(end: float, start: float) -> float:
    """A night shift ends on the next day."""
    return end - start + 24 * (end < start)


def _breaks(listing: Listing) -> list[Cell]:
    """With no unit, a break of more than eight is in minutes."""
    longest = max((cell for cell in listing.numbers("breaks") if isinstance(cell, float)), default=0)
    return listing.hours("breaks", 1 / 60 if longest > 8 else 1.0)


def _in_one_span(listing: Listing) -> None:
    texts = listing.body.texts("capacity_per")
    spans = {text: span_in(text) for text in set(texts)}
    if odd := sorted(text for text, span in spans.items() if text and not span):
        listing.warn(
            f"Capacity per {some(list(map(quoted, odd)))} is read as hours per period. Give it per day or week."
        )
    elif known := {span for span in spans.values() if span}:
        common = listing.per["capacity"] = known.pop() if len(known) == 1 else "week"
        factors = [_DAYS_IN[common] / _DAYS_IN[spans[text] or common] for text in texts]
        listing.columns["capacity"] = combined(operator.mul, listing.columns["capacity"], factors)
