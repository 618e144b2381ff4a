"""The stock with which the plan starts."""

import math
from bisect import bisect_right
from datetime import timedelta

import numpy as np

from lotwise.data.findings import Findings, some
from lotwise.data.tables import OPENING, Table
from lotwise.reading.checks.cells import Register, names, numbers, texts
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.time.validity import LAST
from lotwise.text.formatting import number
from solver.model.flows import usage_of
from solver.model.problem import Bools, Floats, Problem
from solver.model.records import PURCHASE_ORDER, Records, listed, unissued


def of_planned_items(table: Table, items: MasterData) -> Table:
    """A stock list may well hold things that are not planned."""
    register, listed = items.register, names(table, "item", items.findings)
    rows = [at for at, name in enumerate(listed) if name and name not in register.index]
    if unknown := list(dict.fromkeys(str(listed[at]) for at in rows)):
        numbers(table, "quantity", items.findings, signed=True)
        hints = [(name, register.nearest(name, cutoff=0.8)) for name in unknown[:5]]
        shown = [name + (f" (did you mean {near}?)" if near else "") for name, near in hints] + unknown[5:]
        items.findings.warn(table.place, f"Stock of items that are not planned is left out: {some(shown)}.")
    return table.leaving_out(rows, "of items that are not planned", is_told=False)


def opening_stock(tables: list[Table], items: MasterData) -> Floats:
    """A stock list takes the place of the figures in Items. Its negative rows count against the item's others."""
    index, findings, stated = items.register.index, items.findings, items.numbers("initial_stock")
    counted = np.full(len(stated), np.nan)
    for table in tables:
        amounts = (np.nan_to_num(numbers(table, "quantity", findings, signed=True)) * ~_is_inspected(table)).tolist()
        for name, amount in zip(names(table, "item", findings), amounts, strict=True):
            if name:
                counted[index[name]] = np.nan_to_num(counted[index[name]]) + amount
        if min(amounts, default=0) < 0:
            findings.assume(table.place, "Negative rows are set off against their item's other rows.")
    if below := [f"{name} ({number(counted[at])})" for name, at in index.items() if counted[at] < -1e-9]:
        findings.warn("", f"Stock that is negative in all counts as 0: {some(below)}. Check the bookings.")
    is_stale = np.zeros(len(stated), bool)
    for table, indexes in items.listed if any(table.rows for table in tables) else ():
        is_stale[indexes[indexes >= 0]] |= table.holds == OPENING
    if stale := [name for name, at in index.items() if stated[at] > 0 and is_stale[at]]:
        findings.assume("", f"Beside a stock list, the opening stock in Items is not used: {some(stale)}.")
    stated = np.where(is_stale, 0, stated)
    if both := [name for name, at in index.items() if stated[at] > 0 and abs(counted[at] / stated[at] - 1) > 1e-12]:
        findings.warn("", f"The Stock table takes the place of the initial stock in Items for {some(both)}.")
    if tables and (only := [name for name, at in index.items() if stated[at] > 0 and np.isnan(counted[at])]):
        findings.warn(
            "", f"The stock in Items counts for {some(only)}, which the Stock table lacks. Delete it if it is old."
        )
    return np.nan_to_num(np.where(np.isnan(counted) | np.isclose(counted, stated, 1e-12, 0), stated, counted)).clip(0)


def expiring_stock(tables: list[Table], items: Register, stock: Floats, periods: int) -> Floats:
    """Item x period: the parts of the opening stock that serve no later one."""
    expiring = np.zeros((len(stock), periods))
    for table in (table for table in tables if table.has(LAST)):
        amounts = np.nan_to_num(numbers(table, "quantity", Findings(), signed=True)) * ~_is_inspected(table)
        for name, last, amount in zip(texts(table, "item"), table.column(LAST), amounts.tolist(), strict=True):
            if name and last is not None:
                expiring[items.index[name], int(last)] += amount
    return _less_earliest(expiring.clip(0), (expiring.clip(0).sum(1) - stock * (1 + 1e-12)).clip(0))


def released_stock(tables: list[Table], items: Register, holds: Floats, horizon: Horizon) -> Records:
    """What is in inspection, as receipts once its item's hold is over."""
    released, bounds = [], horizon.bounds()
    for table in tables:
        inspected = table.only(np.flatnonzero(_is_inspected(table)).tolist())
        names, amounts = texts(inspected, "item"), np.nan_to_num(numbers(inspected, "quantity", Findings()))
        for name, amount in zip(names, amounts.tolist(), strict=True):
            days = math.ceil(holds[item := items.index[name]])
            free = horizon.calendar.start + timedelta(days)
            slot = bisect_right(bounds, free) - 1 if bounds else days // (horizon.days or 7)
            if slot < len(horizon.labels):
                released.append((item, slot, amount, "", "", (free - bounds[slot]).days if horizon.is_timed else 0))
        if names:
            items.findings.assume(
                table.place, f"Stock in inspection is free once its hold is over: {some([*dict.fromkeys(names)])}."
            )
    return listed(PURCHASE_ORDER, released)


def _is_inspected(table: Table) -> Bools:
    return np.array([bool(cell) for cell in table.column("inspected")], bool)


def _less_earliest(expiring: Floats, taken: Floats) -> Floats:
    return expiring - np.diff(np.minimum(expiring.cumsum(1), taken[:, None]), prepend=0).clip(max=expiring)


def without_issued(problem: Problem, tables: list[Table], findings: Findings) -> Problem:
    """What is reserved or in work in progress is gone as far as orders that have started count on having it."""
    reserved, index = np.zeros(len(problem.items)), {name: at for at, name in enumerate(problem.items)}
    for table in (table for table in tables if table.has("reserved")):
        for name, amount in zip(
            texts(table, "item"), np.nan_to_num(numbers(table, "reserved", Findings(), signed=True)), strict=True
        ):
            if name in index:
                reserved[index[name]] += amount
    orders, begun = problem.production_orders, np.zeros(problem.shape)
    np.add.at(begun[:, 0], orders["item"], orders["quantity"] - unissued(orders))
    held = np.minimum(np.minimum(reserved.clip(0), usage_of(problem, begun)[:, 0]), problem.initial_stock)
    if not held.any():
        return problem
    amounts = some([f"{problem.items[at]} ({number(held[at])})" for at in np.flatnonzero(held)])
    findings.assume(
        "", f"Stock that is reserved or issued for orders in progress is theirs, and is taken off: {amounts}."
    )
    return problem.replace(initial_stock=problem.initial_stock - held, expiring=_less_earliest(problem.expiring, held))
