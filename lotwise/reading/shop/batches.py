"""Batch sizes that contradict each other, and setups or batches that no period can hold."""

import numpy as np

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.tables import Tables
from lotwise.reading.checks.cells import texts
from lotwise.text.formatting import number
from solver.model.batches import lot_hours, smallest_lots
from solver.model.instance import instance_of
from solver.model.problem import Instance, Problem
from solver.rules.shop.changeovers import shortest_setups

_MOST_TOLD = 8


def check_batches(problem: Problem, tables: Tables, findings: Findings) -> None:
    rows = instance_of(problem)
    least = smallest_lots(rows)
    limits = np.vstack([rows.max_lot, rows.batch_size, rows.max_batch[:, None] * rows.uses])
    most = limits.min(0, initial=np.inf, where=limits > 0)
    for way in np.flatnonzero(least > most * (1 + 1e-9))[:50].tolist():
        message = f"The largest batch of {quoted(rows.items[way])}, {number(most[way])}, is below its smallest lot"
        remedy = "Raise the one, or lower the minimum lot, the multiple or the resource's smallest batch."
        findings.error(
            _place(rows, way, most[way], tables), f"{message}, {number(least[way])}. {remedy}", stands_alone=True
        )
    if unsized := [rows.items[way] for way in np.flatnonzero(rows.batch_time.any(0) & np.isinf(most))]:
        message = f"With no batch size, any lot takes just one batch time: {some(unsized)}."
        findings.warn("", f"{message} Enter batch_size in Routing, or max_batch in Resources.")
    _warn_of_long_runs(rows, problem, findings)


def _warn_of_long_runs(rows: Instance, problem: Problem, findings: Findings) -> None:
    longest, setups = (problem.capacity + problem.max_overtime).max(1), shortest_setups(rows)
    least = np.maximum(np.maximum(smallest_lots(rows), rows.min_after_setup), 1e-9)
    found = []
    for resource in np.flatnonzero(np.isfinite(longest) & (longest > 0)).tolist():
        ways = np.flatnonzero(rows.uses[resource])
        hours = lot_hours(rows, resource, ways, least[ways]) + setups[resource, ways]
        found += [
            (way, resource, each) for way, each in zip(ways, hours, strict=True) if each > longest[resource] + 1e-6
        ]
    for way, resource, hours in found[:_MOST_TOLD]:
        run = hours - setups[resource, way]
        what = "A setup" if run < 1e-6 else "The smallest batch" + ", with its setup," * bool(setups[resource, way])
        fact = f"{what} of {rows.items[way]} takes {number(hours)} hours of {rows.resources[resource]}"
        is_split = max(run, setups[resource, way]) <= longest[resource]
        result = "it is made only on a carried setup, under CLSPL" if is_split else "none is made there"
        cure = f"Plan in longer periods with {control('bucket', 'week|month')}, or allow more hours or overtime."
        findings.warn("", f"{fact}, but no period has more than {number(longest[resource])}, so {result}. {cure}")


def _place(rows: Instance, way: int, size: float, tables: Tables) -> str:
    """The cell that gives the way this largest batch."""
    owners = {
        "item": [rows.items[rows.product[way]]],
        "resource": [rows.resources[at] for at in rows.resources_of[way]],
    }
    for kind, owner, column in (
        ("alternatives", "item", "max_lot"), ("items", "item", "max_lot"), ("routing", "item", "batch_size"),
        ("resources", "resource", "max_batch"),
    ):  # fmt: skip
        for table in tables.of(kind):
            for row, (name, cell) in enumerate(zip(texts(table, owner), table.column(column), strict=True)):
                if name in owners[owner] and cell == size:
                    return table.where(row, column)
    return ""
