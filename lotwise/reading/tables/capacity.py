"""Resources and capacity lists: hours from shifts, and the length of time that they are for."""

import operator
import re
from collections.abc import Collection

from lotwise.data.findings import quoted, some
from lotwise.data.tables import DAYS, Cell, Table
from lotwise.data.vocabulary import HOURS, WORDS, is_word, span_in, speaks_of, translated, unit_in
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import WORKING_DAYS, parse_period, unit_named

_DAYS_IN = {"day": 1, "week": WORKING_DAYS, "month": WORKING_DAYS * 52 / 12, "year": WORKING_DAYS * 52}


def read_resources(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    calendar = _named_calendars(listing)
    listing.read_declared(but=("hourly_rate", "overtime_cost"))
    listing.keep("plant", "other_resources", "description")
    for name, read in (("overtime_cost", listing.numbers), ("hourly_rate", listing.prices)):
        if listing.has(name):
            hours = unit_in(body.heading(name), HOURS) or 1
            columns[name] = combined(operator.truediv, read(name), [hours] * len(body.rows))
    listing.per |= {name: span for name in ("capacity", "max_overtime") if (span := span_in(body.heading(name)))}
    if calendar:
        columns["capacity"], listing.per["capacity"] = calendar, "week"
        _multiply(listing, "capacity", ["efficiency"], "the hours of the calendar")
    else:
        _work_out_hours(listing, "capacity")
    if listing.has("capacity"):
        _in_one_span(listing)
        _doubt_counts(listing)
    if listing.has("days_per_week"):
        columns["days_per_week"] = listing.numbers("days_per_week")


def _named_calendars(listing: Listing) -> list[Cell]:
    """Odoo gives a calendar's name, such as "Standard 40 hours/week". Its Capacity is the pieces made at once."""
    body = listing.body
    for column in (*body.others(), *(at for name, at in body.fields.items() if name == "capacity")):
        found = [re.search(r"([0-9]+(?:[.,][0-9]+)?) ?(\D+)$", text_of(row[column])) for row in body.rows]
        if found and all(each and translated(each[2]) == "hours per week" for each in found):
            if body.fields.get("capacity", column) != column and translated(body.heading("capacity")) != "capacity":
                break
            body.fields.pop("capacity", None)
            body.roles[column] = "Capacity (h)"
            return [float(each[1].replace(",", ".")) for each in found if each]
    return []


def _doubt_counts(listing: Listing) -> None:
    """Beside a calendar's code, Business Central's Capacity counts machines."""
    is_small = all(isinstance(cell, float) and cell < 8 for cell in listing.columns["capacity"])
    if is_small and not listing.per and any(speaks_of(text, WORDS["calendars"]) for text in listing.body.headings):
        message = "is read as the time available in a period, but may count machines. If so, add the hours per week."
        listing.warn(f"{listing.heading('capacity')} {message}")


def read_capacity(listing: Listing) -> None:
    body = listing.body
    listing.read_declared()
    listing.keep("plant")
    if span := span_in(body.heading("quantity")):
        listing.per["quantity"] = span
    _work_out_hours(listing, "quantity")
    if listing.body.layout.gives_shifts:
        listing.columns["quantity"] = [cell or 0.0 for cell in listing.columns["quantity"]]
    if any(speaks_of(text, WORDS["exceptions"]) for text in (*body.layout.sheet.names, *body.headings)):
        listing.holds = "" if unit_named(body.heading("period")) else DAYS
    periods = set(listing.columns["period"])
    units = {parse_period(str(text)).unit for text in periods}
    unit = "" if _are_weekdays(periods) else unit_named(body.heading("period")) or min(units, default="")
    span = listing.per.get("quantity")
    if span == "day" and listing.has("days"):
        _multiply(listing, "quantity", ["days"], "the hours of a day")
        listing.per["quantity"] = unit if unit in _DAYS_IN else "week"
    elif span and unit in _DAYS_IN and unit != span and (len(units) == 1 or unit != "day"):
        factor = _DAYS_IN[unit] / _DAYS_IN[span]
        listing.columns["quantity"] = combined(lambda hours: hours * factor, listing.columns["quantity"])
        listing.assume(f"Hours per {span} are converted to hours per {unit}, with {WORKING_DAYS} working days a week.")
        listing.per["quantity"] = unit


def read_holidays(listing: Listing) -> None:
    """A range may also stand in one cell."""
    body, column = listing.body, listing.body.fields["date"]
    ranges = [
        re.split(r"\s+(?:-|to|until|bis|au)\s+|\s*(?:–|—|\.\.+)\s*", text_of(row[column]), maxsplit=1)
        for row in body.rows
    ]
    listing.read_declared(but=("date", "until"))
    listing.keep("plant", "until")
    if any(len(ends) > 1 for ends in ranges):
        for row, ends in zip(body.rows, ranges, strict=True):
            row[column] = ends[-1]
        stated = listing.columns.get("until", [None] * len(ranges))
        listing.columns["until"] = [own or last for own, last in zip(stated, listing.dates("date"), strict=True)]
        listing.sources.setdefault("until", "until" if listing.has("until") else "date")
        for row, ends in zip(body.rows, ranges, strict=True):
            row[column] = ends[0]
    listing.columns = {"date": listing.dates("date")} | listing.columns


def weekly_pattern(table: Table) -> Table:
    """Hours by day of the week are a capacity per week. Any other table stays as it is."""
    if table.kind != "capacity" or not _are_weekdays(table.columns[1:] if table.wide else set(table.column("period"))):
        return table
    figures = [row[1:] for row in table.rows] if table.wide else [[cell] for cell in table.column("quantity")]
    if any(isinstance(cell, str) for cells in figures for cell in cells):
        return table
    weekly: dict[Cell, float] = {}
    for name, cells in zip(table.column("resource"), figures, strict=True):
        weekly[name] = weekly.get(name, 0.0) + sum(float(cell or 0) for cell in cells)
    days = table.column("period") if not table.wide else [None] * len(figures)
    worked = {
        (name, day or at)
        for name, day, cells in zip(table.column("resource"), days, figures, strict=True)
        for at, cell in enumerate(cells)
        if cell
    }
    return Table(
        "resources",
        ["resource", "capacity", "days_per_week"],
        [[name, hours, float(sum(own == name for own, _ in worked)) or None] for name, hours in weekly.items()],
        place=table.place,
        partial=True,
        per={"capacity": "week"},
        left_out=table.left_out,
        roles=table.roles,
    )


def _are_weekdays(labels: Collection[Cell]) -> bool:
    return bool(labels) and all(is_word(label, "weekdays") for label in labels)


def _work_out_hours(listing: Listing, name: str) -> None:
    columns, body = listing.columns, listing.body
    factors, source = ["efficiency", "machines"], name
    english = translated(body.heading(name)).split()
    if counted := {"shifts", "days"}.intersection(english) if "hours" not in english else None:
        listing.warn(f"{listing.heading(name)} is read as hours, not as {counted.pop()}. Give the capacity in hours.")
    if "shift" in english:
        factors.append("shifts")
    elif listing.has(name):
        for part in ("shifts", "shift_hours", "starts", "ends"):
            listing.supersede(part, name)
        if not (span_in(body.heading(name)) or speaks_of(body.heading(name), WORDS["working_hours"])):
            return  # an efficiency beside a capacity may be in it already, so it is left as a doubt
    elif body.layout.gives_shifts:
        factors.append("shifts")
        listing.per |= _span_of_shifts(listing)
        source = listing.sources[name] = "shift_hours" if listing.has("shift_hours") else "ends"
        if listing.has("shift_hours"):
            columns[name] = listing.hours("shift_hours")
        else:
            columns[name] = combined(_length, listing.numbers("ends"), listing.numbers("starts"))
        if listing.has("breaks"):
            columns[name] = combined(lambda hours, off: max(0.0, hours - off), columns[name], _breaks(listing))
    else:
        return
    _multiply(listing, name, factors, "the length of a shift" if source == "ends" else listing.heading(source))


def _span_of_shifts(listing: Listing) -> dict[str, str]:
    """No day has five shifts, so those are the shifts of a week, or of their row's period."""
    most = max((cell for cell in listing.numbers("shifts") if isinstance(cell, float)), default=0)
    span = span_in(listing.body.heading("shifts")) or ("day" if most < 5 else None)
    return (
        {"capacity": span or "week"} if listing.body.layout.kind == "resources" else {"quantity": span} if span else {}
    )


def _multiply(listing: Listing, name: str, factors: list[str], what: str) -> None:
    used = list(filter(listing.has, factors))
    for factor in used:
        if factor == "efficiency":
            cells = combined(lambda percent: percent / 100, listing.percents(factor, fractions_up_to=2))
        else:
            cells = listing.numbers(factor)
        listing.columns[name] = combined(
            operator.mul, listing.columns[name], cells, empty=0 if factor == "shifts" else 1
        )
    if used:
        listing.assume(f"Capacity is {' × '.join([what, *map(listing.heading, used)])}.")


def _length(end: float, start: float) -> float:
    """A night shift ends on the next day."""
    return end - start + 24 * (end < start)


def _breaks(listing: Listing) -> list[Cell]:
    """With no unit, a break of more than eight is in minutes."""
    longest = max((cell for cell in listing.numbers("breaks") if isinstance(cell, float)), default=0)
    return listing.hours("breaks", 1 / 60 if longest > 8 else 1.0)


def _in_one_span(listing: Listing) -> None:
    """Each row may say what its capacity is for, in a column of its own or in a unit such as h/day."""
    texts = listing.body.texts("capacity_per")
    if not listing.has("capacity_per"):
        texts = [unit if span_in(unit) else "" for unit in listing.time_units("capacity")]
    spans = {text: span_in(text) for text in set(texts)}
    if odd := sorted(text for text, span in spans.items() if text and not span):
        listing.warn(
            f"Capacity per {some(list(map(quoted, odd)))} is read as hours per period. Give it per day or week."
        )
    elif known := {span for span in spans.values() if span}:
        common = listing.per["capacity"] = known.pop() if len(known) == 1 else "week"
        factors = [_DAYS_IN[common] / _DAYS_IN[spans[text] or common] for text in texts]
        listing.columns["capacity"] = combined(operator.mul, listing.columns["capacity"], factors)
