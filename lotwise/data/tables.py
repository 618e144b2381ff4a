"""The planner's input as editable tables whose cells know where they came from."""

from __future__ import annotations

import dataclasses
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lotwise.data.account import NOT_USED, Account, LeftOut, Role
from lotwise.data.declarations import DECLARED, TITLES, Column
from lotwise.data.entries import Entry
from lotwise.data.settings import ANY_UNIT, UNCERTAINTY, Planning

Cell = str | float | None  # in a column of numbers, text is a cell that could not be read

FORMAT = 3
FORECAST, FIRM, ALL_DEMAND = "forecast", "orders", "all"  # what demand is; orders name a part of the last
BY_PERIOD = "periods"  # its dates are the names of periods, as in an exported plan
OPENING = "opening"  # the stock in a list of items dates from the day on which the ERP was set up
DAYS, EXCEPTIONS = "days", "exceptions"  # a calendar's dates stand for single days; only for those that differ


class Join(NamedTuple):
    """Another sheet that a table has taken columns or names from."""

    place: str
    told: str
    columns: dict[str, str] = {}  # there, by the mark that each has here
    rows: dict[str, str] = {}  # likewise


@dataclass(frozen=True)
class Table:
    """One sheet's worth of one kind of data. A wide table has a name column and then a column per period,
    or in a matrix of changeovers per item or family."""

    kind: str
    columns: list[str]
    rows: list[list[Cell]]
    wide: bool = False
    place: str = ""  # file and sheet
    row_marks: list[str] = field(default_factory=list)  # each row's number in the sheet; "" where it was typed in
    column_marks: list[str] = field(default_factory=list)  # each column's letter; the two swap in a turned table
    header_mark: str = ""
    partial: bool = False  # columns found beside another table: they need not list every item or resource
    tags: dict[str, list[Cell]] = field(default_factory=dict)  # a wide table's other columns, such as its unit
    per: dict[str, str] = field(default_factory=dict)  # the day, week, month or year that a column's figures are for
    holds: str = ""  # one of the words above, where the table says; of a matrix of changeovers, time or cost
    added: list[str] = field(default_factory=list)  # the columns that the editor added, which may stay empty
    left_out: list[LeftOut] = field(default_factory=list)
    roles: list[Role] = field(default_factory=list)  # of each column in the sheet
    lot_ids: dict[str, list[str]] = field(default_factory=dict)  # that orders bear, by row mark, left out or not
    lot_owners: dict[str, str] = field(default_factory=dict)  # the items of those orders
    drafts: list[str] = field(default_factory=list)  # the marks of the rows that count only for their lot's ID
    joins: list[Join] = field(default_factory=list)
    lenient: list[str] = field(default_factory=list)  # rare columns under an ERP's heading, whose faults are doubts
    captions: list[str] = field(default_factory=list)  # of changeovers: what may name their resource, nearest first

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    @property
    def figure(self) -> str:
        """The column that a wide table's cells stand for."""
        return self.holds if self.kind == "changeovers" else "quantity"

    def column(self, name: str) -> list[Cell]:
        """A column's cells; all empty where the table lacks it."""
        if name not in (self.columns[:1] if self.wide else self.columns):
            return self.tags.get(name) or [None] * len(self.rows)
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def has(self, name: str) -> bool:
        return name in self.tags or name in (self.columns[:1] if self.wide else self.columns)

    def only(self, rows: Sequence[int]) -> Table:
        marks = [*self.row_marks, *[""] * (len(self.rows) - len(self.row_marks))]
        tags = {name: [cells[row] for row in rows] for name, cells in self.tags.items()}
        return dataclasses.replace(
            self, rows=[self.rows[row] for row in rows], row_marks=[marks[row] for row in rows], tags=tags
        )

    def quantity(self, rows: Sequence[int] | None = None) -> float | None:
        """The sum of all rows or some, where a sum means something."""
        if self.kind in ("bom", "changeovers") or not (self.wide or self.has("quantity")):
            return None
        chosen = self.rows if rows is None else [self.rows[row] for row in rows]
        columns = range(1, len(self.columns)) if self.wide else [self.columns.index("quantity")]
        return float(sum(cell for row in chosen for at in columns if isinstance(cell := row[at], int | float)))

    def account(self) -> Account:
        return Account(
            self.title,
            self.place,
            len(self.rows),
            self.quantity(),
            self.left_out,
            self.roles,
            [each.told for each in self.joins],
        )

    def leaving_out(self, rows: Sequence[int], reason: str, is_told: bool = True) -> Table:
        if not rows:
            return self
        gone = set(rows)
        kept = self.only([row for row in range(len(self.rows)) if row not in gone])
        return dataclasses.replace(
            kept, left_out=[*self.left_out, LeftOut(reason, len(gone), self.quantity(rows), is_told)]
        )

    def declared(self, column: int) -> Column:
        return DECLARED[self.kind][self.figure if self.wide and column else self.columns[column]]

    def holds_text(self, column: int) -> bool:
        return self.declared(column).is_text

    def where(self, row: int | None, column: int | str) -> str:
        """A cell's place, as the planner would look for it. With no row, that of the column's heading."""
        index = self.columns.index(column) if isinstance(column, str) else column
        row_mark = self.header_mark if row is None else "".join(self.row_marks[row : row + 1])
        column_mark = "".join(self.column_marks[index : index + 1])
        if row_mark and column_mark:
            return cell_place(self.place, row_mark, column_mark, self.joins)
        return f"{self.title} table, {'' if row is None else f'row {row + 1}, '}column {self.columns[index]}"


@dataclass(frozen=True)
class Tables(Planning):
    """All the tables of a data set, perhaps several of a kind, and how they are to be planned."""

    parts: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()  # doubts from reading the files
    assumed: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()  # sheets that were not read, each with the reason
    entries: tuple[Entry, ...] = ()
    read_on: str | None = None  # the day of the upload, which stays today for these tables; not before format 3
    whole_pieces: bool = True  # not in format 1, whose frozen and locked lots may be fractions

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.parts if table.kind == kind]

    def to_bytes(self) -> bytes:
        content = vars(self) | {"format": FORMAT, "parts": [vars(table) for table in self.parts]}
        content["entries"] = [entry.to_json() for entry in self.entries]
        content = {name: value for name, value in content.items() if value is not None or name not in UNCERTAINTY}
        return zlib.compress(json.dumps(content).encode("ascii"), 1)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Tables:
        content = json.loads(zlib.decompress(stored))
        if (version := content.pop("format")) > FORMAT:
            raise ValueError("This data set was saved by a newer Lotwise. Update Lotwise to open it.")
        content["parts"] = [_restored(**table) for table in content["parts"]]
        content["entries"] = [Entry.from_json(**entry) for entry in content.get("entries", ())]
        content.setdefault("whole_pieces", version > 1)
        content.setdefault("unit_factors", {ANY_UNIT: 1.0})  # as formats 1 and 2 were planned
        content.setdefault("timetable", "none")  # likewise
        content |= {name: tuple(value) for name, value in content.items() if isinstance(value, list)}
        return cls(**content)

    def with_table(self, old: Table | None, new: Table) -> Tables:
        """`new` in the place of `old`, or added where `old` is not among the tables."""
        parts = tuple(new if table is old else table for table in self.parts)
        return dataclasses.replace(self, parts=parts if any(table is new for table in parts) else (*parts, new))


def _restored(unread: Sequence[str] = (), **stored: Any) -> Table:
    """Format 1 kept no account but the headings that were not read."""
    stored["roles"] = [Role(*role) for role in stored.get("roles", ())] + [Role(text, NOT_USED) for text in unread]
    stored["left_out"] = [LeftOut(*each) for each in stored.get("left_out", ())]
    stored["joins"] = [Join(*each) for each in stored.get("joins", ())]
    return Table(**stored)


def cell_place(place: str, row_mark: str, column_mark: str, joins: Sequence[Join]) -> str:
    for join in joins:
        if column_mark in join.columns and row_mark in join.rows:
            return f"{join.place}, cell {join.columns[column_mark]}{join.rows[row_mark]}"
    return f"{place}, cell {address(row_mark, column_mark)}"


def address(row_mark: str, column_mark: str) -> str:
    """A row's mark is a letter in a turned table, and a whole address where the row was one cell of a matrix."""
    if row_mark.isdigit():
        return column_mark + row_mark
    return row_mark + column_mark if row_mark.isalpha() else row_mark
