"""Item master data: lead times in their units, fixed lots, prices, make or buy."""

import re

from lotwise.data.findings import quoted, some
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import DAYS, HOURS, WORDS, is_word, key, span_in, speaks_of, unit_in
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.durations import durations_in_days
from lotwise.reading.tables.stock import take_off_held
from lotwise.reading.values.names import text_of

_DAYS, _WEEKS, _WORKING_DAYS = "lead_time_days", "lead_time_weeks", "lead_time_working_days"


def read_items(listing: Listing) -> None:
    body = listing.body
    listing.read_declared(but=("lead_time", "unit_cost"))
    listing.keep("plant", "fractions", "stand_in_costs")
    durations_in_days(listing)
    _read_lead_times(listing)
    if listing.has("unit_cost"):
        _read_prices(listing)
    if listing.has("initial_stock") and not body.layout.partial:
        take_off_held(listing, "initial_stock")
    if listing.has("fixed_lot"):
        _fix_lots(listing)
    listing.per |= {name: span for name in ("holding_cost", "backlog_cost") if (span := span_in(body.heading(name)))}
    flag_phantoms(listing)
    known = ("make", "buy", "phantoms")
    if odd := sorted(
        text for text in set(body.texts("procurement")) if text and not any(is_word(text, each) for each in known)
    ):
        listing.warn(
            f"{listing.heading('procurement')} {some(list(map(quoted, odd)))} is neither make nor buy. Such an item "
            "uses the routing and components that it has."
        )


def flag_phantoms(listing: Listing) -> None:
    body = listing.body
    flags = [is_word(text, "yes") or is_word(text, "phantoms") for text in body.texts("phantom")]
    for name in ("type", "procurement"):
        flags = [flag or is_word(text, "phantoms") for flag, text in zip(flags, body.texts(name), strict=True)]
    for column in (at for at in body.layout.free if any(key(text) == "phantom" for text in body.layout.sample(at))):
        body.roles[column] = "Phantom"
        flags = [flag or key(text_of(row[column])) == "phantom" for flag, row in zip(flags, body.rows, strict=True)]
    if any(flags):
        listing.columns["phantom"] = ["yes" if flag else None for flag in flags]


def _read_prices(listing: Listing) -> None:
    """An item that is listed for several plants or suppliers has its first price."""
    prices = combined(
        lambda price, units: price / (units or 1), listing.prices("unit_cost"), listing.numbers("price_unit")
    )
    first: dict[Cell, Cell] = {}
    for item, price in zip(listing.columns["item"], prices, strict=True):
        first[item] = first.get(item) or price
    listing.columns["unit_cost"] = [first[item] for item in listing.columns["item"]]


def _fix_lots(listing: Listing) -> None:
    fixed = listing.numbers("fixed_lot")
    stated = listing.columns.get("lot_multiple", [None] * len(fixed))
    listing.columns["lot_multiple"] = [size or multiple for size, multiple in zip(fixed, stated, strict=True)]
    listing.sources.setdefault("lot_multiple", "lot_multiple" if listing.has("lot_multiple") else "fixed_lot")
    if any(fixed):
        listing.assume(f"Lots are whole multiples of {listing.heading('fixed_lot')}, as a period may hold several.")


def _read_lead_times(listing: Listing) -> None:
    """Each item gets one lead time, in the column of its unit."""
    body = listing.body
    given = {
        name: _with_units(listing, name) for name in ("lead_time", _DAYS, _WEEKS, _WORKING_DAYS) if listing.has(name)
    }
    bought = [(_DAYS, cell) for cell in listing.numbers("purchase_days")] if listing.has("purchase_days") else []
    for row, how in enumerate(body.texts("procurement")):
        options = [each[row] for each in given.values()]
        options = bought[row : row + 1] + options if is_word(how, "buy") else options + bought[row : row + 1]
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
    for row, (text, unit, cell) in enumerate(zip(body.texts(name), body.texts("lead_time_unit"), in_days, strict=True)):
        own = re.fullmatch(r"([0-9]+) ?([^\W\d].*)", text)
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
    return 30.0 if span_in(unit.removesuffix("s")) == "month" else None
