"""The rows that count in this plan: by the planner's answers, the plant, the dates, and make or buy."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Callable
from datetime import date
from functools import cache

from lotwise.data.account import Question
from lotwise.data.declarations import TIMED
from lotwise.data.findings import Findings, InputError, control, in_all, quoted, refusal, some
from lotwise.data.settings import SKIP
from lotwise.data.tables import Cell, Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.rows.statuses import JOINT
from lotwise.reading.time.exceptions import with_calendars
from lotwise.reading.time.horizon import Dated
from lotwise.reading.time.timeline import horizon_of
from lotwise.reading.values.periods import parse_period

Span = Callable[[], tuple[date, date]]  # the plan's first day, and the day after its last
_OWNERS = {"bom": "parent", "routing": "item", "items": "item", "resources": "resource", "alternatives": "item"}


def questions_in(tables: Tables) -> list[Question]:
    return [
        Question(table.kind, table.place, word, len(rows), table.quantity(rows), tables.answer(table.kind, word))
        for table in tables.parts
        for word, rows in _open_statuses(table).items()
        if table.quantity(rows) != 0 or table.kind == "capacity"
    ]


def plants_in(tables: Tables) -> list[str]:
    return sorted({str(name) for table in tables.parts if table.has("plant") for name in table.column("plant") if name})


def selected(tables: Tables, findings: Findings) -> Tables:
    given, tables = tables, _each(tables, lambda table: _as_answered(table, tables))
    plant = _plant(tables, findings)
    tables = _each(tables, lambda table: _of_plant(table, plant))
    tables = with_calendars(_without_borrowed_ids(tables))
    span = cache(lambda: _span(tables, findings))
    ways = [
        pair
        for table in tables.of("items")
        for pair in zip(table.column("item"), table.column("procurement"), strict=True)
    ]
    sent_out = {item for item, how in ways if is_word(how, "subcontracted")}
    sent_out |= {
        item
        for table in tables.of("bom")
        for item, flag in zip(table.column("parent"), table.column("subcontracted"), strict=True)
        if flag
    }
    bought = {item for item, how in ways if is_word(how, "buy")} - sent_out

    def narrowed(table: Table) -> Table:
        if table.kind == "stock" and table.has("expiry"):
            return _unexpired(table, span, findings)
        if table.kind in ("bom", "routing"):
            table = _made_here(table, bought, sent_out, findings)
        if table.kind in ("bom", "routing", "alternatives"):
            table = _valid(table, span, findings)
        return _one_version(table, findings) if table.kind in _OWNERS else table

    return _without_lapsed_ways(given, _each(tables, narrowed))


def _made_here(table: Table, bought: set[Cell], sent_out: set[Cell], findings: Findings) -> Table:
    """A subcontractor takes our components, but none of our hours."""
    owners = table.column(_OWNERS[table.kind])
    rows = [at for at, name in enumerate(owners) if name in bought or (name in sent_out and table.kind == "routing")]
    if rows and table.kind == "bom":
        names = some([*dict.fromkeys(str(owners[at]) for at in rows)])
        remedy = "If you supply those, mark the item as subcontract or make."
        findings.warn(table.place, f"Marked as bought, and so planned without their components: {names}. {remedy}")
    return table.leaving_out(rows, "of bought items")


def _without_borrowed_ids(tables: Tables) -> Tables:
    """An order for another item, such as a component, only names a lot as its origin. As a draft it does not count."""
    lots = {
        name: item
        for table in tables.of("current")
        for name, item in zip(table.column("order"), table.column("item"), strict=True)
    }

    def narrowed(table: Table) -> Table:
        if not table.lot_ids:
            return table
        owners = table.lot_owners | dict(zip(table.row_marks, table.column("item"), strict=False))
        own = {
            mark: kept
            for mark, names in table.lot_ids.items()
            if (kept := [name for name in names if mark not in owners or lots.get(name, owners[mark]) == owners[mark]])
        }
        strangers = set(table.drafts) - own.keys()
        drafts = [at for at, mark in enumerate(table.row_marks) if mark in strangers]
        return dataclasses.replace(table, lot_ids=own).leaving_out(
            drafts, "of drafts that only name a lot as their origin"
        )

    return _each(tables, narrowed)


def _without_lapsed_ways(given: Tables, chosen: Tables) -> Tables:
    """A way whose routing does not count must not be left over as buying, nor the other way round."""

    def ways_in(table: Table) -> list[tuple[Cell, Cell]]:
        return list(zip(table.column("item"), table.column("alternative"), strict=True))

    kinds, lapsed = ("routing", "alternatives"), set[tuple[Cell, Cell]]()
    for kind in kinds if chosen.of("alternatives") else ():
        before, after = ({way for table in each.of(kind) for way in ways_in(table)} for each in (given, chosen))
        lapsed |= before - after

    def narrowed(table: Table) -> Table:
        rows = [at for at, way in enumerate(ways_in(table)) if way in lapsed] if table.kind in kinds else []
        return table.leaving_out(rows, "of a way that is left out")

    return _each(chosen, narrowed) if lapsed else chosen


def _each(tables: Tables, change: Callable[[Table], Table]) -> Tables:
    return dataclasses.replace(tables, parts=tuple(map(change, tables.parts)))


def _open_statuses(table: Table) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(table.column("status") if table.has("status") else ()):
        for word in dict.fromkeys(str(cell).split(JOINT)) if cell else ():
            rows.setdefault(word, []).append(row)
    return rows


def _as_answered(table: Table, tables: Tables) -> Table:
    for word in (word for word in _open_statuses(table) if tables.answer(table.kind, word) == SKIP):
        table = table.leaving_out(_open_statuses(table).get(word, []), f"with {quoted(word)}, at your word")
    return table


def _plant(tables: Tables, findings: Findings) -> str | None:
    """The one that the planner names, or else the only one with demand."""
    plants = plants_in(tables)
    if tables.plant and plants and tables.plant not in plants:
        raise refusal(
            "",
            f"No table has the plant {quoted(tables.plant)}. Set {control('plant')} to one of {some(plants)}.",
            "plant",
        )
    demanding = {name for table in tables.of("demand") if table.has("plant") for name in table.column("plant")}
    if tables.plant or len(plants) < 2:
        return tables.plant
    if len(demanding) == 1 and None not in demanding:
        return str(demanding.pop())
    remedy = f"To plan one, set {control('plant', plants[0])}."
    findings.warn("", f"The plants {some(plants)} are planned as one: their demand, stock and orders add up. {remedy}")
    return None


def _of_plant(table: Table, plant: str | None) -> Table:
    """Master data that only another plant has is better than none."""
    if not plant or not table.has("plant"):
        return table
    plants = table.column("plant")
    others = [at for at, name in enumerate(plants) if name and name != plant]
    if table.kind in _OWNERS:
        owners = table.column(_OWNERS[table.kind])
        served = {owner for owner, name in zip(owners, plants, strict=True) if name == plant}
        others = [at for at in others if owners[at] in served]
    return table.leaving_out(others, f"not of plant {quoted(plant)}")


def _span(tables: Tables, findings: Findings) -> tuple[date, date]:
    dated = [Dated.of(table) for table in tables.parts if table.kind in TIMED - {"current"} and table.rows]
    try:
        bounds = (
            horizon_of(tables, dated, Findings()).bounds() if any(each.table.kind == "demand" for each in dated) else []
        )
    except InputError:  # the same is raised again when the problem is built
        bounds = []
    if bounds:
        return bounds[0], bounds[-1]
    findings.assume("", "The periods have no dates, so validity and expiry are judged as of today.")
    return date.today(), date.today()


def _days(table: Table, column: str, findings: Findings) -> list[date | None]:
    cells = table.column(column)
    days = {cell: parse_period(str(cell)).first_day if cell else None for cell in set(cells)}
    if odd := [at for at, cell in enumerate(cells) if cell and not days[cell]]:
        message = f"{quoted(cells[odd[0]])} is no date, so its row counts{in_all(len(odd), 'cell')}."
        findings.warn(table.where(odd[0], column), f"{message} Write it like 2027-01-31.")
    return [days[cell] for cell in cells]


def _unexpired(table: Table, span: Span, findings: Findings) -> Table:
    (first, end), days = span(), _days(table, "expiry", findings)
    if soon := [at for at, day in enumerate(days) if day and first <= day < end]:
        names = some(list(dict.fromkeys(str(table.column("item")[at]) for at in soon[:1000])))
        findings.warn(table.place, f"Stock that expires inside the horizon counts as if it kept: {names}.")
    return table.leaving_out([at for at, day in enumerate(days) if day and day < first], f"expired before {first}")


def _valid(table: Table, span: Span, findings: Findings) -> Table:
    """The lines of the plan's first day hold throughout. An item with none yet gets its earliest."""
    if not (table.has("valid_from") or table.has("valid_to")):
        return table
    (first, end), owners = span(), table.column(_OWNERS[table.kind])
    starts = [day or date.min for day in _days(table, "valid_from", findings)]
    ends = [day or date.max for day in _days(table, "valid_to", findings)]
    as_of: dict[Cell, date] = {}
    for owner, start, last in zip(owners, starts, ends, strict=True):
        if last >= first:
            as_of[owner] = min(as_of.get(owner, date.max), max(start, first))
    days = [as_of.get(owner, first) for owner in owners]
    begun = {owner for owner, start, day in zip(owners, starts, days, strict=True) if start == day}
    gone = [] if table.has("valid_to") or table.kind != "bom" else _replaced(table, starts, days)
    changing: dict[str, None] = {}
    for at, (owner, start, last, day) in enumerate(zip(owners, starts, ends, days, strict=True)):
        if start > day or last < day or (last == day > start and owner in begun):
            gone.append(at)
        if day < start < end or day < last < end:
            changing[str(owner)] = None
    if changing:
        message = (
            f"Lines begin or end inside the horizon, but those of its first day hold throughout: {some([*changing])}."
        )
        findings.warn(table.place, message)
    return table.leaving_out(gone, f"not valid on {first}")


def _replaced(table: Table, starts: list[date], days: list[date]) -> list[int]:
    """With no end dates, a BOM line ends where the same line begins anew."""
    lines = list(zip(*map(table.column, ("parent", "component", "version", "plant")), strict=True))
    begun = sorted((at for at, start in enumerate(starts) if start <= days[at]), key=starts.__getitem__)
    latest = {lines[at]: starts[at] for at in begun}
    return [at for at in begun if starts[at] < latest[lines[at]]]


def _one_version(table: Table, findings: Findings) -> Table:
    """Of an owner's listings for several plants or versions, the one that began last, or else the first."""
    if not (table.has("version") or table.has("plant")):
        return table
    owners = table.column(_OWNERS[table.kind])
    versions = list(zip(table.column("plant"), table.column("version"), strict=True))
    listings = list(dict.fromkeys(zip(owners, versions, strict=True)))
    began = dict(zip(zip(owners, versions, strict=True), _days(table, "valid_from", Findings()), strict=True))
    chosen = dict(sorted(listings, key=lambda listing: began[listing] or date.min, reverse=True)[::-1])
    by_plant = Counter((owner, plant) for owner, (plant, _) in listings)
    if several := list(dict.fromkeys(str(owner) for (owner, _), count in by_plant.items() if count > 1)):
        which = "latest" if table.has("valid_from") else "first"
        what = "BOMs" if table.kind == "bom" else "routings"
        findings.warn(table.place, f"Only the {which} of several alternative {what} is used for {some(several)}.")
    others = [at for at, owner in enumerate(owners) if versions[at] != chosen[owner]]
    return table.leaving_out(others, "of a further version or plant")
