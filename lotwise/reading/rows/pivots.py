"""The group rows of a pivot table, each of which is the sum of the rows below it and looks just like them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lotwise.data.findings import Findings, quoted, some
from lotwise.data.vocabulary import is_word
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.figures import figure
from lotwise.reading.values.names import is_total
from solver.model.problem import Floats

_DEEPEST = 3


def drop_pivot_groups(body: Body, is_part: Callable[[str], bool], findings: Findings) -> None:
    """Keeps the level that holds the items: the one with known names, or else the lowest."""
    names = body.texts(body.layout.name_field)
    size = len(names) - bool(names and is_total(names[-1]))
    if not body.periods or size < 3 or body.layout.sheet.exported:
        return
    for decimal in ("point", "comma"):
        figures = np.array([[figure(row[at], decimal) for at in body.periods] for row in body.rows])
        if depths := next(filter(None, (_depths(figures[:size], depth) for depth in range(_DEEPEST, 0, -1))), None):
            break
    else:
        return
    levels = [[at for at, depth in enumerate(depths) if depth == level] for level in range(max(depths) + 1)]
    known = [sum(is_part(names[at]) for at in rows) / len(rows) for rows in levels]
    top, kept = levels[-1], int(np.argmax(known))
    is_sure = is_word(body.heading(body.layout.name_field), "pivots") or (known[0] > 0.5 and not known[-1])
    is_sure |= size < len(names) and np.allclose(figures[top].sum(0), figures[-1])
    is_likely = len(levels[0]) > len(top) and figures.any(0).sum() > 1 and sum(share > 0 for share in known) < 2
    if is_sure or (is_likely and len(top) > 1 and len(np.unique(figures[levels[0]], axis=0)) > 2):
        reason = "summing up a group" if not kept else "of another level of the pivot table"
        others = [at for at, depth in enumerate(depths) if depth != kept]
        findings.assume(body.place, f"These rows repeat the figures of others: {some([names[at] for at in others])}.")
        body.drop(others, reason)
    elif is_likely:
        message = f"{some([quoted(names[at]) for at in top])}: the sum of the rows below, and planned as an item too."
        findings.warn(body.place, f"{message} If that is a group, delete its row.")


def _depths(figures: Floats, depth: int) -> list[int] | None:
    """How many levels lie below each row, if all rows fall into groups that are so deep."""
    depths: list[int] = []

    def read_group(level: int) -> bool:
        head, total = len(depths), np.zeros(figures.shape[1])
        depths.append(level)
        while level and (len(depths) == head + 1 or not np.allclose(total, figures[head])):
            member = len(depths)
            if member == len(figures) or (total > figures[head] + 1e-6).any() or not read_group(level - 1):
                return False
            total += figures[member]
        while level == 1 and len(depths) < len(figures) and not figures[len(depths)].any():
            depths.append(0)
        return True

    while len(depths) < len(figures):
        if not read_group(depth):
            return None
    return depths if depths.count(0) > depths.count(1) else None
