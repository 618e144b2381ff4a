"""Open production orders, each with the period in which it starts."""

from typing import Any

import numpy as np

from lotwise.data.findings import Findings, some
from lotwise.data.tables import Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.assembly.amounts import Entries, after_holds
from lotwise.reading.checks.cells import numbers
from lotwise.reading.shop.ways import Ways, with_ways
from lotwise.reading.time.horizon import FAULTY, PAST, Dated, Horizon
from lotwise.reading.values.names import plain
from lotwise.text.formatting import count, number
from solver.model.problem import Floats, Ints
from solver.model.records import PRODUCTION_ORDER, WAY_LOT, Records, records


def production_orders(
    tables: list[Entries], fields: dict[str, Any], ways: Ways, holds: Floats, horizon: Horizon, findings: Findings
) -> dict[str, Records]:
    """The orders and their ways. `fields` has the lead times of the items and of their ways."""
    found, by_way, length = [records(PRODUCTION_ORDER)], [records(WAY_LOT)], len(horizon.labels)
    own = {(item, name): lead for item, name, lead in fields["ways"][["item", "alternative", "lead_time"]].tolist()}
    own_days = {
        way[:2]: way[2] for way in fields["ways"][["item", "alternative", "lead_days"]].tolist() if own[way[:2]] >= 0
    }
    for entries in tables:
        table, items, quantity = entries.dated.table, entries.owners, entries.values[:, 0]
        finish = after_holds(horizon.row_slots(entries.dated, findings), entries, holds, horizon)
        stated = horizon.row_slots(Dated.of(table, "start"), findings)
        given = ways.named(table, items.tolist())
        made = [(item, name or ways.usual.get(item, "")) for item, name in zip(items.tolist(), given, strict=True)]
        lead_time = np.array([own.get(way, -1) for way in made])
        lead_time = np.where(lead_time < 0, fields["lead_time"][items], lead_time)
        by_start = (finish == FAULTY) & (stated != FAULTY)
        finish = np.where(by_start, _finishes(table, stated, lead_time, horizon), finish).astype(np.int64)
        start = np.where(stated == FAULTY, finish - lead_time, stated).astype(np.int64)
        days: dict[str, Floats] = {}
        if horizon.is_timed:
            lead_days = np.array([own_days.get(way, fields["lead_days"][way[0]]) for way in made])
            start, finish, days = _by_day(entries, start, finish, lead_days, holds[items], horizon)
        order = np.array([plain(str(cell)) if cell else "" for cell in table.column("order")], str)
        started = np.array([is_word(cell, "yes") for cell in table.column("started")])
        sound = (items >= 0) & (finish != FAULTY) & (quantity > 0)
        for rows, message in (
            (finish == PAST, f"Overdue, and so finished in {horizon.labels[0]}"),
            (np.minimum(start, finish) >= length, f"Left out for starting after {horizon.labels[-1]}"),
        ):
            if (rows := rows & sound).any():
                named = f" ({some(order[rows].tolist())})" if all(order[rows]) else ""
                amount = f"{count(int(rows.sum()), 'production order')} for {number(quantity[rows].sum())} units"
                findings.assume(table.place, f"{message}: {amount}{named}.")
        for row in np.flatnonzero(sound & (stated > finish.clip(0)))[:1].tolist():
            findings.warn(table.where(row, "start"), "This order starts after it is finished, so it starts then.")
        start, finish = np.minimum(start, finish).clip(0), finish.clip(0, length)
        kept = sound & (start < length)
        columns = {
            "item": items,
            "period": finish,
            "quantity": quantity,
            "order": order,
            "start": start,
            "started": started,
            "unissued": np.nan_to_num(numbers(table, "unissued", findings)),
            **days,
        }
        found.append(records(PRODUCTION_ORDER, **{name: values[kept] for name, values in columns.items()}))
        lots = records(WAY_LOT, item=items, period=finish, quantity=quantity, alternative=given)
        by_way.append(lots[kept])
    return {"production_orders": np.concatenate(found), "ordered_ways": with_ways(np.concatenate(by_way))}


def _by_day(
    entries: Entries, start: Ints, finish: Ints, lead: Floats, holds: Floats, horizon: Horizon
) -> tuple[Ints, Ints, dict[str, Floats]]:
    """The periods and days of the orders. With a lead time in days, either date gives the other."""
    first, last = (horizon.row_days(Dated.of(entries.dated.table, name)) for name in ("start", "period"))
    bounds = [(day - horizon.bounds()[0]).days for day in horizon.bounds()]
    by_last, by_first = (
        np.isnan(first) & (last >= 0) & (lead > 0),
        np.isnan(last) & ~np.isnan(first) & (lead + holds > 0),
    )
    first, ready = np.where(by_last, np.floor(last - lead), first), np.where(by_first, first + lead, last) + holds
    start = np.where(by_last, np.searchsorted(bounds, first, "right") - 1, start)
    finish = np.where(by_first, np.maximum(finish, np.searchsorted(bounds, ready, "right") - 1), finish)
    days = {"start_day": horizon.within(start, first) * (start <= finish), "day": horizon.within(finish, ready)}
    return start, finish, days


def _finishes(table: Table, starts: Ints, lead_time: Floats, horizon: Horizon) -> Floats:
    """One lead time after each start, also where that lies some periods before the plan."""
    texts = table.column("start")
    earlier = {text: horizon.slot_of(str(text)) for text, slot in zip(texts, starts, strict=True) if slot == PAST}
    return (np.array([earlier.get(text) or slot for text, slot in zip(texts, starts, strict=True)]) + lead_time).clip(
        PAST
    )
