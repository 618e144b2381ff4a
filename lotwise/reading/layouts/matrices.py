"""Finds the matrices on a sheet: names down the side and across the top, and figures between them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, takewhile
from typing import NamedTuple

from lotwise.data.vocabulary import is_measure, is_table_name, is_word, key, kinds_named, matches
from lotwise.reading.formats.grid import Grid, Raw
from lotwise.reading.layouts.captions import is_plain, sides_in, speaks_of_setups
from lotwise.reading.layouts.headers import SEARCHED_ROWS
from lotwise.reading.values.names import cell_fault, is_total, text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period

_MOST_TITLES = 3


class Matrix(NamedTuple):
    grid: Grid  # its header and rows, with the cells at their addresses
    side: int  # the column of the names
    captions: list[str]  # its corner and titles, the nearest first


class _Block(NamedTuple):
    header: int
    first: int  # of the rows of figures
    end: int
    side: int
    right: int


def matrices_in(grid: Grid, name: str) -> tuple[list[Matrix], Grid]:
    """Also gives what else the sheet holds. `name` is the sheet's or its file's."""
    blocks = list(_blocks(grid, name))
    if not blocks:
        return [], grid
    rows, found, sections = [list(row) for row in grid.rows], list[Matrix](), list[str]()
    for block in blocks:
        left = block.side - _is_headed(_cell(rows[block.header], block.side - 1), "resource")
        titles = _take_titles(rows, block, max((each.right for each in blocks if each.right <= left), default=0))
        unit = _unit_in(rows[block.header + 1], block.side)
        inherited = found[-1].captions if found and all(map(is_plain, titles[:1])) else sections
        captions = list(filter(None, (_cell(rows[block.header], block.side), unit, *titles, *inherited)))
        sections = [*titles[1:], *sections]
        found += [Matrix(part, block.side, captions) for part in _take(grid, rows, block, left)]
    rest = Grid(separator=grid.separator, notes=grid.notes)
    for line, row in zip(grid.lines, rows, strict=True):
        rest.add(line, row, line in grid.hidden)
    return found, rest if sum(len(row) - row.count(None) > 1 for row in rest.rows) > 1 else Grid()


def is_blank(text: str) -> bool:
    """Empty, dashed or crossed out."""
    return not cell_fault(text) and (not key(text) or is_word(text, "blanks"))


def _cell(row: list[Raw], column: int) -> str:
    return text_of(row[column]) if 0 <= column < len(row) else ""


def _folded(names: Iterable[str]) -> set[str]:
    return {name.casefold() for name in names}


def _is_headed(text: str, *fields: str) -> bool:
    return bool(text) and any(match.field in fields for match in matches("changeovers", text))


def _blocks(grid: Grid, name: str) -> Iterator[_Block]:
    is_named, at, last = speaks_of_setups(name), 0, 0
    is_other = is_table_name(name) and "changeovers" not in kinds_named(name)
    while at < min(len(grid.rows) - 1, last + SEARCHED_ROWS):
        row, side, end = grid.rows[at], 0, at + 1
        texts = {cell for cell in row if isinstance(cell, str)}
        is_named |= len(row) - row.count(None) == 1 and any(map(speaks_of_setups, texts))
        if len(texts) > 2 and all(any(_is_headed(text, name) for text in texts) for name in ("from", "to")):
            at = last = _after_list(grid, at)
            continue
        while side < len(row) - 1:
            is_first = (side < 3 or None in row[side - 2 : side + 1]) and row[side + 1] is not None
            block = _block_at(grid, at, side) if is_first and (is_named or _has_names(row, side, is_other)) else None
            if block and _is_matrix(grid, block, is_named, is_other):
                yield block
                side, end, last = block.right, max(end, block.end), block.end
            else:
                side += 1
        at = end


def _after_list(grid: Grid, header: int) -> int:
    lines = grid.lines
    return next((at for at in range(header + 1, len(lines)) if lines[at] > lines[at - 1] + 1), len(lines))


def _has_names(row: list[Raw], side: int, is_other: bool) -> bool:
    """A quick test for the sheets that say nothing of setups."""
    corner, first = row[side : side + 2]
    if isinstance(corner, str) and len(sides_in(corner)) == 2:
        return True
    return not is_other and isinstance(first, str) and not parse_number(first)


def _block_at(grid: Grid, header: int, side: int) -> _Block | None:
    top, first = grid.rows[header], header + 1 + bool(_unit_in(grid.rows[header + 1], side))
    below, corner, right = grid.rows[min(first, len(grid.rows) - 1)], _cell(top, side), side + 1
    if not _cell(below, side) or is_blank(_cell(top, right)) or _is_headed(_cell(top, right), "from", "to"):
        return None
    down = {_cell(row, side) for row in grid.rows[first : first + SEARCHED_ROWS]}
    while _cell(top, right) or (right < len(top) and parse_number(_cell(below, right))):
        right += 1
    while _cell(top, right - 1) not in down and _is_aside(_cell(top, right - 1)) and right > side + 2:
        right -= 1
    across = [_cell(top, column) for column in range(side + 1, right)]
    if corner and not sides_in(corner) and _folded(down).isdisjoint(_folded(across)):
        return None
    size = sum(1 for _ in takewhile(lambda row: _belongs(row, side, across), grid.rows[first:]))
    return _Block(header, first, first + size, side, right) if size else None


def _unit_in(row: list[Raw], side: int) -> str:
    """Of a row of units below the header."""
    label, *units = (_cell(row, column) for column in range(side, side + 3))
    is_unit = units[0] == units[1] and not is_blank(units[0]) and is_measure(units[0]) and is_measure(label)
    return f"({units[0]})" if is_unit else ""


def _is_aside(text: str) -> bool:
    return is_total(text) or is_word(text, "extras")


def _belongs(row: list[Raw], side: int, across: list[str]) -> bool:
    """Whether a row is neither a title, nor a total, nor the next matrix's header."""
    label, *cells = (_cell(row, column) for column in range(side, side + len(across) + 1))
    filled = [text for text in cells if not is_blank(text)]
    if label.casefold() in _folded(across):
        return True
    return cells != across and not is_total(label) and any(parse_number(text) or cell_fault(text) for text in filled)


def _is_matrix(grid: Grid, block: _Block, is_named: bool, is_other: bool) -> bool:
    corner, *names = (_cell(grid.rows[block.header], column) for column in range(block.side, block.right))
    across, down = _folded(names), _folded(_cell(row, block.side) for row in grid.rows[block.first : block.end])
    shared, are_periods = len(across & down), all(map(looks_like_period, across))
    if any(_is_headed(name, "time", "cost", "to") for name in across - down):
        return False
    if len(sides_in(corner)) == 2 and (shared or is_named):
        return True
    if is_named:
        is_cornered = len(across) > 1 and (not corner or bool(sides_in(corner))) and not are_periods
        return is_cornered or (shared > 1 and 2 * shared >= min(len(across), len(down)))
    return shared > 1 and 4 * shared >= 3 * max(len(across), len(down)) and not is_other and not are_periods


def _take_titles(rows: list[list[Raw]], block: _Block, left: int) -> list[str]:
    """The short rows of words above a matrix, the nearest first. They are removed from `rows`."""
    titles = []
    for row in rows[max(0, block.header - _MOST_TITLES - 1) : block.header][::-1]:
        texts = list(dict.fromkeys(filter(None, map(text_of, row[left : block.right]))))
        has_figures = any(map(parse_number, texts)) and len(texts) > 1 and not _is_headed(texts[0], "resource")
        if not texts or len(texts) > _MOST_TITLES or has_figures:
            break
        titles += [" ".join(texts)] * (not all(_is_headed(text, "from", "to") for text in texts))
        row[left : block.right] = [None] * len(row[left : block.right])
    return titles


def _take(grid: Grid, rows: list[list[Raw]], block: _Block, left: int) -> Iterator[Grid]:
    """A grid for each resource that a column at `left` names, or else one. The cells are removed from `rows`."""
    taken: list[tuple[int, list[Raw]]] = []
    for at in range(block.header, block.end):
        cells = rows[at][left : block.right]
        rows[at][left : block.right] = [None] * len(cells)
        if block.header < at < block.first:
            continue
        if left < block.side and cells[0] is None and len(taken) > 1:
            cells[0] = taken[-1][1][left]
        taken.append((grid.lines[at], [*[None] * left, *cells]))
    for _, own in groupby(taken[1:], key=lambda pair: pair[1][left] if left < block.side else None):
        lines, cut = zip(taken[0], *own, strict=True)
        yield replace(grid, rows=list(cut), lines=list(lines), copies=set(), hidden=set())
