"""A planner's own mapping of a sheet, which finds next week's sheet again by its headings."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from lotwise.data.settings import SKIP
from lotwise.data.vocabulary import key, kinds_named
from lotwise.reading.layouts.fitting import fit
from lotwise.reading.layouts.headers import find_header
from lotwise.reading.layouts.layouts import LIST, MATRIX, Layout
from lotwise.reading.layouts.shapes import spread_of
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.values.periods import looks_like_period


@dataclass(frozen=True)
class Choice:
    """Plain data, stored as JSON."""

    signature: str
    name: str
    kind: str  # or SKIP
    shape: str = LIST
    header_line: int | None = None  # None: wherever the header is found
    columns: dict[str, str] = field(default_factory=dict)  # the column's label by field
    ignored: list[str] = field(default_factory=list)  # the labels of columns to pass over without a word

    def layout(self, sheet: Sheet) -> Layout:
        if self.shape == MATRIX:
            return fit(sheet, sheet.header, self.kind, True, {})
        header = find_header(sheet.grid, self.header_line) if self.header_line else sheet.header
        labels = {key(header.label(column)): column for column in range(len(header.headings))}
        fields = {name: labels[key(label)] for name, label in self.columns.items() if key(label) in labels}
        layout = Layout(sheet, header, self.kind, fields, self.shape)
        layout.ignored = {labels[key(label)] for label in self.ignored if key(label) in labels} - {*fields.values()}
        if self.shape != LIST:
            layout.spread = spread_of(layout, any_label=True)
        return layout


def signature_of(sheet: Sheet) -> str:
    """The headings without the periods, which move on from week to week."""
    return "|".join(sorted({key(heading) for heading in sheet.header.headings if not looks_like_period(heading)}))


def name_of(sheet: Sheet) -> str:
    return f"{sheet.file}/{sheet.name}"


def choice_for(sheet: Sheet, choices: Iterable[Choice]) -> Choice | None:
    """The choice made for this very sheet, or else for one like it. Later choices win."""
    signature = signature_of(sheet)
    alike = [choice for choice in choices if choice.signature == signature][::-1]
    for spelling in (str, _without_digits):
        for choice in alike:
            if spelling(choice.name) == spelling(name_of(sheet)):
                return choice
    named = [kind for name in sheet.names for kind in kinds_named(name)]
    alike = [choice for choice in alike if choice.kind != SKIP and (not named or choice.kind in named)]
    return alike[0] if len({choice.kind for choice in alike}) == 1 else None


def _without_digits(name: str) -> str:
    return "".join(letter for letter in key(name) if not letter.isdigit())


def choice_of(layout: Layout) -> Choice:
    """The choice that gives this layout again."""
    sheet, header = layout.sheet, layout.header
    line = None if header == sheet.header else sheet.grid.lines[header.body - 1]
    columns = {name: header.label(column) for name, column in layout.fields.items()}
    ignored = [header.label(column) for column in sorted(layout.ignored)]
    return Choice(signature_of(sheet), name_of(sheet), layout.kind, layout.shape, line, columns, ignored)
