"""Shelf lives in whole periods, and the stores that items are kept in."""

from typing import Any

import numpy as np

from lotwise.data.findings import control, quoted, some
from lotwise.data.tables import Table
from lotwise.reading.checks.cells import Register
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.text.formatting import count, number
from solver.model.problem import Floats


def shelf_lives(items: MasterData, horizon: Horizon) -> Floats:
    """In an export, 0 means none, and one that outlasts the horizon is no reason to throw anything away."""
    periods, length = items.numbers("shelf_life"), len(horizon.labels)
    for index in np.flatnonzero(periods % 1 > 0)[:20].tolist():
        message = f"A shelf life of {periods[index]:g} is not a whole number of periods. Round it down."
        items.fault("shelf_life", items.where(index, "shelf_life"), message)
    if items.is_lenient("shelf_life") and (periods > 0).any():
        if horizon.days != 1:
            message = "The shelf life is read as a number of periods. If it is in days, head it Shelf life (days)."
            items.findings.assume(items.where(int(np.nanargmax(periods)), "shelf_life"), message)
        periods[periods > length] = np.inf
    if items.is_lenient("shelf_life"):
        periods[periods == 0] = np.nan
    periods = np.where(np.isnan(periods), _of_days(items, horizon), periods)
    return np.floor(periods)


def _of_days(items: MasterData, horizon: Horizon) -> Floats:
    days, none = items.numbers("shelf_life_days"), np.full(len(items.register), np.inf)
    if not (days > 0).any():
        return none
    if not horizon.days:
        message = "Shelf lives are in days, but the periods' length is unknown, so they do not limit the plan."
        place = items.where(int(np.nanargmax(days)), "shelf_life_days")
        items.findings.warn(place, f"{message} Set {control('bucket', 'week')}.")
        return none
    periods, names = np.floor(days / horizon.days + 1e-9), list(items.register.index)
    binds = (days > 0) & (periods < len(horizon.labels))
    if (rounded := binds & (days % horizon.days > 0)).any():
        at = int(rounded.argmax())
        example = f"{number(days[at])} days for {names[at]} become {count(periods[at], 'period')}"
        items.findings.assume(
            "", f"Shelf lives are rounded down to periods of {count(horizon.days, 'day')}: {example}."
        )
    if brief := [names[at] for at in np.flatnonzero(binds & (periods == 0))]:
        message = f"A shelf life is shorter than a period, so no stock is kept from one to the next: {some(brief)}."
        items.findings.warn("", f"{message} For shorter periods, set {control('bucket', 'day')}.")
    return np.where(binds, periods, np.inf)


def store_fields(tables: list[Table], items: MasterData) -> dict[str, Any]:
    findings = items.findings
    stores = MasterData(tables, "store", Register("Stores", findings))
    if not stores.listed:
        if named := list(dict.fromkeys(filter(None, items.texts("store")))):
            message = f"There is no Stores table, so the room in {some(named)} does not limit the plan."
            findings.assume("", f"{message} To limit it, add one with store and capacity.")
        return {"store": np.full(len(items.register), -1)}
    capacity, index, kept_in = stores.numbers("capacity"), stores.register.index, items.choices("store")
    stores.require(capacity, np.ones(len(capacity), bool), "capacity", "Enter how much it holds, or delete the row.")
    for name in (name for name in dict.fromkeys(kept_in) if name and name not in index):
        place = items.where(kept_in.index(name), "store")
        items.fault("store", place, stores.register.unknown(name, kept_in.count(name)))
    if unused := [quoted(name) for name in index if name not in kept_in]:
        findings.warn("", f"No item is kept in {some(unused)}. Name the store in the column store of Items.")
    if items.is_lenient("store") and not items.has("space"):
        findings.assume("", "With no space in Items, each unit takes 1 of its store's capacity.")
    return {"stores": list(index), "store_capacity": capacity, "store": [index.get(name, -1) for name in kept_in]}
