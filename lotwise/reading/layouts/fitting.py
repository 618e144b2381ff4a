"""Matches a sheet's headings to the columns of one kind of table."""

from __future__ import annotations

import re
from collections.abc import Mapping

from lotwise.data.declarations import DECLARED, KINDS, TIMED
from lotwise.data.vocabulary import (
    FIELDS,
    WORDS,
    Match,
    has_field,
    is_word,
    key,
    matches,
    means,
    mentions,
)
from lotwise.reading.layouts.boms import settle_bom
from lotwise.reading.layouts.headers import Header
from lotwise.reading.layouts.layouts import LIST, MATRIX, Layout
from lotwise.reading.layouts.shapes import settle_shape
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.values.names import is_literal
from lotwise.reading.values.periods import looks_like_period

_OFTEN_TWICE = {"unit", "description", "status", "type", "order", "customer", "unit_cost", "location", "held", "plant"}
_OFTEN_TWICE |= {"operation", "routing_number", "other_resources", "family", "store"}


def fit(sheet: Sheet, header: Header, kind: str, named: bool, mapped: Mapping[str, str]) -> Layout:
    """`named` says that the sheet is known to be of this kind; `mapped` gives fields by their headings' keys."""
    layout = Layout(sheet, header, kind)
    if kind == "changeovers" and sheet.matrix:
        return _as_matrix(layout, sheet.matrix.side)
    _match_headings(layout, mapped)
    _drop_misfits(layout, mapped)
    if kind in ("items", "resources"):
        _prefer_name_to_key(layout, mapped)
    if "done" in layout.fields:
        _pass_over_next_posting(layout, mapped)
    if kind == "routing" and "item" not in layout.fields and "routing_number" in layout.fields:
        _take_number_for_item(layout, named)
    if named and layout.name_field not in layout.fields and kind != "bom":
        _take_code_for_name(layout)
    if kind == "bom":
        settle_bom(layout, named)
    elif kind == "routing":
        _settle_routing(layout)
    elif kind in TIMED:
        settle_shape(layout, named)
    return layout


def _as_matrix(layout: Layout, side: int) -> Layout:
    headings = layout.header.headings
    layout.shape, layout.spread = MATRIX, list(range(side + 1, len(headings)))
    layout.fields = {"from": side} | ({"resource": side - 1} if side and headings[side - 1] else {})
    return layout


def completed(layout: Layout) -> Layout:
    """A list that lacks its dates or quantities takes the only column that holds such."""
    headings = layout.header.headings
    free = [at for at in layout.free if layout.sample(at) and not means(headings[at], WORDS["harmless"])]
    candidates = {
        "period": [at for at in free if layout.holds_periods(at) and not layout.holds_numbers(at)],
        "quantity": [at for at in free if layout.holds_numbers(at) and mentions(headings[at], WORDS["quantities"])],
    }
    if layout.shape == LIST and all(len(candidates.get(name, ())) == 1 for name in layout.missing):
        layout.guessed = set(layout.missing)
        layout.fields |= {name: candidates[name][0] for name in layout.missing}
    return layout


def _match_headings(layout: Layout, mapped: Mapping[str, str]) -> None:
    headings = layout.header.headings
    found: list[tuple[Match, int]] = []
    for column, heading in enumerate(headings):
        wanted = mapped.get(key(heading))
        if wanted == "ignore":
            layout.ignored.add(column)
        elif wanted and wanted in FIELDS[layout.kind]:
            found.append((Match(-10, wanted), column))
        elif wanted == "item" and layout.kind == "bom":
            found += [(match._replace(rank=match.rank - 0.5), column) for match in matches("bom", "item")]
        elif heading and not is_literal(heading):
            found += [(match, column) for match in matches(layout.kind, heading)]
    described = {column for column, text in enumerate(headings) if key(text) in FIELDS["items"]["description"]}
    candidates = {column for match, column in found if match.field in ("item", "parent", "component")} - described
    if len(candidates) > 1 + (layout.kind == "bom" and not any(match.field == "level" for match, _ in found)):
        found = [(match, at) for match, at in found if match.rank < 0 or not _holds_positions(layout, at)] or found
    if len({column for match, column in found if match.field in ("item", "resource")}) > 1:
        found.sort(key=lambda pair: not layout.sample(pair[1]))
        filled = {match.field for match, column in found if layout.sample(column)}
        found = [(match, column) for match, column in found if layout.sample(column) or match.field not in filled]

    def precedence(pair: tuple[Match, int]) -> tuple[object, ...]:
        """A line's own column goes before its header's, unless it is a mere date beside the header's due date."""
        match, is_lent = pair[0], pair[1] >= layout.sheet.own_width and pair[0].rank >= -1
        return is_lent and match.field != "period", not match.is_own_word, is_lent, match.rank, pair[1]

    for match, column in sorted(found, key=precedence):
        if match.field in layout.fields:
            if headings[column] == headings[layout.fields[match.field]] and column not in layout.fields.values():
                is_usual = match.field in _OFTEN_TWICE or (match.field, layout.kind) == (
                    "resource",
                    "production_orders",
                )
                layout.twins += [headings[column]] * (not is_usual)
        elif column not in layout.fields.values():
            layout.fields[match.field] = column
            layout.sure |= {match.field} if match.is_own_word else set()


def _drop_misfits(layout: Layout, mapped: Mapping[str, str]) -> None:
    """A column that only its heading makes optional data must hold such data: Delivered may be a quantity or a flag."""
    headings, kind = layout.header.headings, KINDS[layout.kind]
    for name, column in list(layout.fields.items()):
        declared = DECLARED[layout.kind][name]
        is_optional = name in kind.aids or name in (
            "unit_cost",
            "hourly_rate",
            "start",
            "valid_from",
            "valid_to",
            "expiry",
            "hold_days",
            "price",
        )
        if not is_optional or name.startswith(("lead_time", "purchase")) or key(headings[column]) in mapped:
            continue
        sample = layout.sample(column)
        if declared.kind == "period":
            fits = not sample or any(map(looks_like_period, sample))
        else:
            is_flag = (
                name in ("done", "held", "cancelled", "issued", "reserved")
                and set(sample) == {"0", "1"}
                and " " not in headings[column]
            )
            fits = declared.is_text or (layout.holds_numbers(column) and not is_flag)
        if not fits:
            del layout.fields[name]


def _prefer_name_to_key(layout: Layout, mapped: Mapping[str, str]) -> None:
    """A database's running number is no part number, where the table has both."""
    field, headings = layout.name_field, layout.header.headings

    def is_key(column: int) -> bool:
        return key(headings[column]).endswith(("id", "key")) and all(map(str.isdecimal, layout.sample(column)))

    if (own := layout.fields.get(field)) is not None and is_key(own) and key(headings[own]) not in mapped:
        names = [at for at in layout.free if not is_key(at) and len(layout.sample(at)) >= len(layout.sample(own))]
        names = [at for at in names if field != "item" or not has_field("items", headings[at], "description")]
        layout.fields[field] = own if (best := layout.best(field, names)) is None else best


def _pass_over_next_posting(layout: Layout, mapped: Mapping[str, str]) -> None:
    """Beside what was ordered and what is done, a quantity to ship may be just that of the next posting."""
    heading = layout.header.headings[layout.fields["quantity"]] if "quantity" in layout.fields else ""
    ordered = layout.best("quantity", layout.free)
    if is_word(heading, "next_posting") and key(heading) not in mapped and ordered is not None:
        layout.fields["quantity"] = ordered


def _take_code_for_name(layout: Layout) -> None:
    """A plain Reference is the order's, unless nothing else names the item."""
    headings = layout.header.headings
    if codes := [at for at, text in enumerate(headings) if is_word(text, "codes") and at not in layout.ignored]:
        layout.fields = {name: at for name, at in layout.fields.items() if at != codes[-1]}
        layout.fields[layout.name_field] = codes[-1]


def _take_number_for_item(layout: Layout, named: bool) -> None:
    """Items or production versions then say whose routing it is. A mere Group may be anything."""
    if named or key(layout.header.headings[layout.fields["routing_number"]]) != "group":
        layout.fields["item"] = layout.fields.pop("routing_number")


def _settle_routing(layout: Layout) -> None:
    """SAP heads the run time with Machine and gives its unit next. ERPNext's time is for the BOM's quantity."""
    fields, headings = layout.fields, [*layout.header.headings, ""]
    for at in layout.free if not fields.keys() & {"unit_time", "rate", "batch_time"} else ():
        if is_word(headings[at], "activities") and is_word(headings[at + 1], "units") and layout.holds_numbers(at):
            fields.setdefault("unit_time", at)
    plain = [at for at in layout.free if is_word(headings[at], "plain_quantities") and layout.holds_numbers(at)]
    if plain and "unit_time" in fields and means(headings[fields["unit_time"]], WORDS["for_bom_quantity"]):
        fields.setdefault("bom_quantity", plain[0])
    if layout.sheet.lenders:
        fields.setdefault("version", layout.sheet.lenders[0].key)


def _holds_positions(layout: Layout, column: int) -> bool:
    """SAP calls a line's position its item: 0010, 0020, ..."""
    if not is_word(layout.header.headings[column], "positions"):
        return False
    sample = layout.sample(column)
    return all(re.fullmatch(r"0*[0-9]{1,2}0?", text) for text in sample)
