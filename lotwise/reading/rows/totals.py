"""Rows that sum up other rows."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, takewhile

from lotwise.data.findings import Findings, quoted
from lotwise.data.vocabulary import words
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.figures import figure, number_columns, quantity_columns
from lotwise.reading.values.names import is_total, text_of, total_of

_GROUP = re.compile(r".*\S \(([0-9]{1,6})\)\s*")


def drop_totals(body: Body, is_part: Callable[[str], bool], findings: Findings) -> None:
    if quantity_columns(body):
        body.drop(_group_rows(body), "summing up a group")
    name, period = body.fields[body.layout.name_field], body.fields.get("period")
    last, totals = len(body.rows) - 1, set[int]()
    names = body.texts(body.layout.name_field)
    sounds_so = {text for text in set(names) if (is_total(text) or total_of(text)) and not is_part(text)}
    seen = {words(text) for text in set(names)} if sounds_so else set()
    dates = () if period is None else body.distinct(period)
    total_labels = {cell for cell in dates if isinstance(cell, str) and is_total(text_of(cell))}
    lists_sums = body.layout.kind not in ("items", "resources", "bom", "routing", "alternatives")
    for at, (row, text) in enumerate(zip(body.rows, names, strict=True)):
        undated = period is not None and row[period] is None
        if text in sounds_so:
            is_sum = undated or total_of(text) in seen or _adds_up(body, at, totals)
            if not is_sum and is_total(text) and (at == last or body.layout.kind not in ("items", "resources")):
                is_sum = True
                if lists_sums and at:
                    findings.warn(body.where(at, name), f"{quoted(text)} is left out, but is not the sum of its rows.")
        elif not text or undated:
            labels = [text_of(cell) for cell in row if isinstance(cell, str)]
            is_sum = any(is_total(label) or (not text and total_of(label)) for label in labels if label != text)
            unnamed = not text and (undated or (at == last and period is None and "parent" not in body.fields))
            is_sum = is_sum or (unnamed and _adds_up(body, at, totals))
        else:
            is_sum = period is not None and row[period] in total_labels
        if is_sum:
            totals.add(at)
    body.drop(totals, "of totals")
    if lists_sums:
        body.drop(_totals_under_a_name(body, findings), "of totals")


def _adds_up(body: Body, row: int, totals: set[int]) -> bool:
    """Whether a row's figures are the sums of the rows above: all of them, or the last few."""
    columns = _filled(body, row)
    for decimal in ("point", "comma"):
        wanted = [figure(body.rows[row][at], decimal) for at in columns]
        sums = [0.0] * len(columns)
        for above in (at for at in range(row - 1, -1, -1) if at not in totals and any(wanted)):
            sums = [total + figure(body.rows[above][at], decimal) for total, at in zip(sums, columns, strict=True)]
            if all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in zip(sums, wanted, strict=True)):
                return True
            if sums[0] > wanted[0] * 1.001 + 1e-9:
                break
    return False


def _filled(body: Body, row: int) -> list[int]:
    return [at for at in quantity_columns(body) or number_columns(body) if body.rows[row][at] is not None][:12]


def _is_sum_of(body: Body, row: int, others: Sequence[int]) -> bool:
    columns, rows = _filled(body, row), body.rows
    return bool(columns and others) and any(
        all(
            math.isclose(figure(rows[row][at], decimal), sum(figure(rows[each][at], decimal) for each in others))
            for at in columns
        )
        for decimal in ("point", "comma")
    )


def _group_rows(body: Body) -> set[int]:
    """A grouped list puts "Pump (2)" and the sum above a group's two rows, or just leaves the date out."""
    rows, period = body.rows, body.fields.get("period")
    first = min(at for at, heading in enumerate(body.headings) if heading or at in body.fields.values())
    labels: dict[Raw, re.Match[str]] = {
        cell: found for cell in body.distinct(first) if isinstance(cell, str) and (found := _GROUP.fullmatch(cell))
    }
    counted = {at: int(labels[cell][1]) for at, row in enumerate(rows) if (cell := row[first]) in labels}
    undated = {at for at, row in enumerate(rows) if period is not None and row[period] is None}
    heads = counted.keys() | undated
    groups = set()
    for head in heads:
        below = range(head + 1, len(rows))
        if head in counted:
            members = list(islice((at for at in below if at not in heads), counted[head]))
        else:
            members = list(takewhile(lambda at: at not in heads, below))
        is_bare = period is None or head in undated or len(members) > 1
        if is_bare and _is_sum_of(body, head, members) and (head in counted or len(members) > 1 or not head):
            groups.add(head)
    return groups


def _totals_under_a_name(body: Body, findings: Findings) -> set[int]:
    """An item's own total, with "Total" in another column such as the customer's."""
    figures, names = {*number_columns(body), body.fields[body.layout.name_field]}, body.cells(body.layout.name_field)
    counts, totals = Counter(names), set[int]()
    for column in (at for at in range(len(body.headings)) if at not in figures):
        texts = (cell for cell in body.distinct(column) if isinstance(cell, str) and not cell[-1].isdigit())
        labels = {text for text in texts if is_total(text) or total_of(text)}
        marked = [at for at, row in enumerate(body.rows) if row[column] in labels] if labels else []
        for at in (at for at in marked if counts[names[at]] > 1 and len(marked) < len(names)):
            end = next((each for each in range(at, len(names)) if names[each] != names[at]), len(names))
            if _adds_up(body, at, totals) or _is_sum_of(body, at, range(at + 1, end)):
                totals.add(at)
            elif is_total(label := text_of(body.rows[at][column])) and label.isalpha():
                message = f"{quoted(label)} is not the sum of the rows beside it, so it counts as a row of its own."
                findings.warn(body.where(at, column), message)
    return totals
