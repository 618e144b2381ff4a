"""Carries a planner's edits from one version of the tables to another: a three-way merge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from lotwise.data.tables import Cell, Table, Tables

_MASTER_DATA = ("bom", "items", "routing", "resources", "alternatives", "changeovers", "stores")
_NAMING = {"item", "parent", "component", "resource", "period", "order", "alternative", "from", "to", "store", "plant"}
_OF_THE_WEEK = {"initial_setup"}  # true only until the next export

Key = tuple[Hashable, int]  # something's name, and how many before it had the same
Row = dict[Key, Cell]


def merged(base: Tables, mine: Tables, theirs: Tables, are_same_files: bool = True) -> Tables:
    """`theirs`, with all that `mine` has changed since `base`. Rows of other files are known by their names."""
    before, own, other = map(_tables, (base, mine, theirs))
    parts = [
        _Replay(before[key], own[key], table, are_same_files).table() if key in before and key in own else table
        for key, table in other.items()
        if key in own or key not in before
    ]
    parts += [table for key, table in own.items() if key not in before and key not in other]
    names = [each.name for each in fields(Tables) if each.name != "parts"]
    settings = {name: _setting(*(getattr(each, name) for each in (base, mine, theirs))) for name in names}
    return Tables(parts=tuple(parts), **settings)


def carried_over(base: Table, mine: Table, new: Table) -> tuple[Table, int]:
    """A new file's table with the edits to the old one that it does not overtake, and the number of those it does."""
    replay = _Replay(base, mine, new, is_same_file=False)
    return replay.table(), replay.overtaken


def _setting(base: Any, mine: Any, theirs: Any) -> Any:
    if isinstance(mine, Mapping):
        changed = {name: value for name, value in mine.items() if base.get(name) != value}
        return {name: value for name, value in {**theirs, **changed}.items() if name in mine or name not in base}
    return theirs if mine == base else mine


def _keys(names: Iterable[Hashable]) -> list[Key]:
    seen: Counter[Hashable] = Counter()
    keys = []
    for name in names:
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def _tables(tables: Tables) -> dict[Key, Table]:
    return dict(zip(_keys((table.kind, table.place) for table in tables.parts), tables.parts, strict=True))


def _row_keys(table: Table, by_mark: bool) -> list[Key]:
    """A row is known by its number in the file, or else by the names in it."""
    naming = sorted((name, at) for at, name in enumerate(table.columns[: 1 if table.wide else None]) if name in _NAMING)
    marks = [*table.row_marks[: len(table.rows) * by_mark], *[""] * len(table.rows)]
    names = (tuple(row[at] for _, at in naming if row[at] is not None) for row in table.rows)
    return _keys(mark or name for mark, name in zip(marks, names, strict=False))


def _rows(table: Table) -> list[Row]:
    columns = _keys(table.columns)
    return [{key: cell for key, cell in zip(columns, row, strict=True) if cell is not None} for row in table.rows]


class _Replay:
    """In a new file, a cell that has changed there too is the newer word, and a list of orders is complete."""

    def __init__(self, base: Table, mine: Table, theirs: Table, is_same_file: bool) -> None:
        self.base, self.mine, self.theirs, self.is_same_file = base, mine, theirs, is_same_file
        self.overtaken = 0

    def table(self) -> Table:
        base, mine, theirs = self.base, self.mine, self.theirs
        if (mine.columns, mine.rows) == (base.columns, base.rows):
            return theirs
        if theirs == base:
            return mine
        rows, own = _rows(theirs), dict(zip(_row_keys(mine, True), _rows(mine), strict=True))
        places = {key: at for at, key in enumerate(_row_keys(theirs, self.is_same_file))}
        gone = set()
        for key, there, row in zip(_row_keys(base, True), _row_keys(base, self.is_same_file), _rows(base), strict=True):
            if (edited := own.pop(key, None)) != row and there in places:
                gone |= {places[there]} if self._enter(row, edited, rows[places[there]]) else set()
        names = dict(zip(_row_keys(mine, True), _row_keys(mine, False), strict=True))
        known, typed = {key: at for at, key in enumerate(_row_keys(theirs, False)) if at not in gone}, []
        for key, row in own.items():
            if names[key] in known:
                self._enter({}, row, rows[known[names[key]]])
            elif any(name not in _NAMING for name, _ in row) or theirs.kind not in ("items", "resources"):
                typed.append(row)
        if not (self.is_same_file or theirs.kind in _MASTER_DATA):
            self.overtaken, typed = self.overtaken + len(typed), []
        return self._with_rows([*rows, *typed], gone)

    def _enter(self, before: Row, edited: Row | None, now: Row) -> bool:
        """Enters the row's edited cells in `now`, and says whether the row is to go."""
        if edited is None:
            self.overtaken += not (self.is_same_file or now == before)
            return self.is_same_file or now == before
        for key in (key for key in {*before, *edited} if before.get(key) != edited.get(key) != now.get(key)):
            if self.is_same_file or (now.get(key) == before.get(key) and key[0] not in _OF_THE_WEEK):
                now[key] = edited.get(key)
            else:
                self.overtaken += key[0] not in _OF_THE_WEEK
        return False

    def _with_rows(self, rows: list[Row], gone: set[int]) -> Table:
        theirs = self.theirs
        before, own, other = (_keys(each.columns) for each in (self.base, self.mine, theirs))
        filled = {key for row in rows for key, cell in row.items() if cell is not None}
        kept = [at for at, key in enumerate(other) if key in own or key not in before or not self.is_same_file]
        more = [key for key in own if key not in other and (key not in before if self.is_same_file else key in filled)]
        columns, marks = [*(other[at] for at in kept), *more], [*theirs.column_marks, *[""] * len(other)]
        table = replace(
            theirs,
            columns=[str(name) for name, _ in columns],
            rows=[[row.get(key) for key in columns] for row in rows],
            column_marks=[marks[at] for at in kept],
            tags={name: [*cells, *[None] * (len(rows) - len(cells))] for name, cells in theirs.tags.items()},
            added=[*theirs.added, *(str(name) for name, _ in more if not theirs.wide)],
        )
        return table.only([at for at in range(len(rows)) if at not in gone])
