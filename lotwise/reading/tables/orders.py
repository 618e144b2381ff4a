"""Demand, receipts and production orders as lists: what is still open, and in which unit."""

from lotwise.data.tables import ALL_DEMAND, FIRM, FORECAST, Cell
from lotwise.data.vocabulary import FIELDS, WORDS, has_field, is_word, key, means, speaks_of, translated
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.sheets import CUSTOMER_ORDERS
from lotwise.reading.rows.cells import NumberReader
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.order_dates import settle_dates
from lotwise.reading.values.statuses import nature_of

_GONE = ("done", "cancelled", "lost")


def read_orders(listing: Listing) -> None:
    body, kind = listing.body, listing.body.layout.kind
    settle_dates(listing)
    listing.read_declared()
    if not listing.has("period"):
        listing.columns["period"], listing.sources["period"] = [None] * len(body.rows), "start"
        listing.assume(f"{listing.heading('start')} is an order's start, so it is finished one lead time later.")
    listing.keep("plant")
    if listing.has("done_share") and not listing.has("done") and not means(body.heading("quantity"), WORDS["open"]):
        _take_off_share(listing)
    listing.keep_unit()
    ordered = listing.columns["quantity"]
    _take_off_what_is_done(listing)
    _in_base_units(listing, ordered)
    if kind == "production_orders":
        _mark_started(listing, ordered)
        listing.keep("resource")
    if kind == "demand":
        _tell_forecast_from_orders(listing)
    _pass_over_lesser(listing)


def _pass_over_lesser(listing: Listing) -> None:
    """A plain date beside the due date, and what is invoiced beside what is delivered."""
    body = listing.body
    knows_open = listing.has("done") or means(body.heading("quantity"), WORDS["open"])
    for column in body.others():
        english = translated(body.headings[column])
        if english == "date" and "period" in body.layout.sure:
            body.roles[column] = f"Not needed beside {listing.heading('period')}"
        elif knows_open and ("invoiced" in english or is_word(body.headings[column], "next_posting")):
            body.roles.setdefault(column, f"Not needed beside {listing.heading('quantity')}")


def _take_off_what_is_done(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    if means(body.heading("quantity"), WORDS["open"]):
        if is_word(body.heading("quantity"), "next_posting") and _ordered(listing) not in (None, columns["quantity"]):
            listing.warn(
                f"{listing.heading('quantity')} is taken for all that is still open. If it is only the next posting's, "
                "export the open or the delivered quantity too."
            )
        for column in (*body.others(), *(body.fields[name] for name in _GONE if listing.has(name))):
            if has_field(body.layout.kind, body.headings[column], "quantity", *_GONE):
                body.roles.setdefault(column, f"Not needed beside {listing.heading('quantity')}")
        return
    names = list(filter(listing.has, _GONE))
    if listing.has("confirmed") and _is_bought(body):
        pairs = zip(listing.numbers("confirmed"), columns["quantity"], strict=True)
        columns["quantity"] = [confirmed or ordered for confirmed, ordered in pairs]
        listing.assume(f"Where {listing.heading('confirmed')} is filled, it is what the supplier will deliver.")
    elif listing.has("confirmed") and not listing.has("done"):
        names.append("confirmed")
    for name in names:
        columns["quantity"] = combined(_still_open, columns["quantity"], listing.numbers(name))
        listing.assume(f"{listing.heading(name)} is taken off {listing.heading('quantity')}.")


def _take_off_share(listing: Listing) -> None:
    def rest(ordered: float, share: float) -> float:
        """A share has four decimals, so that a third of 30 would leave 20.001."""
        left = ordered * (1 - share)
        return float(round(left)) if share and abs(left - round(left)) <= abs(ordered) * 5.1e-5 else round(left, 9)

    shares = listing.numbers("done_share")
    listing.columns["quantity"] = combined(rest, listing.columns["quantity"], shares)
    if any(shares):
        listing.assume(f"{listing.heading('done_share')} is the share of {listing.heading('quantity')} that is done.")
    listing.leave_out([at for at, share in enumerate(shares) if share == 1], "delivered in full")


def _still_open(ordered: float, done: float) -> float:
    return max(0.0, ordered - done) if ordered >= 0 else ordered


def _is_bought(body: Body) -> bool:
    """Then it is the supplier who confirms a quantity, and not the shop floor that has made it."""
    return any(speaks_of(text, WORDS["purchases"]) for text in (*body.headings, *body.layout.sheet.names))


def _in_base_units(listing: Listing, ordered: list[Cell]) -> None:
    """Orders in boxes, where the export also says what a box holds."""
    body, columns = listing.body, listing.columns
    if listing.has("unit_factor") and any(listing.numbers("unit_factor")):
        source, factors = "unit_factor", listing.numbers("unit_factor")
        listing.supersede("in_base_unit", source)
        if speaks_of(body.heading(source), WORDS["packs"]) and not _counts_packs(listing):
            body.roles.pop(body.fields[source])  # how pieces are packed, which does not multiply them
            return
        if speaks_of(body.heading(source), WORDS["packs"]) and "unit" in columns:
            factors = [None if is_word(unit, "pieces") else n for n, unit in zip(factors, columns["unit"], strict=True)]
    elif listing.has("in_base_unit"):
        source, base = "in_base_unit", listing.numbers("in_base_unit")
        if means(body.heading(source), WORDS["open"]):
            ordered = columns["quantity"]
        elif means(body.heading("quantity"), WORDS["open"]):
            ordered = _ordered(listing) or ordered
        factors = combined(lambda total, units: total / units if units else 0, base, ordered)
    else:
        return
    if any(factor not in (None, 0, 1) for factor in factors):
        listing.assume(f"Quantities are converted to base units by {listing.heading(source)}.")
    columns["quantity"] = combined(lambda units, factor: round(units * (factor or 1), 9), columns["quantity"], factors)
    if "unit" in columns:
        columns["unit"] = [None if factor else unit for factor, unit in zip(factors, columns["unit"], strict=True)]


def _counts_packs(listing: Listing) -> bool:
    texts = (listing.body.heading("quantity"), *set(listing.columns.get("unit", ())))
    return any(speaks_of(str(text), WORDS["packs"]) for text in texts)


def _ordered(listing: Listing) -> list[Cell] | None:
    """The whole quantity, where the open one is what is planned."""
    body, known = listing.body, frozenset(FIELDS[listing.body.layout.kind]["quantity"])
    for column in (at for at in body.others() if means(body.headings[at], known)):
        return NumberReader(body, column, "quantity", listing.conventions).read()
    return None


def _mark_started(listing: Listing, ordered: list[Cell]) -> None:
    body = listing.body
    flags = [bool(key(text).strip("0")) and not is_word(text, "no") for text in body.texts("started")]
    moved = zip(*map(listing.numbers, ("done", "lost", "issued")), strict=True)
    made = [any(isinstance(cell, float) and cell > 0 for cell in cells) for cells in moved]
    by_status = [mark in body.started for mark in body.row_marks]
    begun: list[Cell] = ["yes" if any(signs) else None for signs in zip(flags, made, by_status, strict=True)]
    if any(begun) or listing.has("started"):
        listing.columns["started"] = begun
    if not any(begun) or listing.has("unissued"):
        return
    if listing.has("issued") or any(
        speaks_of(text, WORDS["issued_when_done"]) for text in (*body.layout.sheet.names, *body.headings)
    ):
        whole = (_ordered(listing) if means(body.heading("quantity"), WORDS["open"]) else None) or ordered
        rest = combined(_still_open, whole, listing.numbers("issued"))
        listing.columns["unissued"] = [cell or None if flag else None for cell, flag in zip(rest, begun, strict=True)]
        how = (
            f"beyond {listing.heading('issued')}"
            if listing.has("issued")
            else "which this system books when they are done"
        )
        listing.assume(f"Orders in progress have had their setups, and still take the components {how}.")
    elif not listing.has("started"):
        listing.assume(
            f"Orders that are partly made or in progress have had their setups and components: {begun.count('yes'):,} "
            f"of {len(begun):,}."
        )


def _tell_forecast_from_orders(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    listing.holds = demand_held(body)
    if any(cells := measures(body)):
        columns["measure"] = cells
    natures = [nature_of(body.heading(name)) for name in ("quantity", "forecast")]
    if listing.has("forecast") and natures.count(FORECAST) == 1:
        columns["forecast"], listing.holds = listing.numbers("forecast"), FIRM
        if natures[0] == FORECAST:
            columns["quantity"], columns["forecast"] = columns["forecast"], columns["quantity"]
            listing.sources |= {"quantity": "forecast", "forecast": "quantity"}
            for name, role in (("quantity", "Forecast"), ("forecast", "Customer orders")):
                body.roles[body.fields[name]] = role
        columns["quantity"] = [0.0 if cell is None else cell for cell in columns["quantity"]]


def measures(body: Body) -> list[Cell]:
    """Whether each row is a forecast or an order, where a column says so."""
    if body.layout.kind != "demand":
        return []
    for name in ("measure", "type"):
        natures = {text: nature_of(text) or None for text in set(body.texts(name))} if name in body.fields else {}
        if FORECAST in natures.values():
            return [natures[text] or FIRM for text in body.texts(name)]
    return []


def demand_held(body: Body) -> str:
    sheet = body.layout.sheet
    if body.layout.kind != "demand":
        return ""
    if sheet.exported:
        return FIRM if sheet.name == CUSTOMER_ORDERS else ALL_DEMAND
    said = (nature_of(text) for text in (*sheet.names, body.heading("quantity")))
    return next(filter(None, said), FIRM if "order" in body.fields else "")
