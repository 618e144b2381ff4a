"""Writes into the tables what only a released plan knows: how orders are made, and what each line ran last."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np

from lotwise.data.tables import Cell, Table, Tables
from lotwise.reading.checks.cells import texts
from lotwise.reading.editing import editable
from lotwise.reading.shop.under_way import ran_last
from lotwise.reading.values.names import protected
from lotwise.week.news import bare_problem
from solver.model.problem import Problem

Ways = Mapping[tuple[str, str], str]  # by item and order number


def is_shop(problem: Problem) -> bool:
    return bool(len(problem.ways) or len(problem.changeovers))


def settled(tables: Tables) -> Tables:
    """With the initial setups and the orders' ways that reading took from the current plan."""
    problem = bare_problem(tables)
    pairs = zip(problem.resources, problem.initial_setup, strict=True)
    setups = {name: problem.items[item] for name, item in pairs if item >= 0}
    return with_order_ways(with_initial_setups(tables, setups, problem), ways_ordered(problem))


def ways_ordered(problem: Problem) -> Ways:
    """Orders with the same item and number count only if they agree."""
    found: dict[tuple[str, str], set[str]] = {}
    for (item, order), way in zip(problem.production_orders[["item", "order"]].tolist(), _ways(problem), strict=True):
        found.setdefault((problem.items[item], order), set()).add(way)
    return {order: ways.pop() for order, ways in found.items() if len(ways) == 1}


def with_order_ways(tables: Tables, ways: Ways) -> Tables:
    """For the production orders that name no alternative or resource."""
    for table in (table for table in tables.of("production_orders") if not table.wide):
        orders = zip(texts(table, "item"), texts(table, "order"), strict=True)
        said = zip(table.column("alternative"), table.column("resource"), strict=True)
        cells = [own or (None if on else ways.get(order)) for order, (own, on) in zip(orders, said, strict=True)]
        tables = tables.with_table(table, _with_column(table, "alternative", cells))
    return tables


def setups_after(problem: Problem, periods: int) -> dict[str, str]:
    """By resource, the last item of the production orders and the current plan in so many first periods."""
    orders, lots = problem.production_orders[["start", "item"]].tolist(), problem.current_ways.tolist()
    ran = [(start, item, way) for (start, item), way in zip(orders, _ways(problem), strict=True)]
    ran += [(period, item, way) for item, period, _, way in lots]
    in_turn = [lot[1:] for lot in sorted(ran, key=lambda lot: lot[0]) if lot[0] < periods]
    return {problem.resources[at]: problem.items[item] for at, item in ran_last(problem, in_turn).items()}


def with_initial_setups(tables: Tables, setups: Mapping[str, str], problem: Problem) -> Tables:
    listing = [(table, table) for table in tables.of("resources") if table.has("initial_setup")]
    for old, table in (listing or editable(tables, "resources", problem)[:1]) if setups else ():
        rows = zip(texts(table, "resource"), table.column("initial_setup"), strict=True)
        tables = tables.with_table(
            old, _with_column(table, "initial_setup", [setups.get(name, own) for name, own in rows])
        )
    return tables


def _ways(problem: Problem) -> list[str]:
    """Of each production order. It is empty where none is named."""
    named, alternatives = (
        set(problem.ordered_ways[["item", "period"]].tolist()),
        np.append(problem.ways["alternative"], ""),
    )
    orders = zip(problem.production_orders[["item", "period"]].tolist(), problem.ways_of_orders(), strict=True)
    return [str(alternatives[place]) if cell in named else "" for cell, place in orders]


def _with_column(table: Table, column: str, cells: Sequence[Cell]) -> Table:
    pairs = enumerate(zip(table.column(column), cells, strict=True))
    if not (new := {row: protected(str(cell)) for row, (old, cell) in pairs if cell and cell != old}):
        return table
    if column not in table.columns:
        rows = [[*row, None] for row in table.rows]
        table = dataclasses.replace(table, columns=[*table.columns, column], rows=rows, added=[*table.added, column])
    at = table.columns.index(column)
    rows = [[*row[:at], new.get(place, row[at]), *row[at + 1 :]] for place, row in enumerate(table.rows)]
    return dataclasses.replace(table, rows=rows)
