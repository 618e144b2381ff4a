"""Item masters that have a row for each supplier. A list of suppliers alone is a table of its own."""

from __future__ import annotations

from dataclasses import replace

from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import WORDS, is_word, means, speaks_of
from lotwise.reading.layouts.bodies import Body


def with_one_supplier(tables: list[Table], bodies: list[Body]) -> list[Table]:
    """The preferred supplier's terms count, or else the first one's, and only where the item master has none."""
    lists = {at for at, body in enumerate(bodies) if body.layout.kind == "items" and _names_suppliers(body)}
    if not lists:
        return tables
    masters = [table for at, table in enumerate(tables) if table.kind == "items" and at not in lists]
    given = _given(masters) | {(item, "unit") for table in masters for item in table.column("item")}
    offered = _given([tables[at] for at in lists])
    return [
        _narrowed(table, bodies[at], given)
        if at in lists
        else _without(table, offered - given)
        if table in masters
        else table
        for at, table in enumerate(tables)
    ]


def _given(tables: list[Table]) -> set[tuple[Cell, str]]:
    """The items and subjects with a cell that is neither empty nor 0."""
    return {
        (item, _subject(name))
        for table in tables
        for name in table.columns
        for item, cell in zip(table.column("item"), table.column(name), strict=True)
        if cell and name != "item"
    }


def _without(table: Table, cells: set[tuple[Cell, str]]) -> Table:
    rows = [
        [None if (item, _subject(name)) in cells else cell for name, cell in zip(table.columns, row, strict=True)]
        for item, row in zip(table.column("item"), table.rows, strict=True)
    ]
    return replace(table, rows=rows)


def _names_suppliers(body: Body) -> bool:
    items = body.texts("item")
    has_column = any(is_word(heading, "vendors") for heading in body.headings) and len(set(items)) < len(items)
    return has_column or any(speaks_of(name, WORDS["vendors"]) for name in body.layout.sheet.names)


def _subject(column: str) -> str:
    return "lead_time" if column.startswith("lead_time") else column


def _narrowed(table: Table, body: Body, given: set[tuple[Cell, str]]) -> Table:
    flags = [at for at in body.others() if means(body.headings[at], WORDS["preferred"])]
    chosen: dict[Cell, int] = {}
    for at in sorted(
        range(len(table.rows)), key=lambda at: not any(is_word(body.rows[at][flag], "yes") for flag in flags)
    ):
        chosen.setdefault(table.rows[at][table.columns.index("item")], at)
    others = sorted(set(range(len(table.rows))) - set(chosen.values()))
    table = replace(_without(table, given), partial=table.partial or bool(given))
    return table.leaving_out(others, "of a further supplier")
