"""Demand from forecasts and orders, and the customer orders that are part of it."""

import re
from typing import NamedTuple

import numpy as np

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.tables import ALL_DEMAND, FIRM, FORECAST, Cell, Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.assembly.amounts import Entries, totals, warn_of_sums
from lotwise.reading.assembly.forecast import net_forecast
from lotwise.reading.checks.cells import numbers
from lotwise.reading.time.horizon import FAULTY, PAST, Dated, Horizon
from lotwise.reading.values.names import plain
from solver.model.problem import Bools, Floats, Ints
from solver.model.records import CUSTOMER_ORDER, LAST_DAY, PROTECTED, Records, records

_NAMING = ("order", "customer", "priority")
_PRIORITIES = {"protected": PROTECTED, "high": 1.0, "medium": 2.0, "low": 3.0}


class Demand(NamedTuple):
    """The arrays have a column before the horizon and one after it."""

    total: Floats
    forecast: Floats  # the part of it that orders have left of a forecast
    has_both: bool  # orders and a forecast


def demand_of(
    tables: list[Entries], items: list[str], horizon: Horizon, rule: str | None, findings: Findings
) -> Demand:
    parts: dict[str, list[Entries]] = {FORECAST: [], ALL_DEMAND: [], FIRM: [], "": []}
    for entries in tables:
        for nature, part in _by_nature(entries, findings).items():
            parts[nature].append(part)
    whole, firm, other = (totals(parts[nature], len(items), horizon, findings) for nature in (ALL_DEMAND, FIRM, ""))
    has_both = bool(parts[FIRM] and parts[FORECAST])
    if parts[FIRM] and (parts[FORECAST] or parts[ALL_DEMAND]):
        warn_of_sums(parts[FORECAST] + parts[ALL_DEMAND], "The forecast", items, findings)
        warn_of_sums(parts[FIRM] + parts[""], "Firm demand", items, findings)
    else:
        warn_of_sums(tables, "Demand", items, findings)
    if has_both and rule == "add":
        findings.assume("", "Orders are added to the forecast.")
    elif has_both:
        message = "Orders use up the forecast of the period in which they are due, and come before what is left of it."
        findings.assume("", f"{message} To add them up instead, set {control('forecast', 'add')}.")
    known = np.where(firm > whole * (1 + 1e-12), firm, whole) + other
    if not parts[FORECAST]:
        return Demand(known, np.zeros(known.shape), False)
    forecast = net_forecast(parts[FORECAST], parts[FIRM] * (rule != "add"), len(items), horizon, findings).round(9)
    return Demand(known + forecast, forecast, has_both)


def with_unnamed(orders: Records, firm: Floats, has_forecast: Bools) -> Records:
    """Beside a forecast, firm demand is an order even where nothing names it."""
    unnamed = firm.copy()
    np.subtract.at(unnamed, (orders["item"], orders["period"]), orders["quantity"])
    item, period = np.nonzero((unnamed > 1e-6 + 1e-9 * firm) & has_forecast[:, None])
    return np.concatenate(
        [orders, records(CUSTOMER_ORDER, item=item, period=period, quantity=unnamed[item, period].round(9))]
    )


def _by_nature(entries: Entries, findings: Findings) -> dict[str, Entries]:
    table = entries.dated.table
    if table.has("forecast"):
        return {FIRM: entries, FORECAST: entries._replace(values=numbers(table, "forecast", findings)[:, None])}
    if not table.has("measure"):
        return {table.holds: entries}
    is_forecast = np.array([cell == FORECAST for cell in table.column("measure")])
    sides = {FORECAST: is_forecast, FIRM: ~is_forecast}
    return {name: entries.only(rows) for name, rows in sides.items() if rows.any()}


def customer_orders(tables: list[Entries], horizon: Horizon, findings: Findings) -> Records:
    """The rows of demand lists that have a number, a customer, a priority or, with a timetable, a day."""
    found = [records(CUSTOMER_ORDER)]
    for entries in tables:
        table = entries.dated.table
        if table.wide or table.holds == FORECAST or not (horizon.is_timed or any(map(table.has, _NAMING))):
            continue
        slots, quantity = horizon.row_slots(entries.dated, Findings()), entries.values[:, 0]
        order, customer = (np.array(_texts(table, name), str) for name in ("order", "customer"))
        priority = _priorities(table, findings)
        kept = (entries.owners >= 0) & (slots != FAULTY) & (slots < len(horizon.labels)) & (quantity > 0)
        days = _due_days(entries.dated, slots, horizon) if horizon.is_timed else np.full(len(slots), LAST_DAY)
        kept &= (order != "") | (customer != "") | np.isfinite(priority) | (days != LAST_DAY)
        if table.has("measure"):
            kept &= np.array([cell != FORECAST for cell in table.column("measure")])
        named = {"order": order[kept], "customer": customer[kept], "priority": priority[kept], "day": days[kept]}
        lines = {"item": entries.owners[kept], "period": slots[kept].clip(0), "quantity": quantity[kept]}
        found.append(records(CUSTOMER_ORDER, **lines, **named))
    return np.concatenate(found)


def _due_days(dated: Dated, slots: Ints, horizon: Horizon) -> Ints:
    """What is overdue is due at once. Dates at even steps that name no order stand for whole periods."""
    is_grid = bool(dated.rhythm()) and dated.table.holds != FIRM and not any(map(dated.table.has, _NAMING))
    is_day = horizon.is_day(dated) & (not is_grid) & (horizon.unit != "day")
    return np.where(is_day | (slots == PAST), horizon.within(slots, horizon.row_days(dated)), LAST_DAY).astype(np.int64)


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
