"""A problem as the tables of the clean workbook, spelled so that reading returns it unchanged."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from lotwise.data.findings import Findings, InputError
from lotwise.data.settings import Settings
from lotwise.data.tables import COLUMNS, ITEM_RULES, Cell, Table, Tables
from lotwise.reading.assembly.build import build_problem
from lotwise.reading.formats.grid import Grid
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.upload import interpret
from lotwise.reading.values.names import literal, protected
from solver.model.problem import Floats, Problem


def clean_tables(problem: Problem) -> Tables:
    periods = list(problem.periods if _read_back(problem.periods) else map(literal, problem.periods))
    items, resources = ([protected(name) for name in names] for names in (problem.items, problem.resources))
    wanted = np.flatnonzero(problem.demand.any(1)).tolist() or [0]
    varies = np.flatnonzero((problem.max_overtime != problem.max_overtime[:, :1]).any(1)).tolist()
    lines = [(items[parent], items[component], quantity, None, None) for parent, component, quantity in problem.bom]
    routing = [
        (items[item], resources[resource], problem.unit_time[resource, item], problem.setup_time[resource, item])
        for item, resource in np.argwhere(problem.uses.T)
    ]
    parts = [
        _wide("demand", items, periods, problem.demand, wanted),
        _listed("bom", lines),
        _items(problem, items),
        _listed("routing", routing),
        _resources(problem, items, resources, varies),
        _wide("capacity", resources, periods, problem.capacity, range(len(resources))),
        _long("receipts", items, periods, np.where(problem.receipts > 0, problem.receipts, np.nan)),
    ]
    rare = [
        _wide("overtime", resources, periods, problem.max_overtime, varies),
        _long("locks", items, periods, problem.locked_lots),
    ]
    return Tables((*parts, *(table for table in rare if table.rows)))


def _read_back(periods: Sequence[str]) -> bool:
    """Whether these labels, as headings and in a list, are read as just these periods."""
    amounts = [float(100 + 3 * at) for at in range(len(periods))]
    grids = {
        "Demand": [["item", *periods], ["A", *amounts]],
        "Receipts": [["item", "period", "quantity"], *(["A", *pair] for pair in zip(periods, amounts, strict=True))],
    }
    sheets = [Sheet("", name, Grid(rows, list(range(1, len(rows) + 1))), alone=False) for name, rows in grids.items()]  # type: ignore[arg-type]
    upload = interpret(sheets, Settings(), Findings())
    try:
        problem = build_problem(upload.tables)
    except InputError:
        return False
    is_same = problem.periods == tuple(periods) and problem.demand.tolist() == problem.receipts.tolist() == [amounts]
    return (
        is_same and not upload.errors and not upload.tables.notes and all(protected(text) == text for text in periods)
    )


def _cell(value: Cell) -> Cell:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None


def _listed(kind: str, rows: Iterable[Sequence[Cell]]) -> Table:
    return Table(kind, list(COLUMNS[kind]), [[_cell(value) for value in row] for row in rows])


def _wide(kind: str, names: Sequence[str], periods: list[str], values: Floats, shown: Iterable[int]) -> Table:
    rows: list[list[Cell]] = [[names[row], *map(_cell, values[row].tolist())] for row in shown]
    return Table(kind, [COLUMNS[kind][0], *periods], rows, wide=True)


def _long(kind: str, names: Sequence[str], periods: list[str], values: Floats) -> Table:
    return _listed(kind, [(names[row], periods[at], values[row, at]) for row, at in np.argwhere(~np.isnan(values))])


def _items(problem: Problem, items: list[str]) -> Table:
    texts = [
        [protected(text, is_name=False) if text else None for text in column]
        for column in (problem.descriptions, problem.units)
    ]
    rules = [[value or None for value in getattr(problem, name).tolist()] for name in ITEM_RULES]
    costs = problem.setup_cost, problem.holding_cost
    return _listed("items", zip(items, *texts, *costs, *rules, problem.backlog_cost, strict=True))


def _resources(problem: Problem, items: list[str], resources: list[str], varies: list[int]) -> Table:
    limits = problem.max_overtime[:, 0].copy()
    limits[varies] = np.inf
    setups = [items[item] if item >= 0 else None for item in problem.initial_setup]
    flat = [None] * len(limits)
    return _listed("resources", zip(resources, problem.overtime_cost, limits, flat, setups, strict=True))
