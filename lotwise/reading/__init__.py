"""From the planner's files to a problem."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

from lotwise.reading.findings import InputError, refusal
from lotwise.tables import ITEM_RULES, TITLES, Table, Tables
from solver.problem import Problem

__all__ = ["InputError", "build_problem", "read", "read_tables"]


def read(*paths: str | PathLike[str], **settings: Any) -> Problem:
    return build_problem(read_tables(*paths, **settings))


def read_tables(*paths: str | PathLike[str], **settings: Any) -> Tables:
    parts = []
    for path in paths:
        try:
            book = CalamineWorkbook.from_path(Path(path))
        except Exception as error:
            raise refusal(str(path), f"This file cannot be read: {error}") from None
        for kind, title in TITLES.items():
            if title in book.sheet_names:
                header, *rows = book.get_sheet_by_name(title).to_python()
                columns = [f"{text:g}" if isinstance(text, float) else str(text) for text in header]
                cells: Any = [[None if value == "" else value for value in row] for row in rows]
                parts.append(Table(kind, columns, cells, kind in ("demand", "capacity", "overtime"), title))
    return Tables(tuple(parts))


def build_problem(tables: Tables) -> Problem:
    def rows(kind: str) -> list[Any]:
        return [dict(zip(table.columns, row, strict=True)) for table in tables.of(kind) for row in table.rows]

    def column(kind: str, name: str, empty: Any) -> list[Any]:
        return [empty if row.get(name) is None else row[name] for row in rows(kind)]

    items = {row["item"]: at for at, row in enumerate(rows("items"))}
    resources = {row["resource"]: at for at, row in enumerate(rows("resources"))}
    periods = tables.of("demand")[0].columns[1:]
    arrays: Any = {name: column("items", name, 0) for name in ("setup_cost", "holding_cost", *ITEM_RULES)}
    for kind, names in (("demand", items), ("receipts", items), ("capacity", resources)):
        arrays[kind] = np.zeros((len(names), len(periods)))
        for name, *cells in (row.values() for row in rows(kind)):
            if kind == "receipts":
                arrays[kind][names[name], periods.index(cells[0])] += cells[1]
            else:
                arrays[kind][names[name]] = [value or 0 for value in cells]
    for name in ("unit_time", "setup_time"):
        arrays[name] = np.zeros((len(resources), len(items)))
        for row in rows("routing"):
            arrays[name][resources[row["resource"]], items[row["item"]]] = row[name] or 0
    return Problem.build(
        list(items),
        periods,
        list(resources),
        [(items[row["parent"]], items[row["component"]], row["quantity"]) for row in rows("bom")],
        column("items", "description", ""),
        column("items", "unit", ""),
        backlog_cost=column("items", "backlog_cost", np.inf),
        overtime_cost=column("resources", "overtime_cost", 0),
        max_overtime=column("resources", "max_overtime", np.inf),
        initial_setup=[items.get(name, -1) for name in column("resources", "initial_setup", None)],
        **arrays,
    )
