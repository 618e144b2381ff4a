"""How a sheet's columns would serve as one kind of table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from lotwise.data.declarations import COLUMNS, KINDS, TIMED
from lotwise.data.vocabulary import (
    is_heading,
    is_word,
    matches,
    readings,
)
from lotwise.reading.layouts.headers import Header
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.values.names import cell_fault, is_literal, is_total, text_of, total_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period

LIST, ACROSS, DOWN = "list", "across", "down"  # a row per entry, periods across the top, periods down the side
MATRIX = "matrix"  # of changeovers, or a BOM with names down the side and across the top
_SAMPLED_ROWS = 60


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
    beside: str = ""  # the kind of table whose sheet it shares

    @property
    def name_field(self) -> str:
        return {"bom": "component", "changeovers": "from"}.get(self.kind, COLUMNS[self.kind][0])

    @property
    def required(self) -> tuple[str, ...]:
        if self.kind == "capacity" and self.shape == LIST and self.gives_shifts:
            return "resource", "period"
        if self.kind == "production_orders" and self.shape == LIST and "start" in self.fields:
            return "item", "quantity"
        if self.kind in TIMED:
            return {LIST: KINDS[self.kind].needed, ACROSS: (self.name_field,), DOWN: ("period",)}[self.shape]
        if self.shape == MATRIX:
            return (self.name_field,)
        if self.kind == "alternatives" and self.fields.keys() & {"routing_number", "counter"}:
            return ("item",)
        if "level" in self.fields:
            return "component", "quantity"
        return ("item", "resource") if self.fields.keys() & {"rate", "batch_time"} else KINDS[self.kind].needed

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

    def best(self, name: str, columns: Iterable[int]) -> int | None:
        """Of these columns, the filled one whose heading is best for a field."""
        found = [(match, at) for at in columns for match in matches(self.kind, self.header.headings[at])]
        return min(
            ((match.rank, at) for match, at in found if match.field == name and self.sample(at)), default=(0, None)
        )[1]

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
