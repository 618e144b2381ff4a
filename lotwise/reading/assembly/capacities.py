"""Routings, capacities and overtime."""

from __future__ import annotations

import numpy as np

from lotwise.data.findings import Findings, quoted, some
from lotwise.data.tables import Table
from lotwise.reading.assembly.amounts import Entries, levels
from lotwise.reading.assembly.horizon import Horizon
from lotwise.reading.assembly.master_data import MasterData
from lotwise.reading.checks.cells import Register, numbers
from solver.model.problem import Floats, Ints, arrays_over


class Routings:
    """Several rows for one item and resource are several operations, and add up."""

    def __init__(self, tables: list[Table], items: Register, resources: Register, phantoms: set[str]) -> None:
        self.items, self.resources = items, resources
        self.rows: list[tuple[Ints, Ints, dict[str, Floats]]] = []
        for table in tables:
            times = {name: numbers(table, name, items.findings) for name in arrays_over("resources", "items")}
            for row in np.flatnonzero(np.isnan(times["unit_time"]) & np.isnan(times["setup_time"])).tolist():
                message = "This row has no time. Enter the hours for one unit, or delete the row."
                items.findings.error(table.where(row, "unit_time"), message, stands_alone=True)
            if (blank := np.flatnonzero(np.isnan(times["unit_time"]) & (times["setup_time"] >= 0))).size:
                message = f"With no unit time, only the setup takes time ({len(blank):,} such rows in all)."
                items.findings.warn(table.where(int(blank[0]), "unit_time"), message)
            made = items.look_up(table, "item", allowed=phantoms)
            self.rows.append((resources.look_up(table, "resource"), made, times))

    def times(self, name: str) -> Floats:
        total = np.zeros((len(self.resources), len(self.items)))
        for resources, items, times in self.rows:
            known = (resources >= 0) & (items >= 0)
            np.add.at(total, (resources[known], items[known]), np.nan_to_num(times[name][known]))
        return total


def capacity_of(resources: MasterData, tables: list[Entries], horizon: Horizon, findings: Findings) -> Floats:
    """All nan where the input says nothing of capacities at all."""
    names, flat = list(resources.register.index), resources.numbers("capacity")
    capacity = levels(tables, len(names), horizon, findings)
    capacity = np.where(np.isnan(capacity), flat[:, None], capacity)
    if not tables and not resources.listed:
        return capacity
    for resource in np.flatnonzero(np.isnan(capacity).any(1)).tolist():
        lacking = np.isnan(capacity[resource])
        given, name = np.flatnonzero(~lacking), quoted(names[resource])
        periods = some([horizon.labels[at] for at in np.flatnonzero(lacking)])
        if given.size and not lacking[0] and not lacking[-1]:
            findings.warn("", f"{name} has no capacity figure for {periods}, which counts as closed.")
            continue
        rows = ((each.dated.table, each.owners.tolist()) for each in tables if resource in each.owners)
        place = next((table.where(owners.index(resource), 0) for table, owners in rows), "")
        message = f"{name} has no capacity" + (f" for {periods}" if given.size else "")
        remedy = "Enter hours for every period in Capacity (0 if closed), or one capacity for all in Resources."
        findings.error(place or resources.where(resource, "capacity"), f"{message}. {remedy}")
    return np.nan_to_num(capacity)


def overtime_of(
    resources: MasterData, tables: list[Entries], horizon: Horizon, findings: Findings, has_capacity: bool
) -> tuple[Floats, Floats]:
    """The price and the limits. Without a price, overtime would be free, so none is allowed."""
    price, flat = resources.numbers("overtime_cost"), resources.numbers("max_overtime")
    unpriced = np.isnan(price) & np.isnan(flat)
    resources.require(price, flat > 0, "overtime_cost", "Enter the cost of an hour, or max_overtime 0.")
    if unpriced.any() and has_capacity:
        names = some([name for name, lacks in zip(resources.register.index, unpriced, strict=True) if lacks])
        findings.warn("", f"With no overtime_cost in Resources, no overtime is allowed on {names}.")
    flat = np.where(unpriced, 0, np.where(np.isnan(flat), np.inf, flat))
    limits = levels(tables, len(flat), horizon, findings)
    return np.nan_to_num(price), np.where(np.isnan(limits), flat[:, None], limits)


def initial_setups(resources: MasterData, items: Register) -> Ints:
    setups = np.full(len(resources.register), -1)
    for table, indexes in (pair for pair in resources.listed if "initial_setup" in pair[0].columns):
        was_closed, items.closed = items.closed, True
        found = items.look_up(table, "initial_setup", required=False)
        items.closed = was_closed
        known = (indexes >= 0) & (found >= 0)
        setups[indexes[known]] = found[known]
    return setups
