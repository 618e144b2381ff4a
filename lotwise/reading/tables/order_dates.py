"""The date that counts among an order's several, and the orders that a date shows to be over."""

from __future__ import annotations

from datetime import date

from lotwise.data.clock import today
from lotwise.data.findings import quoted
from lotwise.data.vocabulary import WORDS, is_word, matches, means, mentions, translated
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.cells import read_dates
from lotwise.reading.rows.figures import figure
from lotwise.reading.tables.columns import Listing
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import looks_like_period, parse_period


def settle_dates(listing: Listing) -> None:
    """Leaves one date in each row's period."""
    body = listing.body
    if body.layout.kind == "production_orders" and not listing.has("ended"):
        _find_actual_ends(listing)
    if listing.has("ended"):
        ended = [at for at, day in enumerate(listing.dates("ended")) if day]
        listing.leave_out(ended, f"with {listing.heading('ended')} filled, which are over")
    if listing.has("period"):
        _take_best_dates(listing)
        if is_word(body.heading("period"), "entry_dates"):
            listing.warn(f"With no due date, the demand is due on its {listing.heading('period')}.")


def _dates_beside(body: Body) -> list[int]:
    """The other columns that could be the period, the best first."""
    found = [
        (match.rank, at)
        for at in body.others()
        for match in matches(body.layout.kind, body.headings[at])
        if match.field == "period" and match.is_own_word and all(map(_is_date_or_none, body.layout.sample(at)[:1]))
    ]
    return [at for _, at in sorted(found)]


def _is_date_or_none(text: str) -> bool:
    return looks_like_period(text) or _is_none(text)


def _is_none(text: str) -> bool:
    return not text.strip("0.-/: ") or text.startswith(("0001-", "1753-", "1899-", "1900-"))


def _take_best_dates(listing: Listing) -> None:
    """What was confirmed goes before what was asked for, and an empty cell takes the next best."""
    body, own = listing.body, listing.body.fields["period"]

    def is_promise(column: int) -> bool:
        return mentions(body.headings[column], WORDS["confirmed"])

    def is_confirmed(column: int) -> bool:
        """A date of shipping is worked out from the promise, and is the one that the plant must keep."""
        is_later_step = "ship" in translated(body.headings[own]) and "ship" not in translated(body.headings[column])
        return is_promise(column) and not is_later_step

    columns = sorted([own, *_dates_beside(body)], key=lambda column: not is_confirmed(column))
    used: dict[int, None] = {}
    for at, row in enumerate(body.rows if len(columns) > 1 else ()):
        best = next((column for column in columns if not _is_none(text_of(row[column]))), own)
        if best != own and not looks_like_period(text := text_of(row[best])):
            listing.findings.error(body.where(at, best), f"{quoted(text)} is no date. Correct it, or empty the cell.")
        elif best != own:
            row[own], used[best] = row[best], None
    for column in (column for column in columns if column != own):
        goes_first, heading = columns.index(column) < columns.index(own), quoted(body.headings[column])
        if column in used or any(map(is_promise, columns)):
            body.roles[column] = f"Period, where {'it is filled' if goes_first else 'the better date is empty'}"
        if column in used and goes_first:
            listing.assume(f"Where {heading} is filled, it goes before {listing.heading('period')}.")
        elif column in used:
            listing.assume(f"Where {listing.heading('period')} is empty, {heading} is used.")


def _find_actual_ends(listing: Listing) -> None:
    """A plain end date beside a due date is the actual one if just the finished orders have it."""
    body = listing.body
    columns = [*([body.fields["period"]] if listing.has("period") else []), *_dates_beside(body)]
    due = next((at for at in columns if means(body.headings[at], WORDS["due_dates"])), None)
    end = next((at for at in columns if is_word(translated(body.headings[at]), "plain_ends")), None)
    if due is None or end is None:
        return
    fields, body.fields = body.fields, body.fields | {"period": due, "ended": end}
    ends = {
        at: parse_period(str(day)).first_day
        for at, day in enumerate(read_dates(body, listing.conventions, "ended"))
        if day
    }
    start = parse_period(listing.conventions.settings.horizon_start or "").first_day
    are_past = len(ends) < len(body.rows) and all(
        day and day < max(today(), start or date.min) for day in ends.values()
    )
    done, lost, ordered = (list(map(figure, body.cells(name))) for name in ("done", "lost", "quantity"))
    are_made = listing.has("done") and all(done[at] + lost[at] >= ordered[at] for at in ends)
    if not ends or not (are_past or are_made):
        body.fields = fields
        body.roles.pop(end, None)
