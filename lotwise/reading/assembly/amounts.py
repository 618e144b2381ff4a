"""Tables of figures by name and period, whether wide or long, as arrays."""

from __future__ import annotations

import math
from bisect import bisect_right
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.findings import Findings, some
from lotwise.data.tables import Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.cells import Register, numbers, texts
from lotwise.reading.shop.ways import Ways, with_ways
from lotwise.reading.time.horizon import FAULTY, PAST, Dated, Horizon
from lotwise.reading.values.periods import parse_period
from lotwise.text.formatting import number
from solver.model.problem import Bools, Floats, Ints
from solver.model.records import PURCHASE_ORDER, WAY_LOT, Records, records


class Entries(NamedTuple):
    """A table's cells, checked but not yet placed in a horizon."""

    dated: Dated
    owners: Ints  # the item or resource of each row
    values: Floats  # row x period column, or row x 1 in a list

    @classmethod
    def of(cls, table: Table, register: Register, findings: Findings, allowed: set[str]) -> Entries:
        owners = register.look_up(
            table, "resource" if table.kind in ("capacity", "overtime") else "item", allowed=allowed
        )
        if table.wide:
            columns = [numbers(table, column, findings) for column in range(1, len(table.columns))]
        else:
            columns = [numbers(table, "quantity", findings, "Enter the quantity, or delete the row.")]
            dates = zip(table.column("period"), table.column("start"), strict=True)
            for row in (row for row, cells in enumerate(dates) if cells == (None, None)):
                message = "The period is missing. Enter it, or delete the row."
                findings.error(table.where(row, "period"), message, stands_alone=True)
        return cls(Dated.of(table), owners, np.array(columns).reshape(len(columns), len(table.rows)).T)

    def only(self, rows: Bools) -> Entries:
        return Entries(
            Dated.of(self.dated.table.only(np.flatnonzero(rows).tolist())), self.owners[rows], self.values[rows]
        )

    def placed(self, horizon: Horizon, findings: Findings) -> tuple[Ints, Ints, Floats]:
        """The owner, position and value of each sound cell that is filled."""
        if self.dated.table.wide:
            slots = horizon.slots(self.dated, findings)
            positions = np.array([[FAULTY if slot is None else slot for slot in slots]], np.int64)
        else:
            positions = horizon.row_slots(self.dated, findings)[:, None]
        owners, positions, values = np.broadcast_arrays(self.owners[:, None], positions, self.values)
        sound = (owners >= 0) & (positions != FAULTY) & ~np.isnan(values)
        return owners[sound], positions[sound], values[sound]


def totals(tables: list[Entries], size: int, horizon: Horizon, findings: Findings) -> Floats:
    """With a column before the horizon and one after it."""
    length = len(horizon.labels)
    total = np.zeros((size, length + 2))
    for entries in tables:
        owners, positions, values = entries.placed(horizon, findings)
        np.add.at(total, (owners, np.minimum(positions, length) + 1), values)
    return total


def receipts_of(tables: list[Entries], holds: Floats, horizon: Horizon, findings: Findings) -> tuple[Floats, Records]:
    """Their totals, with a column before the horizon and one after it, and the rows with an order, supplier or day."""
    length, found = len(horizon.labels), [records(PURCHASE_ORDER)]
    total = np.zeros((len(holds), length + 2))
    for entries in tables:
        table = entries.dated.table
        if table.wide:
            owners, slots, values = entries.placed(horizon, findings)
            slots = slots + (holds[owners] // (horizon.days or np.inf)).astype(np.int64)
            days = holds[owners] % (horizon.days or np.inf) * (slots >= 0) * (slots < length) * horizon.is_timed
            rows = records(PURCHASE_ORDER, item=owners, period=slots.clip(0), quantity=values, day=days)
            found.append(rows[(days > 0) & (values > 0)])
        else:
            slots = after_holds(horizon.row_slots(entries.dated, findings), entries, holds, horizon)
            names = {name: np.array(texts(table, name), str) for name in ("order", "supplier")}
            rows = records(
                PURCHASE_ORDER,
                item=entries.owners,
                period=slots.clip(0, length),
                quantity=entries.values[:, 0],
                day=arrival_days(slots, entries, holds, horizon),
                **names,
            )
            sound = (entries.owners >= 0) & (slots != FAULTY) & (entries.values[:, 0] > 0)
            found.append(rows[sound & ((names["order"] != "") | (names["supplier"] != "") | (rows["day"] > 0))])
            owners, slots, values = entries.owners[sound], slots[sound], entries.values[sound, 0]
        np.add.at(total, (owners, np.minimum(slots, length) + 1), values)
    return total, np.concatenate(found)


def after_holds(slots: Ints, entries: Entries, holds: Floats, horizon: Horizon) -> Ints:
    """The periods of a list's rows, once each item's days of hold have followed their dates."""
    slots, bounds, cells = slots.copy(), horizon.bounds(), entries.dated.table.column("period")
    for row in np.flatnonzero((holds[entries.owners] > 0) & (entries.owners >= 0) & (slots != FAULTY)).tolist():
        days, period = holds[entries.owners[row]], parse_period(str(cells[row]))
        if bounds and period.first_day:
            slots[row] = max(PAST, bisect_right(bounds, period.first_day + timedelta(math.ceil(days))) - 1)
        else:
            slots[row] += days // (horizon.days or np.inf)
    return slots


def arrival_days(slots: Ints, entries: Entries, holds: Floats, horizon: Horizon) -> Floats:
    """With a timetable: when a list's rows are free of their hold, from the start of the periods in which they are."""
    if not horizon.is_timed:
        return np.zeros(len(slots))
    return horizon.within(slots, horizon.row_days(entries.dated) + holds[entries.owners])


def within(total: Floats, what: str, names: list[str], horizon: Horizon, findings: Findings) -> Floats:
    """What is past due goes into the first period, and what lies beyond the last is left out."""
    for outside, message in (
        (total[:, 0], f"Past due: {{}} of {what} from before {horizon.labels[0]} is put into that first period"),
        (total[:, -1], f"Beyond the horizon: {{}} of {what} after {horizon.labels[-1]} is left out"),
    ):
        if outside.any():
            whose = some(
                [f"{names[at]}: {number(outside[at])}" for at in np.argsort(-outside, kind="stable") if outside[at]]
            )
            amount = number(outside.sum(), 0 if outside.sum() % 1 == 0 else 2)
            findings.assume("", f"{message.replace('{}', f'{amount} units', 1)} ({whose}).")
    total[:, 1] += total[:, 0]
    return total[:, 1:-1]


def levels(tables: list[Entries], size: int, horizon: Horizon, findings: Findings) -> Floats:
    """Capacities, limits or locks inside the horizon; nan where no table gives one."""
    total = np.zeros((size, len(horizon.labels)))
    given = np.zeros(total.shape, bool)
    for entries in tables:
        owners, positions, values = entries.placed(horizon, findings)
        inside = (positions >= 0) & (positions < len(horizon.labels))
        np.add.at(total, (owners[inside], positions[inside]), values[inside])
        given[owners[inside], positions[inside]] = True
    return np.where(given, total, np.nan)


def lock_fields(tables: list[Entries], totals: Floats, ways: Ways, horizon: Horizon) -> dict[str, Any]:
    """Where every lock of an item and period leaves the other ways free, the item as a whole is not locked."""
    lots, is_alone = _lots_by_way(tables, ways, horizon)
    whole = totals.copy()
    whole[lots["item"][is_alone], lots["period"][is_alone]] = np.nan
    cells = lots["item"][~is_alone], lots["period"][~is_alone]
    whole[cells] = totals[cells]
    is_alone = np.isnan(whole[lots["item"], lots["period"]])
    return {"locked_lots": whole, "locked_ways": np.concatenate([with_ways(lots[~is_alone]), lots[is_alone]])}


def _lots_by_way(tables: list[Entries], ways: Ways, horizon: Horizon) -> tuple[Records, Bools]:
    """The lots of lists that lie inside the horizon, and whether each speaks of its own way alone."""
    found, alone, listed = [records(WAY_LOT)], [np.zeros(0, bool)], set(ways.listed)
    for dated, items, values in (entries for entries in tables if not entries.dated.table.wide):
        slots, names = horizon.row_slots(dated, Findings()), ways.named(dated.table, items.tolist())
        lots = records(WAY_LOT, item=items, period=slots, quantity=values[:, 0], alternative=names)
        rows = zip(lots[["item", "alternative"]].tolist(), dated.table.column("others_free"), strict=True)
        inside = (items >= 0) & (slots >= 0) & (slots < len(horizon.labels))
        found.append(lots[inside])
        alone.append(np.array([way in listed and is_word(flag, "yes") for way, flag in rows], bool)[inside])
    return np.concatenate(found), np.concatenate(alone)


def warn_of_sums(tables: list[Entries], what: str, names: list[str], findings: Findings) -> None:
    """Adding up is right for customers or shifts, but wrong for a second version of the same figures."""
    if len(tables) > 1:
        places = some([entries.dated.table.place or "the rows typed in" for entries in tables])
        findings.warn("", f"{what} is the sum of several tables: {places}.")
    for entries in (entries for entries in tables if entries.dated.table.wide):
        repeated = np.flatnonzero(np.bincount(entries.owners[entries.owners >= 0]) > 1)
        if repeated.size:
            findings.warn(entries.dated.table.place, f"Several rows add up for {some([names[at] for at in repeated])}.")
