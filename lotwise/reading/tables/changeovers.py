"""Changeovers as a list or as a matrix, in hours."""

from lotwise.data.findings import Findings, quoted
from lotwise.data.tables import Cell, Table
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.captions import figure_in, hours_in, sides_in
from lotwise.reading.layouts.matrices import is_blank
from lotwise.reading.rows.cells import NumberReader, read_names
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.tables.columns import Listing
from lotwise.reading.values.names import text_of


def read_changeovers(listing: Listing) -> None:
    body = listing.body
    for column in (body.fields[name] for name in ("time", "cost") if listing.has(name)):
        _empty_blanks(body, column)
    listing.read_declared(but=("time",))
    if listing.has("time"):
        listing.columns["time"] = listing.hours("time", hours_in(body.layout.sheet.names) or 1.0)
    listing.keep("plant")


def matrix_table(body: Body, conventions: Conventions, findings: Findings) -> Table:
    captions, corner = body.layout.sheet.names, body.heading("from")
    figure, side = figure_in(captions), "to" if sides_in(corner)[:1] == ["to"] else "from"
    unit = hours_in(captions) if figure == "time" else 1.0
    if unit is None:
        remedy = "If it holds minutes or costs, put (min) or Cost into its title or its corner."
        findings.assume(body.place, f"The matrix is read as hours. {remedy}")
    elif unit != 1:
        findings.assume("", "Changeover times are converted to hours, by the unit in their title.")
    if side == "to":
        findings.warn(body.place, f"By {quoted(corner)}, to is down the side and from across. If not, write From/To.")
    for column in body.periods:
        _empty_blanks(body, column)
        if not body.headings[column]:
            findings.error(body.where(None, column), "This column has no name. Enter its item or family, or delete it.")
    named = [column for column in body.periods if body.headings[column]]
    figures = [NumberReader(body, column, figure, conventions).read(unit or 1.0) for column in named]
    tags: dict[str, list[Cell]] = {"resource": read_names(body, "resource", findings)}
    return Table(
        "changeovers",
        [side, *(body.headings[column] for column in named)],
        [list(row) for row in zip(read_names(body, "from", findings), *figures, strict=True)],
        wide=True,
        place=body.place,
        row_marks=body.row_marks,
        column_marks=[body.column_marks[column] for column in (body.fields["from"], *named)],
        header_mark=body.header_mark,
        tags=tags if any(tags["resource"]) else {},
        holds=figure,
        captions=captions,
    )


def _empty_blanks(body: Body, column: int) -> None:
    """A dash may mean none or never, so it is not taken for 0."""
    blanks = {cell for cell in body.distinct(column) if isinstance(cell, str) and is_blank(text_of(cell))}
    for row in (row for row in body.rows if row[column] in blanks):
        row[column] = None
