"""The tables on one sheet, each as a grid of its own. Cells keep their addresses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from lotwise.data.vocabulary import is_heading, is_measure, matches, words
from lotwise.reading.formats.grid import Grid, Raw
from lotwise.reading.layouts.headers import find_header, starts_table
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import looks_like_period

_COMPARED = 200  # rows
_NAME_FIELDS = (("bom", "parent"), ("bom", "component"), ("routing", "resource"))


def tables_in(grid: Grid) -> list[Grid]:
    return [_unstaggered(table) for block in _one_below_another(grid) for table in _side_by_side(block)]


def _one_below_another(grid: Grid) -> Iterator[Grid]:
    """Apart by an empty row, and each with a header of its own."""
    rows, lines = grid.rows, grid.lines
    gaps = [at for at in range(2, len(rows) - 1) if lines[at] > lines[at - 1] + 1]
    first = 0
    for at in gaps[:2000]:
        titled = len(rows[at]) - rows[at].count(None) == 1
        if not starts_table(rows[at + titled], None):
            continue
        header = find_header(Grid(rows[first:at], lines[first:at]))
        is_table = first + header.body < at and starts_table(list(header.headings), None)
        if (
            is_table
            and starts_table(rows[at + titled], header)
            and not _goes_on(rows[first + header.body : at], rows[at + titled])
        ):
            yield _marked(Grid(rows[first:at], lines[first:at], grid.separator), grid)
            first = at
    yield _marked(Grid(rows[first:], lines[first:], grid.separator, grid.notes), grid) if first else grid


def _goes_on(above: list[list[Raw]], row: list[Raw]) -> bool:
    """Whether a row that looks like a header is one more of these rows, like a part P200 whose unit is EA."""
    texts = [(column, text) for column, cell in enumerate(row) if (text := text_of(cell))]
    headings = [(column, text) for column, text in texts if is_heading(text)]
    seen = {(column, text_of(cell)) for each in above[-_COMPARED:] for column, cell in enumerate(each)}
    new = [pair for pair in headings if pair not in seen]
    return len(new) < 2 and (texts[0] not in new or is_measure(texts[0][1]))


def _marked(part: Grid, whole: Grid) -> Grid:
    """The part, with those of the whole's hidden rows and copied cells that it holds."""
    part.hidden = whole.hidden.intersection(part.lines)
    if whole.copies:
        part.copies = whole.copies.intersection(
            (line, column)
            for line, row in zip(part.lines, part.rows, strict=True)
            for column, value in enumerate(row)
            if value is not None
        )
    return part


def _side_by_side(grid: Grid) -> Iterator[Grid]:
    """Apart by an empty column, and each with a name column and another heading."""
    header = find_header(grid)
    headings, first = header.headings, 0
    for column in range(2, len(headings) - 2):
        is_gap = not headings[column] and bool(headings[column + 1])
        is_between = is_gap and _is_header(headings[first:column]) and _is_header(headings[column + 1 :])
        if is_between and not any(any(row[column : column + 1]) for row in grid.rows[header.body :]):
            yield _columns(grid, first, column)
            first = column
    yield _columns(grid, first, len(headings)) if first else grid


def _is_header(headings: list[str]) -> bool:
    names = [
        text
        for text in headings
        if any(match.field == name for kind, name in _NAME_FIELDS for match in matches(kind, text))
    ]
    return bool(names) and any(is_heading(text) or looks_like_period(text) for text in headings if text != names[0])


def _columns(grid: Grid, first: int, end: int) -> Grid:
    part = Grid(separator=grid.separator, notes=grid.notes)
    for line, row in zip(grid.lines, grid.rows, strict=True):
        part.add(line, [*[None] * first, *row[first:end]])
    return _marked(part, grid)


def _unstaggered(grid: Grid) -> Grid:
    """A BOM with a column for each level, as one with a level column and a component column."""
    header = find_header(grid)
    steps = [
        at for at, text in enumerate(header.headings) if re.fullmatch(r"(level|lvl|stufe|ebene) ?\d+", words(text))
    ]
    if len(steps) < 2 or any(match.field == "component" for text in header.headings for match in matches("bom", text)):
        return grid
    rows = [[*row, *[None] * (steps[-1] + 1 - len(row))] for row in grid.rows]
    for at, row in enumerate(rows[header.body - 1 :]):
        named = [(float(level), row[column]) for level, column in enumerate(steps) if row[column] is not None]
        pair: tuple[Raw, Raw] = ("Level", "Component") if not at else named[-1] if named else (None, None)
        for column, value in zip(steps, (*pair, *[None] * len(steps)), strict=False):
            row[column] = value
    return replace(grid, rows=rows, copies={cell for cell in grid.copies if cell[1] not in steps})
