"""Demand from forecasts and orders, and the customer orders that are part of it."""

import re

import numpy as np

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.tables import ALL_DEMAND, FIRM, FORECAST, Cell, Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.assembly.amounts import Entries, totals, warn_of_sums
from lotwise.reading.checks.cells import numbers
from lotwise.reading.time.horizon import FAULTY, Horizon
from lotwise.reading.values.names import plain
from lotwise.text.formatting import number
from solver.model.problem import Floats
from solver.model.records import CUSTOMER_ORDER, PROTECTED, Records, records

_NAMING = ("order", "customer", "priority")
_PRIORITIES = {"protected": PROTECTED, "high": 1.0, "medium": 2.0, "low": 3.0}


def demand_of(
    tables: list[Entries], items: list[str], horizon: Horizon, rule: str | None, findings: Findings
) -> tuple[Floats, bool]:
    """With a column before the horizon and one after it. Also says whether there are orders beside a forecast."""
    parts: dict[str, list[Entries]] = {FORECAST: [], ALL_DEMAND: [], FIRM: [], "": []}
    for entries in tables:
        for nature, part in _by_nature(entries, findings).items():
            parts[nature].append(part)
    sums = {nature: totals(part, len(items), horizon, findings) for nature, part in parts.items()}
    expected, firm = sums[FORECAST] + sums[ALL_DEMAND], sums[FIRM]
    are_both = bool(parts[FIRM] and parts[FORECAST])
    if not (parts[FIRM] and (parts[FORECAST] or parts[ALL_DEMAND])):
        warn_of_sums(tables, "Demand", items, findings)
        return sum(sums.values(), np.zeros(())), False
    warn_of_sums(parts[FORECAST] + parts[ALL_DEMAND], "The forecast", items, findings)
    warn_of_sums(parts[FIRM] + parts[""], "Firm demand", items, findings)
    if are_both and (past := sums[FORECAST][:, 0].sum()):
        expected[:, 0] -= sums[FORECAST][:, 0]
        findings.assume("", f"The forecast for before {horizon.labels[0]}, {number(past)} units, is left out.")
    if are_both and rule == "add":
        findings.assume("", "Orders are added to the forecast.")
        return expected + firm + sums[""], True
    if are_both:
        message = "Orders consume the forecast: an item's demand in a period is the larger of the two."
        findings.assume("", f"{message} To add them up instead, set {control('forecast', 'add')}.")
    larger = np.where(firm > expected * (1 + 1e-12), firm, expected)
    return larger + sums[""], are_both


def _by_nature(entries: Entries, findings: Findings) -> dict[str, Entries]:
    table = entries.dated.table
    if table.has("forecast"):
        return {FIRM: entries, FORECAST: entries._replace(values=numbers(table, "forecast", findings)[:, None])}
    if not table.has("measure"):
        return {table.holds: entries}
    is_forecast = np.array([cell == FORECAST for cell in table.column("measure")])
    sides = {FORECAST: is_forecast, FIRM: ~is_forecast}
    return {
        name: entries._replace(owners=np.where(rows, entries.owners, -1)) for name, rows in sides.items() if rows.any()
    }


def customer_orders(tables: list[Entries], horizon: Horizon, findings: Findings) -> Records:
    """The rows of demand lists that have a number, a customer or a priority."""
    found = [records(CUSTOMER_ORDER)]
    for entries in tables:
        table = entries.dated.table
        if table.wide or table.holds == FORECAST or not any(map(table.has, _NAMING)):
            continue
        slots, quantity = horizon.row_slots(entries.dated, findings), entries.values[:, 0]
        order, customer = (np.array(_texts(table, name), str) for name in ("order", "customer"))
        priority = _priorities(table, findings)
        kept = (entries.owners >= 0) & (slots != FAULTY) & (slots < len(horizon.labels)) & (quantity > 0)
        kept &= (order != "") | (customer != "") | np.isfinite(priority)
        if table.has("measure"):
            kept &= np.array([cell != FORECAST for cell in table.column("measure")])
        named = {"order": order[kept], "customer": customer[kept], "priority": priority[kept]}
        lines = {"item": entries.owners[kept], "period": slots[kept].clip(0), "quantity": quantity[kept]}
        found.append(records(CUSTOMER_ORDER, **lines, **named))
    return np.concatenate(found)


def _texts(table: Table, name: str) -> list[str]:
    cells = table.column(name)
    texts = {cell: plain(str(cell)) if cell else "" for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _priorities(table: Table, findings: Findings) -> Floats:
    cells = table.column("priority")
    known = {cell: _priority(cell) for cell in dict.fromkeys(cells)}
    if "H" in known and known.keys() <= {"H", "M", "N", "L", None}:  # high, medium or normal, low
        known |= {"H": 1.0, "M": 2.0, "N": 2.0, "L": 3.0}
    if odd := [quoted(cell) for cell, priority in known.items() if priority is None]:
        findings.warn(table.place, f"An unknown priority comes last: {some(odd)}. Use 1, 2, 3 or A, B, C.")
    return np.array([np.inf if (priority := known[cell]) is None else priority for cell in cells], float)


def _priority(cell: Cell) -> float | None:
    """ERPs write 0 for none."""
    text = plain(str(cell or "")).strip(" -")
    if digits := re.search(r"[0-9]{1,9}(?:\.[0-9]+)?", text):
        return float(digits[0]) or np.inf
    if letter := re.match(r"([A-Za-z])(?:$|[ -])", text):
        return float(ord(letter[1].upper()) - ord("A") + 1)
    return next((priority for word, priority in _PRIORITIES.items() if is_word(text, word)), None if text else np.inf)
