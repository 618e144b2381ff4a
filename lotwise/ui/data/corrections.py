"""A sheet of an upload as it stands in the file, to type over. It opens at the first faulty cell."""

from bisect import bisect_left
from typing import NamedTuple

import pandas as pd
import streamlit as st
from openpyxl.utils.cell import coordinate_from_string, get_column_letter

from lotwise.data.findings import SHOWN, without_flags
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.values.names import text_of
from lotwise.text.formatting import escape_markdown
from lotwise.ui.data.intake import Intake

_AROUND, _MARK = 3, " ●"


class _Spot(NamedTuple):
    sheet: Sheet
    cell: str = ""
    fault: str = ""


def show_corrections(intake: Intake) -> None:
    found, spots = intake.found, _spots(intake)
    if not spots:
        st.caption("No sheet could be opened.")
        return
    place = st.selectbox("Go to", spots, key=f"{intake.scope}_go_to_{hash(tuple(spots))}", width=560)
    sheet, cell, fault = spots[place]
    grid = found.reading.grid(sheet.file, found.files[sheet.file], sheet.name, found.settings.encoding)
    letter, line = coordinate_from_string(cell) if cell else ("", 0)
    rows = list(range(len(grid.rows)))
    if cell:
        at, headings = bisect_left(grid.lines, line), sheet.grid.lines[sheet.header.top : sheet.header.body]
        rows = [row for row in rows if abs(row - at) <= _AROUND or grid.lines[row] in headings]
        st.markdown(escape_markdown(f"Cell {cell}: {without_flags(fault)}"))
    letters = [get_column_letter(column + 1) for column in range(max(map(len, grid.rows), default=0))]
    texts = [[text_of(raw) for raw in grid.rows[row]] + [""] * (len(letters) - len(grid.rows[row])) for row in rows]
    marks = [f"{grid.lines[row]}{_MARK * (grid.lines[row] == line)}" for row in rows]
    key = f"{intake.scope}_cells_{place}_{intake.upload.revision}"

    def apply() -> None:
        edits = st.session_state[key]["edited_rows"]
        typed = {
            f"{column}{grid.lines[rows[int(row)]]}": text or "" for row in edits for column, text in edits[row].items()
        }
        intake.say(lambda said: said.with_cells(sheet.file, sheet.name, typed))

    st.data_editor(
        pd.DataFrame(texts, pd.Index(marks, name="Row"), letters, "string"),
        column_config={letter: letter + _MARK} if letter in letters else None,
        disabled=["Row"],
        key=key,
        on_change=apply,
    )
    st.caption("Type over a cell or a heading. Your file stays as it is, and the corrections stay with the data set.")


def _spots(intake: Intake) -> dict[str, _Spot]:
    """The faulty cells, and then the sheets."""
    sheets = {each.sheet.place: each.sheet for each in intake.found.verdicts if not each.sheet.unread}
    faults = ((error, *error.place.rpartition(", cell ")[::2]) for error in intake.found.errors[:SHOWN])
    cells = {error.place: _Spot(sheets[place], cell, error.message) for error, place, cell in faults if place in sheets}
    return cells | {place: _Spot(sheet) for place, sheet in sheets.items() if not sheet.part}
