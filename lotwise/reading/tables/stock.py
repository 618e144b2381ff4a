"""Stock lists: what of it is there now, and free to use."""

from datetime import date

from lotwise.data.findings import quoted
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import WORDS, matches, means, speaks_of
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.periods import parse_period


def read_stock(listing: Listing) -> None:
    listing.read_declared()
    listing.keep("plant", "expiry")
    listing.keep_unit()
    take_off_held(listing, "quantity")
    _pass_over_movements(listing)
    if listing.has("as_of"):
        _keep_latest(listing)


def take_off_held(listing: Listing, name: str) -> None:
    """Columns of blocked stock and of stock in inspection, beside that of the stock."""
    body = listing.body
    for column in (*body.others(), *([body.fields["held"]] if listing.has("held") else [])):
        heading = body.headings[column]
        is_held = any(match.field == "held" for match in matches("stock", heading))
        if not is_held or column in body.roles or not body.layout.holds_numbers(column):
            continue
        held = NumberReader(body, column, name, listing.conventions).read()
        if means(body.heading(name), WORDS["usable_stock"]):
            body.roles[column] = f"Not usable, and no part of {listing.heading(name)}"
            continue
        body.roles[column] = f"Not usable, and taken off {listing.heading(name)}"
        listing.columns[name] = combined(
            lambda stock, part: stock - min(part, max(stock, 0)), listing.columns[name], held
        )
        if any(held):
            listing.assume(f"{quoted(heading)} is taken to be part of {listing.heading(name)}, and is taken off it.")


def _pass_over_movements(listing: Listing) -> None:
    """A stock summary leads from the opening stock to the closing one."""
    body = listing.body
    is_closing = speaks_of(body.heading("quantity"), WORDS["closing"])
    for column in body.others():
        heading = body.headings[column]
        if means(heading, WORDS["opening"]) or (is_closing and speaks_of(heading, WORDS["movements"])):
            body.roles[column] = f"Not needed beside {listing.heading('quantity')}"
            listing.assume(f"The plan starts from {listing.heading('quantity')}.")


def _keep_latest(listing: Listing) -> None:
    """The same stock on several dates is one stock. Movements, with their signs, add up instead."""
    body, items = listing.body, listing.columns["item"]
    days = [str(day or "") for day in listing.dates("as_of")]
    order = {day: _in_order(day) for day in set(days)}
    lots = list(zip(items, *map(body.texts, ("location", "batch", "plant", "status")), strict=True))
    is_named = speaks_of(body.heading("as_of"), WORDS["snapshots"])
    if len(order) < 2 or not (is_named or len(set(zip(lots, days, strict=True))) > len(set(lots))):
        return
    if not is_named and any(isinstance(cell, float) and cell < 0 for cell in listing.columns["quantity"]):
        listing.warn(f"The rows of every {listing.heading('as_of')} add up, as they seem to be movements of stock.")
        return
    latest = dict(sorted(zip(items, map(order.__getitem__, days), strict=True), key=lambda pair: pair[1]))
    wanted = dict.fromkeys(latest, max(latest.values())) if is_named and _are_regular(items, days) else latest
    earlier = [at for at, (item, day) in enumerate(zip(items, days, strict=True)) if order[day] < wanted[item]]
    listing.leave_out(earlier, f"with an earlier {listing.heading('as_of')} than the latest")


def _in_order(day: str) -> tuple[date, int]:
    period = parse_period(day)
    return period.first_day or date.min, period.number


def _are_regular(items: list[Cell], days: list[str]) -> bool:
    """Whether whole snapshots follow one another, so that an item that the last one lacks has run out."""
    last = max(set(days), key=_in_order)
    return 2 * len({item for item, day in zip(items, days, strict=True) if day == last}) > len(set(items))
