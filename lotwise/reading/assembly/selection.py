"""The rows that count in this plan: by the planner's answers, the plant, the dates, and make or buy."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import cache

from lotwise.data.account import Question
from lotwise.data.findings import Findings, control, quoted, refusal, some
from lotwise.data.settings import SKIP
from lotwise.data.tables import Cell, Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.rows.statuses import JOINT
from lotwise.reading.time.exceptions import with_calendars
from lotwise.reading.time.validity import one_version, plan_days, usable_stock, valid_at_start, with_periods

_OWNERS = {
    "bom": "parent",
    "routing": "item",
    "items": "item",
    "resources": "resource",
    "alternatives": "item",
    "suppliers": "item",
}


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
    days = cache(lambda: plan_days(tables, findings))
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
    made, needed = {item for item, how in ways if is_word(how, "make")}, cache(lambda: _needed(tables))

    def narrowed(table: Table) -> Table:
        if table.kind == "stock":
            return _released(usable_stock(table, days, findings), tables)
        if table.kind in ("bom", "routing"):
            table = _made_here(table, bought, sent_out, findings)
        if table.kind == "suppliers":
            rows = [at for at, item in enumerate(table.column("item")) if item in made]
            return valid_at_start(table.leaving_out(rows, "of items that are marked as make"), "item", days, findings)
        if table.kind == "bom":
            return with_periods(_of_use(table, needed) if table.has("by_product") else table, days, findings)
        if table.kind in ("routing", "alternatives"):
            table = valid_at_start(table, "item", days, findings)
        return one_version(table, _OWNERS[table.kind], findings) if table.kind in _OWNERS else table

    return _without_lapsed_ways(given, _each(tables, narrowed))


def _needed(tables: Tables) -> set[Cell]:
    names = {name for table in tables.of("demand") for name in table.column("item")}
    for kind, name, sign, wanted in (
        ("bom", "component", "by_product", False),
        ("items", "item", "safety_stock", True),
    ):
        for table in tables.of(kind):
            signs = [is_word(cell, "yes") if sign == "by_product" else bool(cell) for cell in table.column(sign)]
            names.update(each for each, flag in zip(table.column(name), signs, strict=True) if flag == wanted)
    return names


def _of_use(table: Table, needed: Callable[[], set[Cell]]) -> Table:
    """A recipe may also list its own product among what comes out."""
    lines = list(zip(*map(table.column, ("parent", "component", "by_product")), strict=True))
    rows = [
        at
        for at, (parent, part, flag) in enumerate(lines)
        if is_word(flag, "yes") and (part == parent or part not in needed())
    ]
    names = some([*dict.fromkeys(str(lines[at][1]) for at in rows)])
    return table.leaving_out(rows, f"of by-products that nothing needs ({names})")


def _released(table: Table, tables: Tables) -> Table:
    """Stock in inspection counts only for an item whose hold says when it will be free."""
    held = {
        item
        for each in tables.of("items")
        for item, days in zip(each.column("item"), each.column("hold_days"), strict=True)
        if days
    }
    for reason in dict.fromkeys(filter(None, table.column("inspected"))):
        rows = enumerate(zip(table.column("item"), table.column("inspected"), strict=True))
        table = table.leaving_out([at for at, (item, own) in rows if own == reason and item not in held], str(reason))
    return table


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
