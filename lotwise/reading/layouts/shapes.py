"""Whether a table's periods stand in one column, across the top or down the side."""

from __future__ import annotations

import re

from lotwise.data.vocabulary import (
    PERIOD_HEADINGS,
    is_word,
    key,
    matches,
)
from lotwise.reading.layouts.layouts import ACROSS, DOWN, Layout, is_extra
from lotwise.reading.values.names import is_literal, is_total
from lotwise.reading.values.periods import looks_like_period, parse_period

_BESIDE_PERIODS = ("status", "measure", "type", "unit", "time_unit", "plant")


def settle_shape(layout: Layout, named: bool) -> None:
    fields, name = layout.fields, layout.name_field
    if (
        name in fields
        and key(layout.header.headings[fields[name]]) in ("no", "nr")
        and _counts_up(layout, fields[name])
    ):
        del fields[name]  # it numbers the rows
    is_list = bool(fields.keys() & {"period", "start"}) and ("quantity" in fields or layout.gives_shifts)
    periods = spread_of(layout, any_label=False)
    if (
        len(periods) > is_list
        and not (len(periods) < len(layout.free) and _runs_down(layout) is not None)
        and not _names_across(layout)
    ):
        _spread_across(layout, periods, named)
    elif (column := _runs_down(layout)) is not None:
        layout.shape = DOWN
        layout.fields = {"period": column} | ({"year": fields["year"]} if "year" in fields else {})
        layout.spread = [at for at in spread_of(layout, any_label=True) if layout.holds_numbers(at)]
    elif name in fields and not fields.keys() & {"period", "quantity", "shift_hours"}:
        labels = spread_of(layout, any_label=True)
        if len(labels) >= (1 if named else 3) and not any(
            layout.holds_periods(at) for at in layout.free if at not in labels
        ):
            _spread_across(layout, labels, named)


def spread_of(layout: Layout, any_label: bool) -> list[int]:
    """The columns that hold the figures of a table with periods across or down."""
    headings = layout.header.headings
    free = [column for column in layout.free if headings[column]]
    if layout.shape == DOWN:
        names = [at for at in free if not is_total(headings[at]) and not is_word(headings[at], "extras")]
        return [column for column in names if key(headings[column]) not in PERIOD_HEADINGS]
    if layout.kind == "capacity" and len(days := [at for at in free if is_word(headings[at], "weekdays")]) > 2:
        return days
    periods = [column for column in free if looks_like_period(headings[column]) or is_literal(headings[column])]
    if any(parse_period(headings[column]).unit != "past" for column in periods):
        return periods
    return [
        at for at in free if any_label and (at in periods or not is_extra(headings[at])) and layout.holds_numbers(at)
    ]


def _counts_up(layout: Layout, column: int) -> bool:
    return all(text == str(number) for number, text in enumerate(layout.sample(column), 1))


def _names_across(layout: Layout) -> bool:
    """Part numbers across the top look like periods, but the column headed Week beside them holds the real ones."""
    return "period" in layout.fields and _runs_down(layout) == layout.fields["period"]


def _spread_across(layout: Layout, periods: list[int], named: bool) -> None:
    name, headings = layout.name_field, layout.header.headings
    layout.shape, layout.spread = ACROSS, periods
    layout.fields = {each: column for each, column in layout.fields.items() if each in (name, *_BESIDE_PERIODS)}
    layout.twins = [twin for twin in layout.twins if name in layout.fields and twin == headings[layout.fields[name]]]
    others = [at for at in layout.free if layout.sample(at) and (at < periods[0] or not layout.holds_numbers(at))]
    coded = [(match.rank, at) for at in others for match in matches("items", headings[at]) if match.field == "item"]
    if name not in layout.fields and coded and named:
        layout.fields[name] = min(coded)[1]
    elif name not in layout.fields and len(others) == 1:
        heading = headings[others[0]]
        if named or not heading or key(heading) in PERIOD_HEADINGS or re.search(r"[/\\]", heading):
            layout.fields[name] = others[0]


def _runs_down(layout: Layout) -> int | None:
    """The column of periods in a table whose other columns are all names with numbers below them."""
    fields, headings = layout.fields, layout.header.headings
    filled = [column for column in range(min(len(headings), 200)) if layout.sample(column)]
    if len(filled) < 2 or "quantity" in fields or layout.gives_shifts:
        return None
    column = fields.get("period", filled[0])
    sample = layout.sample(column)
    if fields.get(layout.name_field, column) != column or len(set(sample[:12])) < len(sample[:12]):
        return None
    if "period" not in fields:
        numbered = all(text.isdecimal() for text in sample)
        across = any(
            looks_like_period(text) and not re.fullmatch(r"(?i)\d{4,5}|[ptd]\W?\d{3,4}", text) for text in headings
        )
        if across or not layout.holds_periods(column) or (numbered and not _counts_up(layout, column)):
            return None
    elif not layout.holds_periods(column) and any(map(looks_like_period, headings)):
        return None
    rest = [at for at in filled if at != column and not is_extra(headings[at])]
    rest = [at for at in rest if layout.holds_numbers(at) or not layout.holds_periods(at)]
    return column if rest and all(layout.holds_numbers(at) for at in rest) else None
