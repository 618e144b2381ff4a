"""A list of suppliers as ways of buying."""

import math
from collections import Counter
from dataclasses import replace

from lotwise.data.findings import some
from lotwise.data.tables import Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.cells import Register, names, numbers, texts
from lotwise.text.formatting import number


def offers_in(table: Table, items: Register) -> Table:
    """The rows of planned items, the preferred first, with the supplier as their alternative.

    A supplier's several rows for an item are price breaks, and are named after their minimum.
    """
    findings = items.findings
    listed, suppliers = (names(table, column, findings) for column in ("item", "supplier"))
    if others := [name for name in dict.fromkeys(listed) if name and name not in items.index]:
        findings.warn(table.place, f"Suppliers of items that are not planned are left out: {some(others)}.")
    least, ranks = (numbers(table, column, findings).tolist() for column in ("min_lot", "priority"))
    is_preferred, counts = (
        [is_word(text, "yes") for text in texts(table, "preferred")],
        Counter(zip(listed, suppliers, strict=True)),
    )
    kept = [at for at, item in enumerate(listed) if item in items.index and suppliers[at]]
    kept.sort(key=lambda at: (not is_preferred[at], math.inf if math.isnan(ranks[at]) else ranks[at]))
    table, column = table.only(kept), table.columns.index("supplier")
    for row, at in enumerate(kept):
        if counts[listed[at], suppliers[at]] > 1 and least[at] > 1:
            name = f"{suppliers[at]} (from {number(least[at])})"
            table.rows[row] = [*table.rows[row][:column], name, *table.rows[row][column + 1 :]]
    renamed = {"supplier": "alternative", "priority": "rank"}  # which orders only the suppliers
    return replace(table, columns=[renamed.get(name, name) for name in table.columns])
