"""The planner's current plan inside the horizon, less the lots that have become orders since."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.findings import Finding, Findings, quoted, some
from lotwise.data.tables import Table, Tables
from lotwise.reading.checks.cells import names, numbers
from lotwise.reading.shop.under_way import with_last_setups, with_planned_ways
from lotwise.reading.shop.ways import Ways
from lotwise.reading.time.horizon import FAULTY, PAST, Dated, Horizon
from lotwise.reading.values.names import plain
from lotwise.text.formatting import count, number
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.records import WAY_LOT, records
from solver.model.ways import way_names


class _Lot(NamedTuple):
    item: int
    period: int
    quantity: float
    order: str
    already_ordered: float  # nan where the list does not say
    alternative: str


class _Loaded(NamedTuple):
    """An open order that bears a lot's ID."""

    item: int
    period: int  # in which it is due
    quantity: float
    number: str
    ids: list[str]


def with_current(problem: Problem, tables: Tables, ways: Ways, horizon: Horizon, findings: Findings) -> Problem:
    """The provenance gains the lots' IDs."""
    supply = [table for kind in ("receipts", "production_orders") for table in tables.of(kind) if table.lot_ids]
    borne = {name for table in supply for names in table.lot_ids.values() for name in names}
    if not tables.of("current"):
        if tables.frozen or tables.change_cost:
            findings.warn("", "There is no current plan, so nothing is frozen and no change has a cost.")
        return problem.replace(provenance={"spent_ids": sorted(borne)}) if borne else problem
    lots: list[_Lot] = []
    past: list[_Lot] = []
    end = frozen = min(tables.frozen or 0, len(problem.periods))
    for table in tables.of("current"):
        found, earlier, last = _lots_in(table, problem, ways, horizon, findings)
        lots, past, end = lots + found, past + earlier, max(end, last + 1)
    findings.raise_errors()
    loaded = [each for table in supply for each in _loaded(table, problem, horizon)]
    ordered = dict(_ordered(problem, lots, borne, loaded))
    current, locks = np.full(problem.shape, np.nan), problem.locked_lots.copy()
    current[:, :end] = 0
    for at, lot in enumerate(lots):
        if at not in ordered:
            current[lot.item, lot.period] += lot.quantity
        elif locks[lot.item, lot.period] > 0:
            locks[lot.item, lot.period] = np.nan
    if ordered:
        listed = [f"{problem.items[lots[at].item]} in {problem.periods[lots[at].period]}" for at in ordered]
        message = (
            f"{count(len(ordered), 'lot')} of the current plan {'has' if len(ordered) == 1 else 'have'} been ordered"
        )
        findings.assume("", f"{message}, and only the open order counts: {some(listed)}.")
    known: dict[str, Any] = {
        "lot_ids": [
            (lot.item, lot.period, lot.order) for at, lot in enumerate(lots) if lot.order and at not in ordered
        ],
        "ordered_lots": [(lots[at].item, lots[at].period, name or lots[at].order) for at, name in ordered.items()],
        "spent_ids": sorted(borne.union(lots[at].order for at in ordered)),
    }
    is_shop = len(problem.ways) or len(problem.changeovers) or any(lot.alternative for lot in lots)
    if is_shop or problem.days:
        kept = [lot for at, lot in enumerate(lots) if at not in ordered]
        columns = {name: [getattr(lot, name) for lot in kept] for name in WAY_LOT}
        problem = problem.replace(current_ways=records(WAY_LOT, **columns))
    if is_shop:
        problem = with_planned_ways(problem, _planned(lots, past, ordered, loaded))
        problem = with_last_setups(problem, [(lot.item, lot.alternative) for lot in past], findings)
        done = {(lots[at].item, lots[at].period, lots[at].alternative) for at in ordered}
        holds = [(lock[0], lock[1], lock[3]) not in done or not lock[2] for lock in problem.locked_ways.tolist()]
        problem = problem.replace(locked_ways=problem.locked_ways[np.array(holds, bool)])
    steadiness = {"frozen_periods": frozen, "change_cost": tables.change_cost}
    return problem.replace(current_lots=current, locked_lots=locks, provenance=known, **steadiness)


def _planned(
    lots: list[_Lot], past: list[_Lot], ordered: dict[int, str], loaded: list[_Loaded]
) -> dict[tuple[int, str], str]:
    """The alternatives of the lots, by item and by their ID or the number of the order that they have become."""
    ways = {(lot.item, lot.order): lot.alternative for lot in (*past, *lots) if lot.order}
    ways |= {
        (each.item, each.number): ways[each.item, name]
        for each in loaded
        for name in each.ids
        if (each.item, name) in ways
    }
    return ways | {(lots[at].item, name): lots[at].alternative for at, name in ordered.items()}


def _lots_in(
    table: Table, problem: Problem, ways: Ways, horizon: Horizon, findings: Findings
) -> tuple[list[_Lot], list[_Lot], int]:
    """The lots inside the horizon, those that a list in time order has before it, and the plan's last period."""
    size, width, unmatched = len(table.rows), len(table.columns) - 1 if table.wide else 1, Findings()
    dated, index = Dated.of(table), {name: at for at, name in enumerate(problem.items)}
    listed = np.repeat(np.array(names(table, "item", findings), object), width)
    if table.wide:
        slots = np.tile([FAULTY if slot is None else slot for slot in horizon.slots(dated, unmatched)], size)
        amounts = np.array([numbers(table, at + 1, findings) for at in range(width)]).T.ravel()
    else:
        slots, amounts = (
            horizon.row_slots(dated, unmatched),
            numbers(table, "quantity", findings, "Enter the quantity."),
        )
    ids = np.repeat([plain(str(cell or "")) for cell in table.column("order")], width)
    before = np.repeat(numbers(table, "already_ordered", findings), width)
    items, is_lot = np.array([index.get(name, -1) for name in listed], int), amounts > 0
    if is_lot.any() and (slots[is_lot] == FAULTY).all():
        findings.errors += unmatched.errors[:3] or [
            Finding(table.place, "No lot has a period. Enter the start periods.")
        ]
    inside = (slots >= 0) & (slots < len(problem.periods))
    odd = some(
        [quoted(text) for text, slot in zip(dated.texts, horizon.slots(dated, Findings()), strict=True) if slot is None]
    )
    strangers = some([quoted(name) for name in dict.fromkeys(listed[is_lot & inside & (items < 0)]) if name])
    span = f"{problem.periods[0]} to {problem.periods[-1]}"
    for rows, why, tell in (
        (~inside & (slots != FAULTY), f"outside the horizon, {span}", findings.assume),
        (
            slots == FAULTY,
            f"outside the horizon, in periods that this plan does not have ({odd or 'none'})",
            findings.warn,
        ),
        (inside & (items < 0), f"of items that are not planned ({strangers})", findings.warn),
    ):
        if (rows := rows & is_lot).any():
            amount = f"{count(int(rows.sum()), 'lot')} of the current plan, {number(amounts[rows].sum())} units"
            tell(table.place, f"Left out: {amount}, {why}.")
    is_setup = (amounts == 0) & (ids == "") & ~np.isnan(before) & bool(len(problem.changeovers))  # in our own lists
    known, ahead = (is_lot | is_setup) & (items >= 0), (slots >= 0).cumsum() == 0
    ahead &= not (known & ~ahead & (slots == PAST)).any()
    made = np.repeat(ways.named(table, [ways.items.index.get(name, -1) for name in listed[::width]]), width)
    kept, earlier = (
        list(map(_Lot, *(values[known & rows].tolist() for values in (items, slots, amounts, ids, before, made))))
        for rows in (inside, ahead)
    )
    return kept, earlier, int(slots[is_lot].max(initial=-1))


def _loaded(table: Table, problem: Problem, horizon: Horizon) -> Iterator[_Loaded]:
    index = {name: at for at, name in enumerate(problem.items)}
    slots = horizon.row_slots(Dated.of(table), Findings()).clip(0, len(problem.periods)).tolist()
    finishes = {
        (item, order): period for item, order, period in problem.production_orders[["item", "order", "period"]].tolist()
    }
    columns = names(table, "item", Findings()), slots, numbers(table, "quantity", Findings()), table.column("order")
    for mark, item, slot, quantity, order in zip(table.row_marks, *columns, strict=False):
        if mark in table.lot_ids and item in index:
            number = plain(str(order or ""))
            slot = finishes.get((index[item], number), slot) if number and table.kind != "receipts" else slot
            yield _Loaded(index[item], slot, quantity, number, table.lot_ids[mark])


def _ordered(problem: Problem, lots: list[_Lot], borne: set[str], loaded: list[_Loaded]) -> Iterator[tuple[int, str]]:
    """The positions of the lots that open orders stand for, each with the order's number.

    An order is a lot's if it bears its ID, even once it is closed. Failing that, at least half the lot must have been
    added to what is due with it. Where the list does not say what was due before, a production order must match in
    start and quantity.
    """
    orders, length = problem.production_orders, len(problem.periods)
    rows = list(zip(*(orders[name].tolist() for name in ("item", "start", "period", "quantity", "order")), strict=True))
    by_id = {(lot.item, lot.order): at for at, lot in enumerate(lots) if lot.order}
    named = {by_id[item, name]: name for item, *_, name in rows if (item, name) in by_id}
    named = {at: "" for at, lot in enumerate(lots) if lot.order in borne} | named
    due, numbered, exact = np.pad(problem.receipts, ((0, 0), (0, 1))), {}, {}
    for order in (order for order in loaded if (order.item, order.number) not in by_id):
        if own := [by_id[order.item, name] for name in order.ids if (order.item, name) in by_id]:
            named |= dict.fromkeys(own, order.number)
            due[order.item, order.period] -= order.quantity  # so that it is not taken for another lot too
    yield from named.items()
    for item, start, period, quantity, name in (row for row in rows if (row[0], row[4]) not in by_id):
        due[item, min(period, length)] += quantity
        numbered[item, min(period, length)] = exact[item, start, quantity] = name
    lead_time, row_of = instance_of(problem).lead_time, {way: row for row, way in enumerate(way_names(problem))}
    for at, lot in (pair for pair in enumerate(lots) if pair[0] not in named and pair[1].quantity):
        cell = lot.item, min(lot.period + int(lead_time[row_of.get((lot.item, lot.alternative), lot.item)]), length)
        if due[cell] - lot.already_ordered >= lot.quantity / 2:
            due[cell] -= lot.quantity
            yield at, numbered.get(cell, "")
        elif np.isnan(lot.already_ordered) and lot[:3] in exact:
            yield at, exact.pop(lot[:3])
