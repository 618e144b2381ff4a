"""The sheets of the planner's files, each with its header found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import PurePath
from typing import NamedTuple

from lotwise.data.declarations import TITLES
from lotwise.data.findings import Findings, InputError
from lotwise.data.limits import CELLS
from lotwise.data.tables import Join
from lotwise.reading.formats.collector import collector_paused
from lotwise.reading.formats.files import blaming, open_tabs
from lotwise.reading.formats.grid import Grid, Tab
from lotwise.reading.layouts.blocks import tables_in
from lotwise.reading.layouts.headers import Header, find_header
from lotwise.reading.layouts.matrices import Matrix, matrices_in
from lotwise.reading.values.names import texts_of

Correction = tuple[str, str, str]  # a sheet, a cell, and the text that it is to have
CUSTOMER_ORDERS = "Customer orders"
OPENING_STOCK = "Opening stock"  # since a plan's Stock is another sheet
_NULLS = frozenset({"NULL", "null", "Null", "\\N", "(null)", "<null>", "[NULL]"})
_INPUT_SHEETS = {title for kind, title in TITLES.items() if kind != "stock"} | {CUSTOMER_ORDERS, OPENING_STOCK}
_ITEM_HEADINGS = {"item", "setup_cost", "holding_cost", "lot_multiple", "backlog_cost"}  # in every export so far
_PLAN_SHEETS = {"Summary", "Demand", "BOM", "Items", "Routing", "Resources", "Capacity"}


class Lender(NamedTuple):
    """A sheet of headers whose columns have been added to a sheet of lines."""

    join: Join
    names: list[str]
    key: int  # the column of the lines that leads to it
    orphans: dict[str, str]  # the keys that it lacks, by the mark of their row


@dataclass(eq=False)
class Sheet:
    file: str
    name: str  # "" in a file that has no sheets
    grid: Grid
    alone: bool = True  # the only sheet with content in its file
    unread: str = ""  # why it was not even opened
    own: bool = False  # Lotwise wrote it for people to read
    exported: bool = False  # the data of a plan that Lotwise exported
    part: int = 0  # counts the tables below the first, where a sheet holds several
    matrix: Matrix | None = None
    lenders: list[Lender] = field(default_factory=list)

    @property
    def own_width(self) -> int:
        return len(self.header.headings) - sum(len(each.join.columns) for each in self.lenders)

    @property
    def place(self) -> str:
        sheet = f"{self.file}, sheet {self.name}" if self.name else self.file
        return f"{sheet}, table {self.part + 1}" if self.part else sheet

    @cached_property
    def header(self) -> Header:
        return Header(0, 1, texts_of(self.grid.rows[0])) if self.matrix else find_header(self.grid)

    @property
    def names(self) -> list[str]:
        """What may say which table this is, the most telling first."""
        titles = [cell for row in self.grid.rows[: self.header.top] for cell in row if isinstance(cell, str)]
        own = [self.name, PurePath(self.file).stem if self.alone else ""]
        if self.matrix:
            return [*self.matrix.captions, *filter(None, own)]
        lent = [name for each in self.lenders for name in each.names]
        return [name for name in (titles[:1] if self.part else [*own, *titles[:1]]) if name] + lent


@collector_paused()
def open_sheets(
    files: list[tuple[str, bytes]], encoding: str | None, findings: Findings, corrections: Sequence[Correction] = ()
) -> list[Sheet]:
    sheets = []
    for name, content in files:
        try:
            with blaming(name):
                sheets += _sheets_of(name, corrected_tabs(name, content, encoding, corrections))
        except InputError as error:
            findings.errors += error.findings
    return sheets


def corrected_tabs(file: str, content: bytes, encoding: str | None, corrections: Sequence[Correction]) -> list[Tab]:
    def load(tab: Tab) -> Grid:
        grid = tab.load()
        for _, cell, text in (each for each in corrections if each[0] == tab.name):
            grid.correct(cell, text)
        return grid

    return [tab._replace(load=partial(load, tab)) for tab in open_tabs(file, content, encoding)]


def _sheets_of(file: str, tabs: list[Tab]) -> list[Sheet]:
    is_plan = is_exported_plan(tabs)
    sheets, cells = [], 0
    for tab in tabs:
        if is_plan and tab.name not in _INPUT_SHEETS:
            sheets.append(Sheet(file, tab.name, Grid(), unread="a report of an earlier plan", own=True))
        elif tab.hidden:
            sheets.append(Sheet(file, tab.name, Grid(), unread="hidden"))
        elif not (grid := tab.load()).rows:
            sheets.append(Sheet(file, tab.name, grid, unread="empty"))
        elif grid.rows[0][0] == "Lotwise planning workbook":
            sheets.append(Sheet(file, tab.name, Grid(), unread="the template's guide", own=True))
        else:
            cells += grid.size
            CELLS.check(cells)
            sheets += sheets_in(file, tab.name, grid if is_plan else _without_nulls(grid))
    alone = len({sheet.name for sheet in sheets if not sheet.unread}) == 1
    for sheet in sheets:
        sheet.alone, sheet.exported = alone, is_plan
    return sheets


def _without_nulls(grid: Grid) -> Grid:
    """A database writes NULL for an empty cell."""
    for row in grid.rows:
        if not _NULLS.isdisjoint(row):
            row[:] = [None if cell in _NULLS else cell for cell in row] if set(row) - _NULLS - {None} else row
    return grid


def sheets_in(file: str, name: str, grid: Grid) -> list[Sheet]:
    """A `Sheet` for each table on one sheet."""
    matrices, rest = matrices_in(grid, name or PurePath(file).stem)
    sheets = [Sheet(file, name, table, part=part) for part, table in enumerate(tables_in(rest) if rest.rows else ())]
    return sheets + [
        Sheet(file, name, each.grid, part=at, matrix=each) for at, each in enumerate(matrices, len(sheets))
    ]


def is_exported_plan(tabs: list[Tab]) -> bool:
    named = {tab.name: tab for tab in tabs}
    if not named.keys() >= _PLAN_SHEETS:
        return False
    return any(set(row) >= _ITEM_HEADINGS for row in named["Items"].load().rows[:10])
