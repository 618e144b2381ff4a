"""Stock lists: what of it is there now, and free to use."""

import operator
from collections import Counter
from datetime import date

from lotwise.data.findings import quoted
from lotwise.data.vocabulary import WORDS, matches, means, speaks_of
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.periods import parse_period


def read_stock(listing: Listing) -> None:
    listing.read_declared(but=("expiry",))
    if listing.body.set_apart:
        listing.columns["inspected"] = [listing.body.set_apart.get(mark) for mark in listing.body.row_marks]
    listing.keep("plant", "expiry")
    listing.keep_unit()
    take_off_held(listing, "quantity")
    note_reserved(listing, "quantity")
    _pass_over_movements(listing)
    if listing.has("as_of"):
        _keep_latest(listing)
        if speaks_of(listing.body.heading("as_of"), WORDS["snapshots"]):
            listing.keep("as_of")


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


def note_reserved(listing: Listing, name: str) -> None:
    """Reserved stock is there, and serves the orders that the plan has too. Building gives started ones their part."""
    body, columns = listing.body, listing.columns
    free = [
        at for at in body.others() if means(body.headings[at], WORDS["unreserved"]) and body.layout.holds_numbers(at)
    ]
    free = [at for at in free if at not in body.roles]
    reserved = listing.numbers("reserved")
    if means(body.heading(name), WORDS["unreserved"]):
        columns[name] = combined(operator.add, columns[name], reserved)
    elif free:
        available = NumberReader(body, free[0], name, listing.conventions).read()
        body.roles[free[0]] = f"The part of {listing.heading(name)} that is not reserved"
        if not listing.has("reserved"):
            reserved = combined(lambda rest, stock: max(0.0, stock - rest), available, columns[name])
    if any(reserved):
        listing.assume("Reserved stock counts as stock, since the orders that it is for are planned too.")
    places = body.texts("location")
    issued = {place for place in set(places) if speaks_of(place, WORDS["work_in_progress"])}
    reserved = [
        stock if place in issued else part for stock, part, place in zip(columns[name], reserved, places, strict=True)
    ]
    if any(reserved):
        columns["reserved"] = reserved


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
    days = [
        (year, *_in_order(str(day or ""))) for year, day in zip(body.texts("year"), listing.dates("as_of"), strict=True)
    ]
    lots = list(zip(items, *map(body.texts, ("location", "batch", "plant", "status")), strict=True))
    is_named = speaks_of(body.heading("as_of"), WORDS["snapshots"])
    is_ledger = not is_named and speaks_of(body.heading("quantity"), WORDS["closing"])
    entries = len(set(zip(lots, days, strict=True)))
    if is_ledger and entries < len(lots):
        listing.warn(f"Rows of one item and day add up. If {listing.heading('quantity')} runs on, keep only the last.")
    if len(set(days)) < 2 or not (is_named or entries > len(set(lots))):
        return
    if not (is_named or is_ledger) and any(
        isinstance(cell, float) and cell < 0 for cell in listing.columns["quantity"]
    ):
        listing.assume(f"The rows of every {listing.heading('as_of')} add up, as they seem to be movements of stock.")
        return
    owners = lots if is_ledger else [lot[:1] for lot in lots]
    latest = dict(sorted(zip(owners, days, strict=True), key=lambda pair: pair[1]))
    last = max(days)
    if is_named and 2 * Counter(latest.values())[last] > len(latest):  # what a whole snapshot lacks has run out
        latest = dict.fromkeys(latest, last)
    earlier = [at for at, owner in enumerate(owners) if days[at] < latest[owner]]
    listing.leave_out(earlier, f"before the latest {listing.heading('as_of')}")


def _in_order(day: str) -> tuple[date, int]:
    period = parse_period(day)
    return period.first_day or date.min, period.number
