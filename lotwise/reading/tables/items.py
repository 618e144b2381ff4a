"""Item master data: fixed lots, prices, scrap, further units, make or buy."""

from lotwise.data.findings import quoted, some
from lotwise.data.tables import OPENING, Cell
from lotwise.data.vocabulary import WORDS, is_word, key, means, per_count, span_in, speaks_of
from lotwise.reading.rows.percentages import settle_percentages
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.durations import durations_in_days, read_shelf_lives
from lotwise.reading.tables.lead_times import holds_spans, read_further_days, read_lead_times
from lotwise.reading.tables.stock import note_reserved, take_off_held
from lotwise.reading.values.names import text_of


def read_items(listing: Listing) -> None:
    body = listing.body
    if (
        listing.has("lead_time", "unit")
        and not listing.has("lead_time_unit")
        and holds_spans(body, body.fields["unit"])
    ):
        body.fields["lead_time_unit"] = body.fields.pop("unit")
    listing.read_declared(but=("lead_time", "unit_cost", "shelf_life", "hold_days"))
    read_shelf_lives(listing)
    settle_percentages(body, listing.columns, listing.findings)
    if listing.has("reaction_time"):
        listing.columns["reaction_time"] = listing.numbers("reaction_time")
    listing.keep("plant", "fractions", "stand_in_costs", "has_forecast", "whole_lots")
    _settle_procurement(listing)
    durations_in_days(listing)
    read_lead_times(listing)
    for name in ("further_days", "hold_days"):
        read_further_days(listing, name)
    _read_scrap(listing)
    _read_other_units(listing)
    if listing.has("unit_cost"):
        _read_prices(listing)
    if listing.has("initial_stock") and not body.layout.partial:
        take_off_held(listing, "initial_stock")
        note_reserved(listing, "initial_stock")
    if means(heading := body.heading("initial_stock"), WORDS["opening"]) and heading != "initial_stock":
        listing.holds = OPENING
    if not body.layout.partial:
        _find_fixed_lots(listing)
    if listing.has("fixed_lot"):
        _fix_lots(listing)
    listing.per |= {name: span for name in ("holding_cost", "backlog_cost") if (span := span_in(body.heading(name)))}
    if listing.has("unit_cost", "carrying_percent") and not listing.has("holding_cost"):
        _derive_holding_costs(listing)
    flag_phantoms(listing)


def _settle_procurement(listing: Listing) -> None:
    """An item that is marked as bought is made all the same if it has a default BOM, or by a subcontractor."""
    body = listing.body
    stated = listing.columns.get("procurement", [None] * len(body.rows))
    known = ("make", "buy", "phantoms", "subcontracted")
    if odd := sorted(str(text) for text in set(stated) if text and not any(is_word(text, each) for each in known)):
        listing.warn(
            f"{listing.heading('procurement')} says neither make nor buy with {some(list(map(quoted, odd)))}. "
            "Such an item uses the routing and components that it has."
        )
    is_usual = means(body.heading("procurement"), WORDS["request_types"])
    signs = zip(stated, *map(body.texts, ("is_made", "default_bom", "subcontracted", "type")), strict=True)
    settled: list[Cell] = []
    for how, is_made, bom, flag, special in signs:
        if is_word(flag, "yes") or is_word(special, "subcontracted"):
            settled.append("subcontract")
        elif bom or is_word(is_made, "yes"):
            settled.append("make")
        else:
            settled.append(None if is_usual and is_word(how, "buy") else how or ("buy" if is_made else None))
    if settled != stated:
        listing.columns["procurement"] = settled


def _read_scrap(listing: Listing) -> None:
    if (extra := listing.extra_need()) and any(extra):
        listing.columns["assembly_scrap"] = [cell or None for cell in extra]
        listing.sources["assembly_scrap"] = next(
            filter(listing.has, ("assembly_scrap", "process_loss", "yield_percent"))
        )
    if any(scrap := listing.numbers("component_scrap")):
        listing.columns["component_scrap"] = scrap


def _read_other_units(listing: Listing) -> None:
    """What a box holds, for the orders that are in boxes."""
    if listing.has("unit_factor") and (
        listing.has("other_unit") or speaks_of(listing.body.heading("unit_factor"), WORDS["packs"])
    ):
        listing.keep("other_unit")
        sizes = listing.numbers("unit_factor"), listing.numbers("unit_divisor")
        listing.columns["unit_factor"] = combined(lambda units, others: units / (others or 1), *sizes)


def flag_phantoms(listing: Listing) -> None:
    body = listing.body
    flags = [is_word(text, "yes") or is_word(text, "phantoms") for text in body.texts("phantom")]
    for name in ("type", "procurement"):
        flags = [flag or is_word(text, "phantoms") for flag, text in zip(flags, body.texts(name), strict=True)]
    for column in (at for at in body.layout.free if any(key(text) == "phantom" for text in body.layout.sample(at))):
        body.roles[column] = "Phantom"
        flags = [flag or key(text_of(row[column])) == "phantom" for flag, row in zip(flags, body.rows, strict=True)]
    listing.keep_flags("phantom", flags)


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
