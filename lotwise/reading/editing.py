"""Tables made ready for typing into, and what is typed put back into them."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence

from lotwise.data.declarations import COLUMNS, KINDS, TIMED
from lotwise.data.tables import FIRM, FORECAST, Cell, Table, Tables
from lotwise.reading.layouts.captions import resources_in
from lotwise.reading.values.names import protected, text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import two_way_date
from solver.model.problem import Problem

Typed = Mapping[int, str | float | None]  # by column
_MAY_RUN_OUT = ("receipts", "production_orders")  # an empty list of these says that none is open any more


def editable(
    tables: Tables, kind: str, problem: Problem | None, with_rare: bool = False
) -> list[tuple[Table | None, Table]]:
    """Each table of a kind, and the same with all its columns. A table that is missing is begun, paired with None."""
    found = [table for table in tables.of(kind) if table.rows or kind != "items"]
    pairs: list[tuple[Table | None, Table]] = [(table, completed(table, with_rare)) for table in found]
    if all(table.partial for table in found):
        pairs.insert(0, (None, completed(_begun(kind, problem), with_rare)))
    elif kind == "changeovers" and all(table.wide for table in found):  # for the exceptions to a matrix
        pairs.append((None, completed(_begun(kind, problem))))
    return pairs


def completed(table: Table, with_rare: bool = False) -> Table:
    if table.wide or table.partial:
        return table
    given = {name.removesuffix(unit) for name in table.columns for unit in ("_days", "_weeks", "_working_days")}
    declared = KINDS[table.kind].columns
    added = [name for name, column in declared.items() if name not in given and (with_rare or not column.rare)]
    rows = [[*row, *[None] * len(added)] for row in table.rows]
    return dataclasses.replace(table, columns=[*table.columns, *added], rows=rows, added=[*table.added, *added])


def _begun(kind: str, problem: Problem | None) -> Table:
    names = {"items": problem.items, "resources": problem.resources}.get(kind, ()) if problem else ()
    if kind == "capacity" and problem:
        blank: list[Cell] = [None] * len(problem.periods)
        return Table(
            kind, ["resource", *problem.periods], [[protected(name), *blank] for name in problem.resources], wide=True
        )
    return Table(kind, [COLUMNS[kind][0]], [[protected(name)] for name in names])


def edited(table: Table, changed: Mapping[int, Typed], added: Sequence[Typed], deleted: Sequence[int]) -> Table:
    """A row that is left with nothing in it goes too."""
    blank: list[Cell] = [None] * len(table.columns)
    rows = table.rows + [blank] * len(added)
    gone = set(deleted)
    for row, typed in (*changed.items(), *enumerate(added, len(table.rows))):
        rows[row] = [_cell(table, at, typed[at]) if at in typed else cell for at, cell in enumerate(rows[row])]
        if all(cell is None for cell in rows[row]):
            gone.add(row)
    tags = {name: [*cells, *[None] * len(added)] for name, cells in table.tags.items()}
    return dataclasses.replace(table, rows=rows, tags=tags).only([row for row in range(len(rows)) if row not in gone])


def updated(old: Tables, new: Tables) -> Tables:
    """`new`, with the tables of `old` of the kinds that it does not bring."""
    whole = [table for table in new.parts if not table.partial and (table.rows or table.kind in _MAY_RUN_OUT)]
    resources = sorted({str(name) for table in old.of("routing") for name in table.column("resource")})
    gone = [part for part in old.parts if not part.partial and any(_replaces(each, part, resources) for each in whole)]
    places = {table.place for table in gone} | {table.place for table in new.parts}
    kept = [table for table in old.parts if (table.place not in places if table.partial else table not in gone)]
    fresh = [table for table in new.parts if table.rows or all(table.kind != each.kind for each in kept)]
    said = {
        name: (*getattr(new, name), *(text for text in getattr(old, name) if text.startswith(_prefixes(kept))))
        for name in ("notes", "assumed")
    }
    return dataclasses.replace(new, parts=(*fresh, *kept), notes=said["notes"], assumed=said["assumed"])


def _replaces(new: Table, old: Table, resources: list[str]) -> bool:
    """New orders leave the forecast as it is, and a line's changeover times leave its costs and the other lines'."""
    if new.kind != old.kind or {new.holds, old.holds} in ({FIRM, FORECAST}, {"time", "cost"}):
        return False
    own, other = (_lines_of(table, resources) if new.kind == "changeovers" else set() for table in (new, old))
    return not (own and other and own.isdisjoint(other))


def _lines_of(changeovers: Table, resources: list[str]) -> set[Cell]:
    titled = (named for caption in changeovers.captions if (named := resources_in(caption, resources)))
    return set(changeovers.column("resource")) - {None} or set(next(titled, ()))


def _prefixes(tables: list[Table]) -> tuple[str, ...]:
    """How the messages on these tables begin."""
    return tuple(f"{table.place}{mark}" for table in tables if table.place for mark in (":", ", cell"))


def with_period(tables: Tables, label: str) -> Tables:
    """Another column in each wide table: no demand, and the capacity of the period before."""

    def extended(table: Table) -> Table:
        if not table.wide or table.kind not in TIMED or label in table.columns[1:]:
            return table
        rows = [[*row, None if table.kind == "demand" else row[-1]] for row in table.rows]
        return dataclasses.replace(table, columns=[*table.columns, label], rows=rows)

    return dataclasses.replace(tables, parts=tuple(map(extended, tables.parts)))


def with_name(matrix: Table, name: str) -> Table:
    """Another row and column in a matrix of changeovers."""
    if name not in matrix.columns[1:]:
        matrix = dataclasses.replace(
            matrix, columns=[*matrix.columns, name], rows=[[*row, None] for row in matrix.rows]
        )
    return edited(matrix, {}, [] if name in matrix.column(matrix.columns[0]) else [{0: name}], [])


def _cell(table: Table, column: int, typed: str | float | None) -> Cell:
    if isinstance(typed, int | float):
        return float(typed)
    text = text_of(typed)
    if not table.holds_text(column):
        number = parse_number(text)
        return number.value(None) if number and not number.is_ambiguous and number.unit in ("", "-") else text or None
    if table.declared(column).kind == "period":
        days = [str(period.first_day) for period in two_way_date(text) or () if period]
        return days[0] if days and ("." in text or len(set(days)) == 1) else text or None
    return text or None
