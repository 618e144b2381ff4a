"""Which columns of a BOM are the parent's and which the lines', in a list, an outline or a matrix."""

from __future__ import annotations

import re

from lotwise.data.vocabulary import (
    WORDS,
    has_field,
    is_word,
    means,
    mentions,
)
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.layouts import MATRIX, Layout
from lotwise.reading.values.names import is_total
from lotwise.reading.values.periods import CALENDAR_UNITS, looks_like_period, parse_period


def settle_bom(layout: Layout, named: bool) -> None:
    fields = layout.fields
    if layout.sheet.lenders:
        _take_bom_header(layout)
    if not fields.keys() & {"quantity", "level"} and len(fields.keys() & {"parent", "component"}) < 2:
        _spread_bom(layout, named)
        return
    if "component" not in fields and "parent" in fields and "level" not in fields:
        indented = sum(_is_indented(row, fields["parent"]) for row in layout.sheet.grid.rows[layout.header.body :][:60])
        fields |= {"level": fields["parent"]} if indented else {}
    elif "parent" not in fields and "component" in fields and "level" not in fields:
        indented = sum(_is_indented(row, fields["component"]) for row in layout.sheet.grid.rows[:60])
        fields |= {"level": fields["component"]} if indented else {}
    if "level" in fields and "component" not in fields and "parent" in fields:
        fields["component"] = fields.pop("parent")
    if "level" in fields and "parent" in fields and not layout.sure & {"parent", "component"}:
        fields["component"] = min(fields.pop("parent"), fields["component"])  # two plain names, such as code and name
    if "level" not in fields and {"parent", "component"} <= fields.keys() - layout.sure:
        fields["parent"], fields["component"] = sorted((fields["parent"], fields["component"]))
    if {"quantity", "component"} <= fields.keys():
        if "base_quantity" not in fields:
            _find_base_quantity(layout)
        _find_parent_unit(layout)


def _take_bom_header(layout: Layout) -> None:
    """The item, the quantity and the unit of a joined header are the parent's, and its key tells its BOMs apart."""
    width, fields = layout.sheet.own_width, layout.fields
    keys = {each.key for each in layout.sheet.lenders}
    own, lent = [at for at in range(width) if at not in keys], range(width, len(layout.header.headings))
    if (parent := layout.best("parent", lent)) is not None and (component := layout.best("component", own)) is not None:
        fields |= {"parent": parent, "component": component}
        layout.sure |= {"parent", "component"}
        fields.setdefault("version", layout.sheet.lenders[0].key)
    for name, like in (("base_quantity", "quantity"), ("parent_unit", "unit")):
        if name not in fields and (column := layout.best(like, lent)) is not None:
            if fields.get(like) == column:
                del fields[like]
            fields[name] = column


def _spread_bom(layout: Layout, named: bool) -> None:
    """With one column of names and no quantity, the other headings are the names on the other side."""
    fields, headings = layout.fields, layout.header.headings
    side = fields.get("component", fields.get("parent", 0))
    across = [at for at in layout.free if at > side and headings[at] and not is_total(headings[at])]
    across = [at for at in across if layout.holds_numbers(at) and not is_word(headings[at], "extras")]
    names = [headings[at] for at in across]
    are_periods = any(parse_period(name).unit in CALENDAR_UNITS for name in names)
    are_columns = any(
        mentions(name, WORDS["quantities"]) or means(name, WORDS["bom_numbers"]) for name in (*names, headings[side])
    )
    is_told = named or ("component" in layout.sure and not all(map(looks_like_period, names)))
    if len(across) > 1 - named and is_told and not are_periods and not are_columns:
        layout.shape, layout.spread = MATRIX, across
        layout.fields = {"component": side} | {name: fields[name] for name in ("unit",) if name in fields}


def _find_parent_unit(layout: Layout) -> None:
    """A unit that stands with the parent's quantity, ahead of the lines' columns, is the parent's."""
    fields, headings = layout.fields, layout.header.headings
    if "parent_unit" in fields or fields.get("base_quantity", len(headings)) > fields["component"]:
        return
    units = [
        at for at in (*layout.free, fields.get("unit")) if at is not None and has_field("bom", headings[at], "unit")
    ]
    if ahead := [at for at in units if at < fields["component"]]:
        fields["parent_unit"] = ahead[0]
        if fields.get("unit") == ahead[0]:
            del fields["unit"]
            if behind := [at for at in units if at > fields["component"]]:
                fields["unit"] = behind[0]


def _find_base_quantity(layout: Layout) -> None:
    """A plain quantity beside the lines' own is the quantity of the parent that they make."""
    fields, headings = layout.fields, layout.header.headings
    plain = [at for at in range(len(headings)) if is_word(headings[at], "plain_quantities")]
    if len(plain) == 2 and plain[0] < fields["component"] < plain[1] and fields["quantity"] in plain:
        fields["quantity"], layout.twins = plain[1], []
    of_lines = re.search(r"/|\(.*items?\)", headings[fields["quantity"]], re.IGNORECASE) and "level" not in fields
    for column in plain:
        if column in layout.free and (
            column < fields["component"] < fields["quantity"]
            or (of_lines and not re.search("/ ?(unit|pc)", headings[fields["quantity"]].lower()))
        ):
            fields["base_quantity"] = column


def _is_indented(row: list[Raw], column: int) -> bool:
    return column < len(row) and str(row[column]).startswith(("  ", "\xa0", "..", "\t"))
