"""One name for each item, where exports refer to it by a display name or by its BOM's or routing's number."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

from lotwise.data.tables import Cell, Table
from lotwise.reading.layouts.bodies import Body

_DISPLAY_NAME = re.compile(r"\[([^\]]+)\] (.+)")  # Odoo's "[code] name"
ITEM_COLUMNS = ("item", "parent", "component", "initial_setup", "from", "to")


def link_names(tables: list[Table], item_bodies: list[Body]) -> None:
    """Rewrites the freshly read tables in place."""
    for kind, column, number in (("bom", "parent", "bom_number"), ("routing", "item", "routing_number")):
        users: dict[Cell, dict[str, None]] = {}
        for body in (body for body in item_bodies if number in body.fields):
            for item, shared in zip(body.texts("item"), body.texts(number), strict=True):
                users.setdefault(shared or None, {})[item] = None
        users.pop(None, None)
        for table in (table for table in tables if table.kind == kind and users):
            _hand_out(table, table.columns.index(column), users)
    _unify(tables)


def _hand_out(table: Table, column: int, users: dict[Cell, dict[str, None]]) -> None:
    """Gives a copy of each row to every item that uses its BOM or routing."""
    copies = [
        ([*row[:column], item, *row[column + 1 :]], mark)
        for row, mark in zip(table.rows, table.row_marks, strict=True)
        for item in users.get(row[column], [row[column]])
    ]
    table.rows[:], table.row_marks[:] = [row for row, _ in copies], [mark for _, mark in copies]


def name_columns(table: Table, wanted: tuple[str, ...] = ITEM_COLUMNS) -> list[int]:
    return [at for at, name in enumerate(table.columns[:1] if table.wide else table.columns) if name in wanted]


def rename(table: Table, column: int, names: Mapping[Cell, Cell]) -> None:
    for row in table.rows:
        row[column] = names.get(row[column], row[column])
    if table.columns[column] == "item":
        table.lot_owners.update({mark: str(names.get(name, name)) for mark, name in table.lot_owners.items()})


def _unify(tables: list[Table]) -> None:
    masters = [table for table in tables if table.kind == "items" and not table.partial]
    used = {row[at] for table in tables for at in name_columns(table) for row in table.rows}
    used.update(name for table in tables for name in table.lot_owners.values())
    used.update(name for table in tables if table.kind == "changeovers" and table.wide for name in table.columns[1:])
    families = {name for table in tables if table.kind == "items" for name in table.column("family")}
    listed = {name for table in masters for name in table.column("item")}
    known = listed or used
    described = [
        pair for table in masters for pair in zip(table.column("description"), table.column("item"), strict=True)
    ]
    displayed = {name: found for name in used if isinstance(name, str) and (found := _DISPLAY_NAME.fullmatch(name))}
    aliases: dict[Cell, Cell] = {}
    for name, found in displayed.items():
        if name in listed:
            described += [(found[1], name), (found[2], name)]
        elif found[1] in known or found[2] in listed:
            aliases[name] = found[1] if found[1] in known else found[2]
    if not listed:
        described = [(found[2], aliases.get(name, name)) for name, found in displayed.items()]
    counts = Counter(text for text, _ in set(described))
    unlisted = used - listed - {None}
    aliases |= {text: item for text, item in described if counts[text] == 1 and text in unlisted}
    for table in tables if aliases else []:
        own = {text: item for text, item in aliases.items() if table.kind != "changeovers" or text not in families}
        for at in name_columns(table):
            rename(table, at, own)
        if table.kind == "changeovers" and table.wide:
            table.columns[1:] = [str(own.get(name, name)) for name in table.columns[1:]]
