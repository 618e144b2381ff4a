"""Item master data: lead times in their units, fixed lots, prices, make or buy."""

import re

from lotwise.data.findings import quoted, some
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import DAYS, HOURS, WORDS, is_word, key, means, per_count, span_in, speaks_of, unit_in
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.rows.percentages import settle_percentages
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.durations import durations_in_days, read_shelf_lives
from lotwise.reading.tables.stock import take_off_held
from lotwise.reading.values.names import text_of
from lotwise.reading.values.units import unit_of

_DAYS, _WEEKS, _WORKING_DAYS = "lead_time_days", "lead_time_weeks", "lead_time_working_days"
_WITH_UNIT = re.compile(r"([0-9]+) ?([^\W\d].*)")


def read_items(listing: Listing) -> None:
    body = listing.body
    if (
        listing.has("lead_time", "unit")
        and not listing.has("lead_time_unit")
        and _holds_spans(body, body.fields["unit"])
    ):
        body.fields["lead_time_unit"] = body.fields.pop("unit")
    listing.read_declared(but=("lead_time", "unit_cost", "shelf_life"))
    read_shelf_lives(listing)
    settle_percentages(body, listing.columns, listing.findings)
    if listing.has("reaction_time"):
        listing.columns["reaction_time"] = listing.numbers("reaction_time")
    listing.keep("plant", "fractions", "stand_in_costs")
    durations_in_days(listing)
    read_lead_times(listing)
    if listing.has("unit_cost"):
        _read_prices(listing)
    if listing.has("initial_stock") and not body.layout.partial:
        take_off_held(listing, "initial_stock")
    if not body.layout.partial:
        _find_fixed_lots(listing)
    if listing.has("fixed_lot"):
        _fix_lots(listing)
    listing.per |= {name: span for name in ("holding_cost", "backlog_cost") if (span := span_in(body.heading(name)))}
    if listing.has("unit_cost", "carrying_percent") and not listing.has("holding_cost"):
        _derive_holding_costs(listing)
    flag_phantoms(listing)
    known = ("make", "buy", "phantoms")
    if odd := sorted(
        text for text in set(body.texts("procurement")) if text and not any(is_word(text, each) for each in known)
    ):
        listing.warn(
            f"{listing.heading('procurement')} says neither make nor buy with {some(list(map(quoted, odd)))}. "
            "Such an item uses the routing and components that it has."
        )


def _holds_spans(body: Body, column: int) -> bool:
    """Whether a column of units is that of the lead time, and says days or weeks. A t is a tonne.

    Under our own headings it is the item's unit unless it spells the span out: a W is a watt.
    """
    texts = set(map(text_of, body.distinct(column))) - {""}
    shortest = 3 if (body.heading("lead_time"), body.heading("unit")) == ("lead_time", "unit") else 1
    return bool(texts) and all(
        len(text) >= shortest and _column_of(f"in {text}") and not unit_of(text) for text in texts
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
    stated = per_count(listing.body.heading("unit_cost")) or 1
    prices = combined(
        lambda price, units: price / (units or stated), listing.prices("unit_cost"), listing.numbers("price_unit")
    )
    first: dict[Cell, Cell] = {}
    for item, price in zip(listing.columns["item"], prices, strict=True):
        first[item] = first.get(item) or price
    listing.columns["unit_cost"] = [first[item] for item in listing.columns["item"]]


def _derive_holding_costs(listing: Listing) -> None:
    """Per week, which is what a period of unknown length is taken to be."""
    rates, prices = listing.percents("carrying_percent", 0.99), listing.columns["unit_cost"]
    if None in (*rates, *prices):
        listing.body.roles.pop(listing.body.fields["carrying_percent"])
        return
    listing.columns["holding_cost"] = combined(lambda rate, price: rate / 100 * price / 52, rates, prices)
    listing.per["holding_cost"], listing.sources["holding_cost"] = "week", "carrying_percent"
    listing.assume(f"Holding costs are {listing.heading('unit_cost')} × {listing.heading('carrying_percent')} a year.")


def _find_fixed_lots(listing: Listing) -> None:
    """A plain lot size may be a mere guide. It binds the items whose rule, in another column, says so."""
    body = listing.body
    rules = [at for at in body.others() if any(is_word(cell, "fixed_rules") for cell in body.distinct(at))]
    sizes = [at for at in body.others() if means(body.headings[at], WORDS["lot_sizes"]) and at not in rules]
    if rules and sizes and not listing.has("fixed_lot"):
        body.fields["fixed_lot"] = sizes[0]
        for row in (row for row in body.rows if not is_word(row[rules[0]], "fixed_rules")):
            row[sizes[0]] = None
    if rules and listing.has("fixed_lot"):
        body.roles[rules[0]] = "Lot rule"


def _fix_lots(listing: Listing) -> None:
    fixed = listing.numbers("fixed_lot")
    stated = listing.columns.get("lot_multiple", [None] * len(fixed))
    listing.columns["lot_multiple"] = [size or multiple for size, multiple in zip(fixed, stated, strict=True)]
    listing.sources.setdefault("lot_multiple", "lot_multiple" if listing.has("lot_multiple") else "fixed_lot")
    if any(fixed):
        listing.assume(f"Lots are whole multiples of {listing.heading('fixed_lot')}, as a period may hold several.")


def read_lead_times(listing: Listing) -> None:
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
