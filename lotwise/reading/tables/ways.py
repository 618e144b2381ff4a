"""Lists of alternatives and suppliers, and an ERP's production versions and route versions as alternatives."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable

from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import is_word, per_count
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.durations import durations_in_days
from lotwise.reading.tables.lead_times import read_lead_times
from lotwise.reading.values.names import text_of

Row = dict[str, Cell]  # with its mark under ""
LINKS = ("routing_number", "counter")


def read_alternatives(listing: Listing) -> None:
    listing.read_declared(but=("lead_time",))
    read_lead_times(listing)
    listing.keep("plant", "valid_from", "valid_to", *LINKS)
    if not listing.has("alternative"):
        links = zip(*map(listing.body.texts, LINKS), strict=True)
        listing.columns["alternative"] = ["/".join(filter(None, each)) or None for each in links]
        listing.sources["alternative"] = next(filter(listing.has, LINKS))


def read_suppliers(listing: Listing) -> None:
    listing.read_declared(but=("lead_time", "price"))
    durations_in_days(listing)
    read_lead_times(listing)
    if listing.has("price"):
        stated, sizes = per_count(listing.body.heading("price")) or 1, listing.numbers("price_unit")
        listing.columns["price"] = combined(
            lambda price, units: price / (units or stated), listing.numbers("price"), sizes
        )
    if listing.has("priority"):
        listing.columns["priority"] = listing.numbers("priority")
    listing.keep("plant", "valid_from", "valid_to", "preferred", "unit")


def with_versions(tables: list[Table], bodies: list[Body]) -> list[Table]:
    """Each of `tables` was read from one of `bodies`."""
    pairs = list(zip(tables, bodies, strict=True))
    versions = [row for table in tables if table.kind == "alternatives" and _links(table) for row in rows_of(table)]
    lapsed = {way for body in bodies for way in _dropped_ways(body)}
    found = []
    for table, body in pairs:
        if table.kind == "routing":
            table = _of_versions(table, versions) if versions else _side_by_side(table, body)
        if table.kind in ("routing", "alternatives"):
            table = without(table, LINKS)
            ways = zip(table.column("item"), table.column("alternative"), strict=True)
            table = table.leaving_out([at for at, way in enumerate(ways) if way in lapsed], "of a way that is left out")
        found.append(table)
    return found


def rows_of(table: Table) -> list[Row]:
    names = ["", *table.columns]
    return [dict(zip(names, (mark, *row), strict=True)) for mark, row in zip(table.row_marks, table.rows, strict=True)]


def with_rows(table: Table, rows: list[Row]) -> Table:
    """Any further column in the rows is added. An alternative that is ours and not the file's is lenient."""
    added = [name for name in dict.fromkeys(name for row in rows for name in row) if name and name not in table.columns]
    columns = [*table.columns, *added]
    return dataclasses.replace(
        table,
        columns=columns,
        rows=[[row.get(name) for name in columns] for row in rows],
        row_marks=[str(row[""]) for row in rows],
        column_marks=[*table.column_marks, *[""] * len(added)],
        lenient=[*table.lenient, *(name for name in added if name == "alternative")],
    )


def without(table: Table, names: Iterable[str]) -> Table:
    kept = [at for at, name in enumerate(table.columns) if name not in names]
    if len(kept) == len(table.columns):
        return table
    columns, marks = ([each[at] for at in kept] for each in (table.columns, table.column_marks))
    rows = [[row[at] for at in kept] for row in table.rows]
    return dataclasses.replace(table, columns=columns, column_marks=marks, rows=rows)


def _links(versions: Table) -> bool:
    return any(map(versions.has, LINKS))


def _dropped_ways(body: Body) -> set[tuple[str, str]]:
    """Those of which a status or a flag has left no row."""
    if body.layout.kind not in ("routing", "alternatives") or "alternative" not in body.fields:
        return set()
    item, name = body.fields["item"], body.fields["alternative"]
    dropped = [row for each in body.dropped if each.is_data for row in each.rows]
    gone, kept = ({(text_of(row[item]), text_of(row[name])) for row in rows} for rows in (dropped, body.rows))
    return gone - kept


def _bare(cell: Cell) -> str:
    return str(cell or "").lstrip("0")


def _of_versions(routing: Table, versions: list[Row]) -> Table:
    """Each version gets a copy of the rows that it points at, by the routing's number and its group counter."""
    by_owner: dict[Cell, list[Row]] = {}
    for row in rows_of(routing):
        by_owner.setdefault(row["item"], []).append(row)
    copies = [
        row
        | {
            name: version[name]
            for name in ("item", "alternative", "plant", "valid_from", "valid_to")
            if version.get(name)
        }
        for version in versions
        for row in by_owner.get(version["item"]) or by_owner.get(version.get("routing_number") or "") or []
        if _points_at(version, row)
    ]
    used, served = {row[""] for row in copies}, {row["item"] for row in copies}
    is_by_number = not by_owner.keys().isdisjoint({version.get("routing_number") or "" for version in versions})
    pairs = enumerate(zip(routing.row_marks, routing.column("item"), strict=True))
    idle = [at for at, (mark, item) in pairs if mark not in used and (is_by_number or item in served)]
    routing = routing.leaving_out(idle, "of no production version")
    return without(with_rows(routing, copies + [row for row in rows_of(routing) if row[""] not in used]), ["version"])


def _points_at(version: Row, row: Row) -> bool:
    own = _bare(row.get("alternative") or row.get("version"))
    agree = [(version.get(name), row.get(name)) for name in ("routing_number", "plant")]
    if any(one and other and _bare(one) != _bare(other) for one, other in agree):
        return False
    is_by_name = not version.get("counter") and not row.get("routing_number") and row["item"] == version["item"]
    wanted = _bare(version["alternative"] if is_by_name else version.get("counter"))
    return not own or not wanted or own == wanted


def _side_by_side(routing: Table, body: Body) -> Table:
    """Versions of an item's routing are alternatives if they differ in their resources and none replaces another."""
    is_revised = is_word(body.heading("version"), "revisions")
    if is_revised or not (routing.has("version") or routing.has("routing_number")):
        return routing
    rows, resources = rows_of(routing), dict[Cell, dict[str, set[Cell]]]()
    starts: dict[Cell, set[Cell]] = {}
    for row in rows:
        resources.setdefault(row["item"], {}).setdefault(_label(row), set()).add(row["resource"])
        starts.setdefault(row["item"], set()).add(None if routing.has("valid_to") else row.get("valid_from"))
    parallel = {
        item
        for item, own in resources.items()
        if len({frozenset(each) for each in own.values()}) > 1 == len(starts[item])
    }
    if "group" in body.heading("routing_number").casefold() and not routing.has("alternative"):
        parallel = parallel if routing.has("version") else set()  # perhaps a group of operations
    for row in (row for row in rows if row["item"] in parallel):
        groups = {label.partition("/")[0] for label in resources[row["item"]]}
        name = _label(row) if len(groups) > 1 else _label(row).partition("/")[2]
        row |= {"alternative": name.strip("/") or None} | ({"version": None} if "version" in row else {})
    return with_rows(routing, rows) if parallel else routing


def _label(row: Row) -> str:
    return f"{row.get('routing_number') or ''}/{row.get('alternative') or row.get('version') or ''}"
