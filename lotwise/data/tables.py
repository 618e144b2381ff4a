"""The planner's input as editable tables whose cells know where they came from."""

from __future__ import annotations

import dataclasses
import json
import zlib
from dataclasses import dataclass, field

from lotwise.data.declarations import DECLARED, TITLES, Column

Cell = str | float | None  # in a column of numbers, text is a cell that could not be read

FORMAT = 1


@dataclass(frozen=True)
class Table:
    """One sheet's worth of one kind of data. A wide table has a name column and then a column per period."""

    kind: str
    columns: list[str]
    rows: list[list[Cell]]
    wide: bool = False
    place: str = ""  # file and sheet
    row_marks: list[str] = field(default_factory=list)  # each row's number in the sheet; "" where it was typed in
    column_marks: list[str] = field(default_factory=list)  # each column's letter; the two swap in a turned table
    header_mark: str = ""
    unread: list[str] = field(default_factory=list)  # the sheet's other headings
    partial: bool = False  # columns found beside another table: they need not list every item or resource

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    def column(self, name: str) -> list[Cell]:
        """A column's cells; all empty where the table lacks it."""
        if name not in self.columns:
            return [None] * len(self.rows)
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def declared(self, column: int) -> Column:
        """In a wide table, every period's column is the quantity."""
        return DECLARED[self.kind]["quantity" if self.wide and column else self.columns[column]]

    def holds_text(self, column: int) -> bool:
        return self.declared(column).is_text

    def where(self, row: int | None, column: int | str) -> str:
        """A cell's place, as the planner would look for it. With no row, that of the column's heading."""
        index = self.columns.index(column) if isinstance(column, str) else column
        row_mark = self.header_mark if row is None else "".join(self.row_marks[row : row + 1])
        column_mark = "".join(self.column_marks[index : index + 1])
        if row_mark and column_mark:
            return f"{self.place}, cell {address(row_mark, column_mark)}"
        return f"{self.title} table, {'' if row is None else f'row {row + 1}, '}column {self.columns[index]}"


@dataclass(frozen=True)
class Tables:
    """All the tables of a data set, perhaps several of a kind, and how their dates fall into periods."""

    parts: tuple[Table, ...] = ()
    bucket: str | None = None
    horizon_start: str | None = None
    horizon_length: int | None = None
    notes: tuple[str, ...] = ()  # warnings from reading the files
    skipped: tuple[str, ...] = ()  # sheets that were not read, each with the reason

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.parts if table.kind == kind]

    def to_bytes(self) -> bytes:
        content = vars(self) | {"format": FORMAT, "parts": [vars(table) for table in self.parts]}
        return zlib.compress(json.dumps(content).encode("ascii"), 1)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Tables:
        content = json.loads(zlib.decompress(stored))
        if content.pop("format") > FORMAT:
            raise ValueError("This data set was saved by a newer Lotwise. Update Lotwise to open it.")
        content["parts"] = [Table(**table) for table in content["parts"]]
        content |= {name: tuple(value) for name, value in content.items() if isinstance(value, list)}
        return cls(**content)

    def with_table(self, old: Table | None, new: Table) -> Tables:
        """`new` in the place of `old`, or added where `old` is not among the tables."""
        parts = tuple(new if table is old else table for table in self.parts)
        return dataclasses.replace(self, parts=parts if any(table is new for table in parts) else (*parts, new))


def address(row_mark: str, column_mark: str) -> str:
    return column_mark + row_mark if row_mark.isdigit() else row_mark + column_mark
