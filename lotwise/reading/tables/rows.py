"""Which rows of a table are data, and what their blank cells inherit from the rows above."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable

from lotwise.data.declarations import DECLARED
from lotwise.data.findings import Findings, quoted, some
from lotwise.data.vocabulary import FIELDS, is_word, key, kinds_named, words
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.values.names import is_total, text_of, total_of
from lotwise.reading.values.numbers import parse_number

_OF_THE_DOCUMENT = ("parent", "period", "year", "base_quantity", "status", "version", "bom_type")


def number_columns(body: Body) -> list[int]:
    declared = DECLARED[body.layout.kind]
    return body.periods + [at for name, at in body.fields.items() if not declared[name].is_text]


def keep_data_rows(body: Body, is_part: Callable[[str], bool], findings: Findings) -> None:
    """`is_part` says whether a name is known to be an item, even if it sounds like a total."""
    name = body.fields[body.layout.name_field]
    heading = body.headings[name]
    repeats = {at for at, row in enumerate(body.rows) if heading and row[name] == heading and _is_header(body, row)}
    body.drop(repeats)
    _drop_notes(body, findings)
    _drop_totals(body, is_part, findings)
    _fill_down(body, findings)
    _drop_closed(body, findings)
    _drop_headings(body, findings)
    _drop_other_measures(body, findings)


def _is_header(body: Body, row: list[Raw]) -> bool:
    return all(text_of(row[at]) == body.headings[at] for at in (*body.fields.values(), *body.periods))


def _drop_notes(body: Body, findings: Findings) -> None:
    """Rows with nothing in the columns that matter, and lone cells below the table."""
    used = [*body.fields.values(), *body.periods]
    name = body.fields[body.layout.name_field]
    dropped = {at for at, row in enumerate(body.rows) if row[name] is None and all(row[each] is None for each in used)}
    lone = 0
    while lone < len(body.rows) and body.rows[-1 - lone].count(None) >= len(body.headings) - 1:
        lone += 1
    marks = body.row_marks
    if len(used) > 1 and marks and marks[0].isdecimal():
        lines = [int(mark) for mark in (body.header_mark, *marks)[-lone - 1 :]]
        gaps = (at for at in range(lone) if lines[at + 1] > lines[at] + (1 if lone < len(marks) else 5))
        first = len(marks) - lone + next(gaps, lone)
        for at in set(range(first, len(marks))) - dropped:
            column = next(column for column in used if body.rows[at][column] is not None)
            cell = quoted(text_of(body.rows[at][column]))
            findings.warn(body.where(at, column), f"{cell} stands alone below the table and is left out.")
            dropped.add(at)
    body.drop(dropped)


def _figure(cell: Raw, decimal: str) -> float:
    if isinstance(cell, str):
        number = parse_number(cell)
        return number.value(decimal) if number else 0.0
    return cell if isinstance(cell, float) else 0.0


def _adds_up(body: Body, row: int, totals: set[int]) -> bool:
    """Whether a row's figures are the sums of the rows above: all of them, or the last few."""
    columns = [at for at in number_columns(body) if body.rows[row][at] is not None][:12]
    for decimal in ("point", "comma"):
        wanted = [_figure(body.rows[row][at], decimal) for at in columns]
        sums = [0.0] * len(columns)
        for above in (at for at in range(row - 1, -1, -1) if at not in totals and any(wanted)):
            sums = [total + _figure(body.rows[above][at], decimal) for total, at in zip(sums, columns, strict=True)]
            if all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in zip(sums, wanted, strict=True)):
                return True
            if sums[0] > wanted[0] * 1.001 + 1e-9:
                break
    return False


def _drop_totals(body: Body, is_part: Callable[[str], bool], findings: Findings) -> None:
    name, period = body.fields[body.layout.name_field], body.fields.get("period")
    last, totals = len(body.rows) - 1, set[int]()
    names = body.texts(body.layout.name_field)
    sounds_so = {text for text in set(names) if (is_total(text) or total_of(text)) and not is_part(text)}
    seen = {words(text) for text in set(names)} if sounds_so else set()
    lists_sums = body.layout.kind not in ("items", "resources", "bom", "routing")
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
            is_sum = period is not None and isinstance(row[period], str) and is_total(text_of(row[period]))
        if is_sum:
            totals.add(at)
    body.drop(totals)


def _fill_down(body: Body, findings: Findings) -> None:
    """Exports write what belongs to a whole order or BOM on its first row only."""
    rows, fields, kind = body.rows, body.fields, body.layout.kind
    if (body.periods and "measure" not in fields) or not rows or kind in ("items", "resources", "stock"):
        return
    owner = "parent" if kind == "bom" else body.layout.name_field
    first = next(column for column, cell in enumerate(rows[0]) if cell is not None)
    anchor = fields[owner] if kind in ("bom", "routing") and owner in fields else first
    following = [at for at, row in enumerate(rows) if row[anchor] is None and at]
    if not following or (kind == "bom" and owner not in fields):
        return
    is_habit = len(following) >= 2 and 4 * len(following) >= len(rows)
    inherited = [fields[name] for name in (*_OF_THE_DOCUMENT, owner) if name in fields]
    if kind == "routing" and body.layout.partial:
        return
    if kind not in ("bom", "routing"):
        inherited = [column for column in inherited if all(rows[at][column] is None for at in following)]
        if anchor in (fields[owner], fields.get("period")) and not is_habit:
            return
        inherited = [column for column in inherited if column != fields[owner] or column == anchor]
    if anchor in inherited and any(rows[at][anchor] == rows[at - 1][anchor] is not None for at in range(1, len(rows))):
        message = f"This cell is empty, so the {quoted(body.headings[anchor])} above it is used"
        findings.warn(body.where(following[0], anchor), f"{message} ({len(following):,} such cells).")
    for at in following:
        for column in inherited:
            if rows[at][column] is None:
                rows[at][column] = rows[at - 1][column]


def _drop_closed(body: Body, findings: Findings) -> None:
    """Cancelled orders, inactive BOMs, and lines that are text or services."""
    statuses = FIELDS[body.layout.kind].get("status", {})
    is_flag = bool(re.search("activ|aktiv|default", key(body.heading("status"))))
    checks = [(body.fields["status"], "no" if is_flag else "closed")] if "status" in body.fields else []
    checks += [(at, "no") for at, text in enumerate(body.headings) if key(text) == "isactive" and key(text) in statuses]
    if "type" in body.fields and body.layout.kind != "items":
        checks.append((body.fields["type"], "not_goods"))
    for column, group in checks:
        values = [text_of(row[column]) for row in body.rows]
        closed = {text: count for text, count in Counter(values).items() if is_word(text, group)}
        if closed:
            counts = some([f"{count:,} with {quoted(text)}" for text, count in closed.items()])
            findings.warn(body.place, f"Rows are left out by their {quoted(body.headings[column])}: {counts}.")
            body.drop({at for at, text in enumerate(values) if text in closed})


def _drop_other_measures(body: Body, findings: Findings) -> None:
    """Planning grids show demand among stock, production and other key figures."""
    measures = body.texts("measure")
    others = [text for text in dict.fromkeys(measures) if "demand" not in kinds_named(text)]
    if len(set(measures)) > 1 and others:
        findings.warn(
            body.place, f"These key figures are not demand and are left out: {some(list(map(quoted, others)))}."
        )
        body.drop({at for at, text in enumerate(measures) if text in others})


def _drop_headings(body: Body, findings: Findings) -> None:
    """Rows that name a group or a document but hold no figures."""
    kind, name = body.layout.kind, body.fields[body.layout.name_field]
    figures = number_columns(body)
    if kind in ("items", "resources"):
        names_only = {
            at for at, row in enumerate(body.rows) if row[name] is None and all(row[c] is None for c in figures)
        }
        return body.drop(names_only)
    if kind == "routing":
        figures = [body.fields["resource"], *(figures if not body.layout.partial else [])]
    elif kind == "bom":
        figures = [name, body.fields["quantity"]]
    empty = {at for at, row in enumerate(body.rows) if row[figures[0]] is None and all(row[c] is None for c in figures)}
    if "period" in body.fields and (
        dated := sorted(at for at in empty if body.rows[at][body.fields["period"]] and body.rows[at][name])
    ):
        findings.warn(body.where(dated[0], figures[0]), f"Rows with no quantity are left out ({len(dated):,} in all).")
    return body.drop(empty)
