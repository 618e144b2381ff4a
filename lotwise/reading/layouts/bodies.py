"""The cells under a header, turned where needed so that periods always run across."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from lotwise.data.declarations import DECLARED
from lotwise.data.findings import Findings, quoted, some
from lotwise.data.tables import Join, address, cell_place
from lotwise.data.vocabulary import has_field, is_word, key
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.layouts import ACROSS, DOWN, MATRIX, Layout, is_extra
from lotwise.reading.layouts.matrices import is_blank
from lotwise.reading.values.names import cell_fault, is_literal, is_total, text_of, texts_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import CALENDAR_UNITS, Period, index_of, looks_like_period, parse_period, with_year


class Dropped(NamedTuple):
    reason: str
    rows: list[list[Raw]]
    is_data: bool


@dataclass(eq=False)
class Body:
    layout: Layout
    headings: list[str]
    rows: list[list[Raw]]  # each as wide as the headings
    row_marks: list[str]
    column_marks: list[str]
    header_mark: str
    fields: dict[str, int]
    periods: list[int]
    roles: dict[int, str] = field(default_factory=dict)  # what each column that has been looked at was taken for
    dropped: list[Dropped] = field(default_factory=list)
    open_statuses: dict[str, str] = field(default_factory=dict)  # the words that are not known, by row mark
    set_apart: dict[str, str] = field(default_factory=dict)  # by row mark: why it is a by-product, or in inspection
    started: set[str] = field(default_factory=set)  # the marks of rows whose status says so
    lot_ids: dict[str, list[str]] = field(default_factory=dict)  # that orders bear, by row mark
    lot_owners: dict[str, str] = field(default_factory=dict)  # the items of those orders
    drafts: list[str] = field(default_factory=list)  # the marks of the rows that count only for their lot's ID

    @property
    def place(self) -> str:
        return self.layout.sheet.place

    def where(self, row: int | None, column: int) -> str:
        """A cell's place; with no row, that of its heading."""
        mark = self.header_mark if row is None else self.row_marks[row]
        return cell_place(self.place, mark, self.column_marks[column], self.joins)

    @property
    def joins(self) -> list[Join]:
        return [each.join for each in self.layout.sheet.lenders]

    def cells(self, name: str) -> list[Raw]:
        """A field's cells, all empty where there is none. Its column then counts as used."""
        column = self.fields.get(name)
        if column is None:
            return [None] * len(self.rows)
        self.roles.setdefault(column, DECLARED[self.layout.kind][name].title)
        return [row[column] for row in self.rows]

    def texts(self, name: str) -> list[str]:
        return texts_of(self.cells(name)) if name in self.fields else [""] * len(self.rows)

    def distinct(self, column: int) -> set[Raw]:
        return set(map(itemgetter(column), self.rows))

    def others(self) -> list[int]:
        """The columns that are no field, no period, and not passed over at the planner's word."""
        taken = {*self.fields.values(), *self.periods, *self.layout.ignored, *self.layout.lent}
        return [column for column in range(len(self.headings)) if column not in taken]

    def heading(self, name: str) -> str:
        return self.headings[self.fields[name]] if name in self.fields else ""

    def drop(self, rows: Collection[int], reason: str, is_data: bool = False) -> None:
        """`reason` follows the number of rows in the account."""
        if rows:
            rows = set(rows)
            self.dropped.append(Dropped(reason, [self.rows[at] for at in sorted(rows)], is_data))
            self.rows = [row for at, row in enumerate(self.rows) if at not in rows]
            self.row_marks = [mark for at, mark in enumerate(self.row_marks) if at not in rows]


def body_of(layout: Layout, findings: Findings) -> Body:
    grid, header = layout.sheet.grid, layout.header
    width = len(header.headings)
    blank: list[Raw] = [None] * width
    body = Body(
        layout,
        list(header.headings),
        [row[:width] if len(row) >= width else row + blank[len(row) :] for row in grid.rows[header.body :]],
        [str(line) for line in grid.lines[header.body :]],
        [get_column_letter(column + 1) for column in range(width)],
        str(grid.lines[header.body - 1]),
        dict(layout.fields),
        list(layout.spread),
    )
    _check_widths(body, findings)
    _count_merged_once(body, findings)
    if layout.shape == DOWN:
        body = _turned(body)
    if (layout.kind, layout.shape) == ("bom", MATRIX):
        body = _as_lines(body)
    if layout.shape in (ACROSS, DOWN):
        _settle_periods(body, findings)
    return body


def _check_widths(body: Body, findings: Findings) -> None:
    """In a text file, a line with a field too many has slipped, and a short last line may be cut off."""
    grid, width = body.layout.sheet.grid, len(body.headings)
    rows = grid.rows[body.layout.header.body :]
    longer = [
        at for at, row in enumerate(rows) if len(row) > width and any(_is_figure(cell) for cell in row[width:][:2])
    ]
    if grid.separator:
        fields = max(len(row) for row in grid.rows[body.layout.header.top : body.layout.header.body])
        for at in (at for at, row in enumerate(rows) if len(row) > fields and any(row[width:])):
            remedy = f"Put quotation marks around a value that holds a {quoted(grid.separator)}, or add the heading."
            findings.error(f"{body.place}, line {body.row_marks[at]}", f"There are more values than headings. {remedy}")
        if len(rows) > 1 and 1 < len(rows[-1]) < width and all(len(row) >= width for row in rows[:-1]):
            findings.warn(
                body.place, f"The last line, {body.row_marks[-1]}, is short. Check that the file is complete."
            )
    if longer and body.layout.shape in (ACROSS, DOWN):
        findings.warn(body.place, f"Row {body.row_marks[longer[0]]} has figures under no heading. They are left out.")


def _count_merged_once(body: Body, findings: Findings) -> None:
    """A figure that is merged over several rows of the same thing stands for all of them together."""
    kind, copies, fields = body.layout.kind, body.layout.sheet.grid.copies, body.fields
    if not copies or kind in ("items", "resources", "changeovers"):
        return
    is_level = kind in ("capacity", "overtime", "locks")
    names = [
        fields[name]
        for name in ("item", "parent", "component", "resource", "alternative", *["period"] * is_level)
        if name in fields
    ]
    figures = body.periods + [fields[name] for name in ("quantity", "unit_time", "setup_time") if name in fields]
    emptied = set()
    for at in range(len(body.rows) - 1, 0, -1):
        row, above = body.rows[at], body.rows[at - 1]
        copied = [column for column in figures if (int(body.row_marks[at]), column) in copies]
        if copied and all(row[column] in (None, above[column]) for column in names):
            for column in copied:
                row[column] = None
            emptied |= {at} if all(row[column] is None for column in figures) else set()
        elif copied and kind not in ("bom", "routing") and not is_level:
            findings.warn(body.place, "A quantity is merged over several items, and counts for each of them.")
    if body.layout.shape != DOWN:
        body.drop(emptied, "merged with the row above")


def _is_figure(cell: Raw) -> bool:
    return cell is not None and parse_number(text_of(cell)) is not None


def _turned(body: Body) -> Body:
    labels = body.texts("period")
    if "year" in body.fields:
        labels = with_year(labels, body.texts("year"), body.heading("period"))
    rows: list[list[Raw]] = [[body.headings[at], *(row[at] for row in body.rows)] for at in body.periods]
    headings = [body.heading("period"), *labels]
    periods = [at for at, label in enumerate(headings) if at and (looks_like_period(label) or is_literal(label))]
    periods = periods or [at for at, label in enumerate(headings) if at and label and not is_extra(label)]
    row_marks, column_marks = [body.column_marks[at] for at in body.periods], [body.header_mark, *body.row_marks]
    corner = body.column_marks[body.fields["period"]]
    return Body(body.layout, headings, rows, row_marks, column_marks, corner, {body.layout.name_field: 0}, periods)


def _as_lines(body: Body) -> Body:
    """A BOM matrix as a list with a row for each filled cell. Components are at the side unless its corner says not."""
    side, unit = body.fields["component"], body.fields.get("unit")
    is_turned = has_field("bom", body.headings[side], "parent") and not has_field(
        "bom", body.headings[side], "component"
    )
    cells = [
        ([body.headings[at], row[side], row[at], None if unit is None else row[unit]], body.column_marks[at] + mark)
        for at in body.periods
        for row, mark in zip(body.rows, body.row_marks, strict=True)
        if not is_blank(text := text_of(row[at])) or key(text) == "x"
        if text != "0" and not is_total(text_of(row[side]))
    ]
    headings = ["Across the top", body.headings[side] or "Down the side", "The cells", body.heading("unit")]
    fields = {"parent": int(is_turned), "component": int(not is_turned), "quantity": 2} | ({"unit": 3} if unit else {})
    rows, marks = [row for row, _ in cells], [mark for _, mark in cells]
    return Body(body.layout, headings, rows, marks, [body.column_marks[side]] * 4, body.header_mark, fields, [])


def _settle_periods(body: Body, findings: Findings) -> None:
    """Figures under a heading that is no known period must not vanish unnoticed."""
    sums = _subtotals(body)
    periods = [column for column in body.periods if column not in sums]
    known = {*body.periods, *body.fields.values(), *body.layout.ignored, *body.layout.lent}
    outside = []
    for column, heading in enumerate(body.headings):
        if column in known or (heading and is_extra(heading)) or not periods:
            continue
        inside = body.periods[0] < column < body.periods[-1]
        if fault := cell_fault(heading):
            findings.error(body.where(None, column), fault)
        elif not any(_is_figure(row[column]) for row in body.rows[:2000]):
            continue
        elif inside and not heading:
            findings.error(body.where(None, column), "These figures have no period. Enter the period, or delete them.")
        elif inside:
            periods.append(column)
        elif heading or column > body.periods[-1]:
            outside.append(quoted(heading) if heading else address(body.header_mark, body.column_marks[column]))
    body.periods = sorted(periods)
    if outside:
        findings.warn(body.place, f"Not read as periods, so their figures are left out: {some(outside)}.")
    labels = [body.headings[at] for at in body.periods]
    if body.layout.kind == "capacity" and all(is_word(label, "weekdays") for label in labels):
        return
    if unknown := [quoted(label) for label in labels if not looks_like_period(label) and not is_literal(label)]:
        findings.warn(body.place, f"{some(unknown)}: taken as the names of periods, in the order in which they stand.")


def _subtotals(body: Body) -> set[int]:
    """Columns such as Q1 after January to March, or 2027 after its months."""
    periods = {column: parse_period(body.headings[column]) for column in body.periods}
    units = [unit for unit in CALENDAR_UNITS if any(period.unit == unit for period in periods.values())]
    if not units:
        return set()
    fine = {at: period for at, period in periods.items() if period.unit == units[0]}
    coarse = {at: period for at, period in periods.items() if period.unit in units[1:]}
    years = {at for at, period in periods.items() if period.unit == "number" and 1990 < period.number < 2200}
    is_interleaved = any(min(fine) < at < max(fine) for at in coarse)
    return years | {
        at for at, long in coarse.items() if is_interleaved or any(_holds(long, each) for each in fine.values())
    }


def _holds(long: Period, short: Period) -> bool:
    if long.first_day and short.first_day:
        return index_of(long.unit, short.first_day) == index_of(long.unit, long.first_day)
    return (long.unit, short.unit) == ("quarter", "month") and (short.number + 2) // 3 == long.number
