"""The rows of Routing, checked and numbered."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotwise.data.findings import in_all
from lotwise.data.tables import Table
from lotwise.reading.checks.cells import Register, numbers, texts
from solver.model.problem import arrays_over

TIMES = arrays_over("resources", "items")
Way = tuple[int, str]  # an item and its alternative


class Operation(NamedTuple):
    way: Way
    resource: int
    times: list[float]  # as in TIMES


def operations_in(table: Table, items: Register, resources: Register, phantoms: set[str]) -> Iterator[Operation]:
    times = {name: numbers(table, name, items.findings) for name in TIMES}
    for row in np.flatnonzero(np.isnan(times["unit_time"]) & np.isnan(times["setup_time"])).tolist():
        message = "This row has no time. Enter the hours for one unit, or delete the row."
        items.findings.error(table.where(row, "unit_time"), message, stands_alone=True)
    if (blank := np.flatnonzero(np.isnan(times["unit_time"]) & (times["setup_time"] >= 0))).size:
        message = f"With no unit time, only the setup takes time{in_all(len(blank), 'row')}."
        items.findings.warn(table.where(int(blank[0]), "unit_time"), message)
    ways = zip(items.look_up(table, "item", allowed=phantoms).tolist(), texts(table, "alternative"), strict=True)
    figures = np.nan_to_num(np.column_stack(list(times.values()))).tolist()
    found = map(Operation, ways, resources.look_up(table, "resource").tolist(), figures)
    return (each for each in found if each.way[0] >= 0 and each.resource >= 0)
