"""Tables that name items or resources by a key of the master table get their part numbers or names instead."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lotwise.data.findings import quoted
from lotwise.data.tables import Cell, Join, Table
from lotwise.data.vocabulary import has_field, is_word, key
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.links.names import ITEM_COLUMNS, name_columns, rename
from lotwise.reading.values.names import texts_of
from lotwise.text.formatting import count


class _Key(NamedTuple):
    master: Table
    heading: str
    names: dict[Cell, Cell]  # by key
    is_own: bool  # else it is something else's key, and serves only under the same heading


def link_keys(tables: list[Table], bodies: list[Body]) -> None:
    """Rewrites the freshly read tables in place. A column is translated as a whole: a key may look like a name."""
    pairs = list(zip(tables, bodies, strict=True))
    for kind, columns in (("items", ITEM_COLUMNS), ("resources", ("resource",))):
        keys = [each for table, body in pairs if table.kind == kind for each in _keys_in(table, body)]
        for table, body in pairs if keys else ():
            for at in name_columns(table, columns):
                _link(table, at, body.heading(table.columns[at]), [each for each in keys if each.master is not table])


def _keys_in(master: Table, body: Body) -> Iterator[_Key]:
    field = body.layout.name_field
    for column in body.others():
        heading, cells = body.headings[column], texts_of([row[column] for row in body.rows])
        is_own = has_field(master.kind, heading, field) or is_word(heading, "own_keys")
        if is_own or key(heading).endswith("id"):
            pairs = {pair for pair in zip(cells, master.column(field), strict=True) if all(pair)}
            if pairs and len(dict(pairs)) == len(pairs):
                yield _Key(master, heading, dict(pairs), is_own)


def _link(table: Table, column: int, heading: str, keys: list[_Key]) -> None:
    used = {row[column] for row in table.rows} - {None}

    def fit(each: _Key) -> tuple[int, bool]:
        is_same = key(each.heading) == key(heading.partition(" (")[0])
        return len(used & each.names.keys()) * (each.is_own or is_same), is_same

    if not keys or 2 * fit(best := max(keys, key=fit))[0] < max(1, len(used)):
        return
    if fit(best) > (len(used & set(best.names.values())), False):
        rename(table, column, best.names)
        told = f"{quoted(heading)} is looked up under {quoted(best.heading)} in {best.master.place}."
        table.joins.append(Join(best.master.place, f"{told} Not found: {count(len(used - best.names.keys()), 'key')}."))
