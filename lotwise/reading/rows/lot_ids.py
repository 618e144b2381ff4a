"""The orders that were loaded from a Lotwise order list, told by the lot's ID in whichever column the ERP keeps it."""

import re

from lotwise.reading.layouts.bodies import Body
from lotwise.reading.values.names import text_of

_LOT_ID = re.compile(r"\bLW[A-Z2-7]{8}\b")  # as lotwise.reports.week.actions makes them


def note_lot_ids(body: Body) -> None:
    if body.layout.kind not in ("receipts", "production_orders"):
        return
    for row, mark in zip(body.rows, body.row_marks, strict=True):
        texts = (cell for at, cell in enumerate(row) if isinstance(cell, str) and at != body.fields["item"])
        if found := _LOT_ID.findall(" ".join(texts)):
            body.lot_ids[mark], body.lot_owners[mark] = found, text_of(row[body.fields["item"]])
