"""How a sheet's columns would serve as one kind of table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from lotwise.data.declarations import COLUMNS, DECLARED, KINDS, TIMED
from lotwise.data.vocabulary import (
    FIELDS,
    PERIOD_HEADINGS,
    WORDS,
    Match,
    is_heading,
    is_word,
    key,
    matches,
    means,
    mentions,
    readings,
)
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.headers import Header
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.values.names import cell_fault, is_literal, is_total, text_of, total_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period, parse_period

LIST, ACROSS, DOWN = "list", "across", "down"  # a row per entry, periods across the top, periods down the side
MATRIX = "matrix"  # of changeovers
_SAMPLED_ROWS = 60
_BESIDE_PERIODS = ("status", "measure", "type", "unit", "time_unit", "plant")
_OFTEN_TWICE = {"unit", "description", "status", "type", "order", "customer", "unit_cost", "location", "held", "plant"}
_OFTEN_TWICE |= {"operation", "routing_number", "other_resources", "family", "store"}


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    header: Header
    kind: str
    fields: dict[str, int] = field(default_factory=dict)  # column by what it holds
    shape: str = LIST
    spread: list[int] = field(default_factory=list)  # the columns of the periods or, in a turned table, of the names
    sure: set[str] = field(default_factory=set)  # the fields found by words of their own
    twins: list[str] = field(default_factory=list)  # headings that stand twice with the same meaning
    ignored: set[int] = field(default_factory=set)  # at the planner's word
    lent: dict[int, str] = field(default_factory=dict)  # the columns that a side table reads, with its title
    guessed: set[str] = field(default_factory=set)  # the fields for which only one column would do
    partial: bool = False  # a few item columns beside another table, not the list of all items

    @property
    def name_field(self) -> str:
        return {"bom": "component", "changeovers": "from"}.get(self.kind, COLUMNS[self.kind][0])

    @property
    def required(self) -> tuple[str, ...]:
        if self.kind == "capacity" and self.shape == LIST and self.gives_shifts:
            return "resource", "period"
        if self.kind in TIMED:
            return {LIST: KINDS[self.kind].needed, ACROSS: (self.name_field,), DOWN: ("period",)}[self.shape]
        if self.shape == MATRIX:
            return ("from",)
        if self.kind == "alternatives" and self.fields.keys() & {"routing_number", "counter"}:
            return ("item",)
        if "level" in self.fields:
            return "component", "quantity"
        return ("item", "resource") if "rate" in self.fields else KINDS[self.kind].needed

    @property
    def gives_shifts(self) -> bool:
        return "shift_hours" in self.fields or {"starts", "ends"} <= self.fields.keys()

    @property
    def missing(self) -> list[str]:
        lacking = [name for name in self.required if name not in self.fields]
        return lacking + ["period"] * (self.shape == ACROSS and not self.spread)

    @property
    def free(self) -> list[int]:
        taken = {*self.fields.values(), *self.spread, *self.ignored, *self.lent}
        return [column for column in range(len(self.header.headings)) if column not in taken]

    def sample(self, column: int) -> list[str]:
        rows = self.sheet.grid.rows[self.header.body : self.header.body + _SAMPLED_ROWS]
        texts = (text_of(row[column]) for row in rows if column < len(row))
        return [text for text in texts if text and not is_total(text) and text != self.header.headings[column]]

    def holds_numbers(self, column: int) -> bool:
        sample = self.sample(column)
        return 2 * sum(bool(parse_number(text) or cell_fault(text)) for text in sample) >= len(sample)

    def holds_periods(self, column: int) -> bool:
        sample = self.sample(column)
        return bool(sample) and 3 * sum(map(looks_like_period, sample)) >= 2 * len(sample)


def is_extra(heading: str) -> bool:
    """Whether a heading beside the periods is known to be no period."""
    if is_literal(heading):
        return False
    is_sum = is_total(heading) or total_of(heading) is not None
    return is_sum or is_heading(heading) or any(is_word(reading, "extras") for reading, _ in readings(heading))


def fit(sheet: Sheet, header: Header, kind: str, named: bool, mapped: Mapping[str, str]) -> Layout:
    """`named` says that the sheet is known to be of this kind; `mapped` gives fields by their headings' keys."""
    layout = Layout(sheet, header, kind)
    if kind == "changeovers" and sheet.matrix:
        return _as_matrix(layout, sheet.matrix.side)
    _match_headings(layout, mapped)
    _drop_misfits(layout, mapped)
    if kind == "routing" and "item" not in layout.fields and "routing_number" in layout.fields:
        _take_number_for_item(layout, named)
    if named and layout.name_field not in layout.fields and kind != "bom":
        _take_code_for_name(layout)
    if kind == "bom":
        _settle_bom(layout)
    elif kind == "routing" and not layout.fields.keys() & {"unit_time", "rate"}:
        _take_activity_for_time(layout)
    elif kind in TIMED:
        _settle_shape(layout, named)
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
    for match, column in sorted(found, key=lambda pair: (not pair[0].is_own_word, pair[0].rank, pair[1])):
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
        is_optional = name in kind.aids or name in ("unit_cost", "hourly_rate", "start")
        if not is_optional or name.startswith(("lead_time", "purchase")) or key(headings[column]) in mapped:
            continue
        sample = layout.sample(column)
        if declared.kind == "period":
            fits = not sample or any(map(looks_like_period, sample))
        else:
            is_flag = (
                name in ("done", "held", "cancelled") and set(sample) == {"0", "1"} and " " not in headings[column]
            )
            fits = declared.is_text or (layout.holds_numbers(column) and not is_flag)
        if not fits:
            del layout.fields[name]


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


def _take_activity_for_time(layout: Layout) -> None:
    """SAP heads the run time with Machine, and gives its unit in the next column."""
    headings = [*layout.header.headings, ""]
    for at in layout.free:
        if is_word(headings[at], "activities") and is_word(headings[at + 1], "units") and layout.holds_numbers(at):
            layout.fields.setdefault("unit_time", at)


def _holds_positions(layout: Layout, column: int) -> bool:
    """SAP calls a line's position its item: 0010, 0020, ..."""
    if not is_word(layout.header.headings[column], "positions"):
        return False
    sample = layout.sample(column)
    return all(re.fullmatch(r"0*[0-9]{1,2}0?", text) for text in sample)


def _settle_bom(layout: Layout) -> None:
    fields, headings = layout.fields, layout.header.headings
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
    if "quantity" not in fields or "component" not in fields or "base_quantity" in fields:
        return
    # A plain quantity beside the lines' own is the quantity of the parent that they make.
    plain = [at for at in range(len(headings)) if key(headings[at]) in ("quantity", "qty", "menge")]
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


def _settle_shape(layout: Layout, named: bool) -> None:
    fields, name = layout.fields, layout.name_field
    if (
        name in fields
        and key(layout.header.headings[fields[name]]) in ("no", "nr")
        and _counts_up(layout, fields[name])
    ):
        del fields[name]  # it numbers the rows
    is_list = "period" in fields and ("quantity" in fields or layout.gives_shifts)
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
