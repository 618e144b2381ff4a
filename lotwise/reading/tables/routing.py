"""Routings: hours for one unit, whether the export gives a time, a time per batch or a rate."""

import re
from collections import Counter

from lotwise.data.tables import Cell
from lotwise.data.vocabulary import HOURS, WORDS, is_word, means, per_count, speaks_of, translated, unit_in, words
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.values.names import text_of
from solver.model.records import ROUTING

_SHIFT_HOURS = 8
_RATE = re.compile(
    r"(?:.* )?(?!(?:h|hrs?|hours?|min\w*|s|sec\w*|std) )\w+ (?:per|pro|je) (h|hr|hour|std|min|minute|s|sec)"
)


def read_routing(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    listing.read_declared(but=ROUTING)
    _settle_batch_size(listing)
    in_minutes = any(speaks_of(name, WORDS["tables_in_minutes"]) for name in body.layout.sheet.names)
    for name in filter(listing.has, ("unit_time", "setup_time", "batch_time")):
        is_implied = in_minutes or means(body.heading(name), WORDS["minutes"])
        columns[name] = listing.hours(name, 1 / 60 if is_implied else 1.0)
    if listing.has("unit_time"):
        _invert_rates(listing)
        _divide_by_batch(listing)
        if listing.has("bom_quantity") and means(body.heading("unit_time"), WORDS["for_bom_quantity"]):
            _divide(listing, "bom_quantity")
    if listing.has("rate") and not all(columns.get("unit_time", [None])):
        stated = columns.get("unit_time", [None] * len(body.rows))
        columns["unit_time"] = [time or of_rate for time, of_rate in zip(stated, _of_rates(listing), strict=True)]
        listing.sources.setdefault("unit_time", "unit_time" if listing.has("unit_time") else "rate")
    listing.keep("plant", "version", "valid_from", "valid_to", "routing_number", "other_resources", "parent_unit")
    _keep_operations(listing)
    _mark_alternates(listing)
    if not listing.has("alternative") and any(speaks_of(name, WORDS["further"]) for name in body.layout.sheet.names):
        columns["alternative"], listing.sources["alternative"] = list(columns["resource"]), "resource"
        listing.assume("By the table's name, each resource is a further way to make its item.")


def _settle_batch_size(listing: Listing) -> None:
    """Beside a time that is not called a batch's, a batch size is the quantity which that time is for."""
    fields = listing.body.fields
    if listing.has("batch_time", "base_quantity") and not listing.has("unit_time"):
        fields.setdefault("batch_size", fields.pop("base_quantity"))
    if listing.has("batch_time", "batch_size") or listing.body.heading("batch_size") == "batch_size":
        listing.columns["batch_size"] = listing.numbers("batch_size")
    elif listing.has("batch_size"):
        fields.setdefault("base_quantity", fields.pop("batch_size"))


def _keep_operations(listing: Listing) -> None:
    """Their numbers, where an item has one twice. People and tools work beside the machine of their operation."""
    body = listing.body
    if not listing.has("operation"):
        return
    numbers = [text_of(row[body.fields["operation"]]) for row in body.rows]
    if len(set(zip(listing.columns["item"], numbers, strict=True))) < len(numbers) and any(map(str.isdecimal, numbers)):
        told = [body.fields["resource"], *body.others()]
        cells = {cell for column in told for cell in body.distinct(column) if isinstance(cell, str)}
        helpers = {cell for cell in cells if speaks_of(cell, WORDS["helpers"])}
        listing.columns["operation"] = [
            number if number.isdecimal() and helpers.isdisjoint(row[column] for column in told) else None
            for number, row in zip(body.texts("operation"), body.rows, strict=True)
        ]


def _mark_alternates(listing: Listing) -> None:
    """Without operation numbers, an alternate row stands in for its item's row before it."""
    body, columns = listing.body, listing.columns
    is_flag = is_word(body.heading("rank").removeprefix("Is "), "alternates")
    flags = [is_word(text, "alternates") or (is_flag and is_word(text, "yes")) for text in body.texts("rank")]
    if not any(flags) or listing.has("alternative"):
        body.fields.pop("rank", None)
        return
    listing.keep_flags("rank", flags)
    if "operation" not in columns:
        steps: Counter[Cell] = Counter()
        columns["operation"] = []
        for item, is_alternate in zip(columns["item"], flags, strict=True):
            steps[item] += not is_alternate
            columns["operation"].append(str(max(1, steps[item])))


def _of_rates(listing: Listing) -> list[Cell]:
    heading = listing.body.heading("rate")
    last = translated(heading).rpartition(" ")[2]
    hours = unit_in(f"in {last}", HOURS) or 1.0
    if last in ("shift", "day"):
        hours = _SHIFT_HOURS
        listing.warn(f"{listing.heading('rate')} is taken to be the output of {hours} hours. If not, give it per hour.")
    elif last not in HOURS and not any(listing.time_units("rate")):
        listing.assume(f"{listing.heading('rate')} is read as units per hour.")
    spans = [unit_in(f"in {words(unit).rpartition(' ')[2]}", HOURS) or hours for unit in listing.time_units("rate")]
    times = combined(lambda rate, span: span / rate if rate else 0, listing.numbers("rate"), spans)
    return [time or None for time in times]


def _invert_rates(listing: Listing) -> None:
    """A unit such as pcs/h beside the time says that it is a rate."""
    units = listing.time_units("unit_time")
    rates = {unit: found for unit in set(units) if (found := _RATE.fullmatch(words(unit.replace("/", " per "))))}
    for row, (unit, cell) in enumerate(zip(units, listing.numbers("unit_time"), strict=True) if rates else ()):
        if unit in rates and isinstance(cell, float) and cell:
            listing.columns["unit_time"][row] = HOURS[rates[unit][1]] / cell


def _divide_by_batch(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    spelled = translated(body.heading("unit_time"))
    is_per_piece = speaks_of(body.heading("unit_time"), WORDS["per_piece"]) or speaks_of(spelled, WORDS["per_piece"])
    if count := per_count(body.heading("unit_time")):
        columns["unit_time"] = combined(lambda time: time / count, columns["unit_time"])
    elif listing.has("base_quantity") and not (
        is_per_piece and speaks_of(body.heading("base_quantity"), WORDS["per_batch"])
    ):
        _divide(listing, "base_quantity")


def _divide(listing: Listing, by: str) -> None:
    sizes = listing.numbers(by)
    listing.columns["unit_time"] = combined(lambda time, size: time / (size or 1), listing.columns["unit_time"], sizes)
    if any(size not in (None, 0, 1) for size in sizes):
        listing.assume(f"{listing.heading('unit_time')} is divided by {listing.heading(by)}.")
