"""Which rows of a table are data."""

from __future__ import annotations

from collections.abc import Callable

from lotwise.data.findings import Findings, in_all, quoted, some
from lotwise.data.settings import Settings
from lotwise.data.vocabulary import is_word, kinds_named
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import MATRIX
from lotwise.reading.rows.figures import number_columns, quantity_columns
from lotwise.reading.rows.fill_down import fill_down
from lotwise.reading.rows.lot_ids import note_lot_ids
from lotwise.reading.rows.moves import drop_own_moves
from lotwise.reading.rows.outline import end_item_rows
from lotwise.reading.rows.pivots import drop_pivot_groups
from lotwise.reading.rows.statuses import apply_statuses
from lotwise.reading.rows.substitutes import drop_substitutes
from lotwise.reading.rows.totals import drop_totals
from lotwise.reading.values.names import text_of
from lotwise.reading.values.statuses import nature_of
from lotwise.text.formatting import count


def keep_data_rows(body: Body, is_part: Callable[[str], bool], settings: Settings, findings: Findings) -> None:
    """`is_part` says whether a name is known to be an item, even if it sounds like a total."""
    if body.layout.shape == MATRIX:
        return
    name = body.fields[body.layout.name_field]
    heading = body.headings[name]
    repeats = {at for at, row in enumerate(body.rows) if heading and row[name] == heading and _is_header(body, row)}
    body.drop(repeats, "repeating the headings")
    _drop_notes(body, findings)
    if body.layout.kind == "changeovers":  # an empty cell means any, and nothing adds up
        return
    drop_pivot_groups(body, is_part, findings)
    drop_totals(body, is_part, findings)
    _tell_of_orphans(body, findings)
    if body.layout.kind == "bom":
        body.drop(end_item_rows(body), "naming an end item")
    fill_down(body, findings)
    note_lot_ids(body)
    apply_statuses(body, settings)
    if body.layout.kind == "bom":
        drop_substitutes(body)
    if body.layout.kind == "receipts":
        drop_own_moves(body)
    _drop_headings(body, findings)
    _drop_other_measures(body)
    hidden = body.layout.sheet.grid.hidden
    if shown := [mark for mark in body.row_marks if hidden and mark.isdecimal() and int(mark) in hidden]:
        message = f"Hidden rows are read like the others ({count(len(shown), 'row')}: {some(shown)})."
        findings.warn(body.place, f"{message} If a filter is to leave them out, delete them from the file.")


def _tell_of_orphans(body: Body, findings: Findings) -> None:
    """A line with no header is left out if it lacks what only that could tell."""
    needed = [body.fields[name] for name in body.layout.required if name in body.fields]
    for lender in body.layout.sheet.lenders:
        if rows := [at for at, mark in enumerate(body.row_marks) if mark in lender.orphans]:
            keys = some([*dict.fromkeys(quoted(lender.orphans[body.row_marks[at]]) for at in rows)])
            lacking = [at for at in rows if any(body.rows[at][column] is None for column in needed)]
            outcome = "are left out" if lacking else "count as they stand"
            message = f"Rows with no partner in {lender.join.place} {outcome} ({count(len(rows), 'row')}: {keys})."
            findings.warn(body.place, f"{message} Export both tables with the same selection.")
            body.drop(lacking, f"with no partner in {lender.join.place}", is_data=True)


def _is_header(body: Body, row: list[Raw]) -> bool:
    return all(text_of(row[at]) == body.headings[at] for at in (*body.fields.values(), *body.periods))


def _drop_further_lines(body: Body) -> None:
    """Under headings like Suppliers/Lead Time, an item's second supplier has a row with nothing else in it."""
    own = [at for at, heading in enumerate(body.headings) if "/" not in heading]
    if body.fields[body.layout.name_field] in own and len(own) < len(body.headings):
        further = [at for at, row in enumerate(body.rows) if at and all(row[column] is None for column in own)]
        body.drop(further, "adding to the row above, whose own entry counts", is_data=True)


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
    body.drop(dropped, "of notes")


def _drop_other_measures(body: Body) -> None:
    """Planning grids show demand among stock, production and other key figures."""
    measures = body.texts("measure")
    distinct = list(dict.fromkeys(measures))
    others = [text for text in distinct if "demand" not in kinds_named(text) and not nature_of(text)]
    if len(distinct) > 1 and not is_word(body.heading("measure"), "origins"):
        for other in others:
            rows = [at for at, text in enumerate(body.texts("measure")) if text == other]
            body.drop(rows, f"with {body.heading('measure')} {quoted(other)}, which is not demand", is_data=True)


def _drop_headings(body: Body, findings: Findings) -> None:
    """Rows that name a group or a document but hold no figures."""
    kind, name = body.layout.kind, body.fields[body.layout.name_field]
    figures = quantity_columns(body) or number_columns(body)
    if kind in ("items", "resources", "alternatives", "stores", "suppliers", "holidays"):
        _drop_further_lines(body)
        names_only = {
            at for at, row in enumerate(body.rows) if row[name] is None and all(row[c] is None for c in figures)
        }
        return body.drop(names_only, "with no name or figure")
    if kind == "routing":
        figures = [body.fields["resource"], *(figures if not body.layout.partial else [])]
    elif kind == "capacity" and body.layout.gives_shifts:
        figures = [name, body.fields["period"]]  # a day with no shifts is a day off
    elif kind == "demand" and "forecast" in body.fields:
        figures = [body.fields["quantity"], body.fields["forecast"]]
    elif kind == "bom":
        figures = [name, body.fields["quantity"]]
    empty = {at for at, row in enumerate(body.rows) if row[figures[0]] is None and all(row[c] is None for c in figures)}
    if "period" in body.fields and (
        dated := sorted(at for at in empty if body.rows[at][body.fields["period"]] and body.rows[at][name])
    ):
        findings.warn(
            body.where(dated[0], figures[0]), f"Rows with no quantity are left out{in_all(len(dated), 'row')}."
        )
    return body.drop(empty, "with no figure")
