"""Tables made ready for typing into, and what is typed put back into them."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence

from lotwise.data.declarations import COLUMNS, KINDS, TIMED
from lotwise.data.tables import FIRM, FORECAST, Cell, Table, Tables
from lotwise.reading.layouts.captions import resources_in
from lotwise.reading.rows.cells import figure_of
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
    given = {*table.columns, *map(_namesake, table.columns)}
    declared = KINDS[table.kind].columns
    added = [name for name, column in declared.items() if name not in given and (with_rare or not column.rare)]
    rows = [[*row, *[None] * len(added)] for row in table.rows]
    return dataclasses.replace(table, columns=[*table.columns, *added], rows=rows, added=[*table.added, *added])


def in_template_order(table: Table) -> list[int]:
    """The positions of its columns. One that the template lacks stands where its namesake would, or last."""
    if table.wide:
        return list(range(len(table.columns)))
    ranks = {name: at for at, name in enumerate(KINDS[table.kind].columns)}
    names = [name if name in ranks else _namesake(name) for name in table.columns]
    return sorted(range(len(names)), key=lambda at: ranks.get(names[at], len(ranks)))


def _namesake(column: str) -> str:
    return re.sub("_(working_days|days|weeks)$", "", column)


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
    decimal = decimal_in(
        cell for typed in (*changed.values(), *added) for at, cell in typed.items() if not table.holds_text(at)
    )
    for row, typed in (*changed.items(), *enumerate(added, len(table.rows))):
        rows[row] = [_cell(table, at, typed[at], decimal) if at in typed else cell for at, cell in enumerate(rows[row])]
        if all(cell is None for cell in rows[row]):
            gone.add(row)
    tags = {name: [*cells, *[None] * len(added)] for name, cells in table.tags.items()}
    return dataclasses.replace(table, rows=rows, tags=tags).only([row for row in range(len(rows)) if row not in gone])


def updated(old: Tables, new: Tables) -> Tables:
    """`new`, with the tables of `old` of the kinds that it does not bring."""
    gone = replaced(old, new.parts)
    places = {table.place for table in gone} | {table.place for table in new.parts}
    kept = [table for table in old.parts if (table.place not in places if table.partial else table not in gone)]
    fresh = [table for table in new.parts if table.rows or all(table.kind != each.kind for each in kept)]
    said = {
        name: (*getattr(new, name), *(text for text in getattr(old, name) if text.startswith(_prefixes(kept))))
        for name in ("notes", "assumed")
    }
    return dataclasses.replace(new, parts=(*fresh, *kept), notes=said["notes"], assumed=said["assumed"])


def replaced(old: Tables, new: Sequence[Table]) -> list[Table]:
    """The old tables whose place the new ones take."""
    whole = [table for table in new if not table.partial and (table.rows or table.kind in _MAY_RUN_OUT)]
    resources = sorted({str(name) for table in old.of("routing") for name in table.column("resource")})
    return [part for part in old.parts if not part.partial and any(_replaces(each, part, resources) for each in whole)]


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


def without_period(tables: Tables, label: str) -> Tables:
    def narrowed(table: Table) -> Table:
        if not table.wide or table.kind not in TIMED or label not in table.columns[1:]:
            return table
        at = len(table.columns) - 1 - table.columns[::-1].index(label)
        columns, marks = (each[:at] + each[at + 1 :] for each in (table.columns, table.column_marks))
        rows = [row[:at] + row[at + 1 :] for row in table.rows]
        return dataclasses.replace(table, columns=columns, column_marks=marks, rows=rows)

    return dataclasses.replace(tables, parts=tuple(map(narrowed, tables.parts)))


def with_name(matrix: Table, name: str) -> Table:
    """Another row and column in a matrix of changeovers."""
    if name not in matrix.columns[1:]:
        matrix = dataclasses.replace(
            matrix, columns=[*matrix.columns, name], rows=[[*row, None] for row in matrix.rows]
        )
    return edited(matrix, {}, [] if name in matrix.column(matrix.columns[0]) else [{0: name}], [])


def decimal_in(typed: Iterable[str | float | None]) -> str | None:
    """The decimal mark that a pasted block shows, as a file's other numbers do."""
    numbers = [number for text in typed if isinstance(text, str) and (number := parse_number(text))]
    marks = {"comma" if number.point is None else "point" for number in numbers if None in number[:2]}
    return marks.pop() if len(marks) == 1 else None


def shown_cell(cell: Cell) -> str | None:
    """For a grid. A figure reads back as itself, so 1.125 gets a fourth decimal."""
    if not isinstance(cell, int | float):
        return cell
    text = f"{cell:.10g}"
    return f"{text}0" if text[-4:-3] == "." and (number := parse_number(text)) and number.is_ambiguous else text


def typed_figure(kind: str, column: str, typed: str | float | None, decimal: str | None) -> Cell:
    """What is no number, or could be two, stays text for `build_problem` to report."""
    return float(typed) if isinstance(typed, int | float) else figure_of(text_of(typed), kind, column, lambda: decimal)


def _cell(table: Table, column: int, typed: str | float | None, decimal: str | None) -> Cell:
    if not table.holds_text(column):
        return typed_figure(table.kind, table.declared(column).name, typed, decimal)
    text = text_of(typed)
    if table.declared(column).kind == "period":
        days = [str(period.first_day) for period in two_way_date(text) or () if period]
        return days[0] if days and ("." in text or len(set(days)) == 1) else text or None
    return text or None
