"""Tells Lotwise which table a sheet is and what its columns hold, with the sheet in view."""

import dataclasses

import pandas as pd
import streamlit as st

from lotwise.data.declarations import DECLARED, KINDS, TIMED, TITLES
from lotwise.data.settings import SKIP
from lotwise.reading.layouts.choices import Choice, choice_for, choice_of, name_of, signature_of
from lotwise.reading.layouts.fitting import fit
from lotwise.reading.layouts.headers import SEARCHED_ROWS, find_header
from lotwise.reading.layouts.layouts import ACROSS, DOWN, LIST, MATRIX, Layout
from lotwise.reading.layouts.verdicts import Verdict
from lotwise.reading.values.names import text_of
from lotwise.text.formatting import escape_markdown, listing
from lotwise.ui.data.intake import Intake

_KINDS = TITLES | {SKIP: "Nothing: skip it"}
_SHAPES = {LIST: "In one column, a row per entry", ACROSS: "Across the top", DOWN: "Down the side, names across"}
_MORE_FIELDS = {"bom": ("level", "phantom"), "items": ("lead_time_days", "phantom")}
_NONE = "(none)"
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 40


def show_mapping(intake: Intake) -> None:
    verdicts = [verdict for verdict in intake.found.verdicts if not verdict.sheet.unread]
    if not verdicts:
        st.caption("No sheet could be opened.")
        return
    troubled = {error.place for error in intake.found.errors if error.setting in ("column", "table")}
    first = next((at for at, verdict in enumerate(verdicts) if verdict.sheet.place in troubled), 0)
    places = [verdict.sheet.place for verdict in verdicts]
    sheet_column, kind_column, line_column = st.columns([3, 2, 1])
    key = f"{intake.scope}_sheet_{hash(tuple(places))}"
    st.session_state.setdefault(key, first)
    verdict = verdicts[sheet_column.selectbox("Sheet", range(len(places)), format_func=places.__getitem__, key=key)]
    sheet, layout = verdict.sheet, None if verdict.skipped else verdict.layout
    header = layout.header if layout else sheet.header
    kind, line = layout.kind if layout else SKIP, sheet.grid.lines[header.body - 1]
    shown = choice_of(layout) if layout else Choice(signature_of(sheet), name_of(sheet), SKIP)
    # The keys follow what is shown, so that no box holds on to a choice that has been overtaken.
    scope = f"{intake.scope}_{sheet.place}_{shown}"
    new_kind = kind_column.selectbox("Read as", _KINDS, list(_KINDS).index(kind), _KINDS.__getitem__, f"{scope}_kind")
    lines = sheet.grid.lines[:SEARCHED_ROWS]
    position = lines.index(line) if line in lines else 0
    new_line = line_column.selectbox(
        "Header row", lines, position, key=f"{scope}_line", disabled=not layout or bool(sheet.matrix)
    )
    if new_kind == SKIP:
        chosen = Choice(shown.signature, shown.name, SKIP)
    elif layout and (new_kind, new_line) == (kind, lines[position]):
        chosen = _pick_columns(layout, shown, scope)
    else:
        chosen = choice_of(
            fit(sheet, header if new_line == line else find_header(sheet.grid, new_line), new_kind, True, {})
        )
    saved = choice_for(sheet, intake.found.reading.choices)
    if chosen != shown:
        intake.say(lambda said: said.with_choice(chosen, saved))
        st.rerun()
    _preview(verdict, layout)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Once loaded, your mapping is remembered for files with the same headings.")
        if saved and st.button("Forget this mapping", type="tertiary"):
            intake.say(lambda said: said.with_choice(None, saved))
            st.rerun()


def _pick_columns(layout: Layout, shown: Choice, scope: str) -> Choice:
    if layout.shape == MATRIX:
        return shown
    boxes = st.columns(4)
    if layout.kind in TIMED:
        shape = boxes[0].selectbox(
            "Periods stand", _SHAPES, list(_SHAPES).index(layout.shape), _SHAPES.__getitem__, f"{scope}_shape"
        )
        if shape != layout.shape:
            kept = {
                name: label
                for name, label in shown.columns.items()
                if shape == LIST or name == ("period" if shape == DOWN else layout.name_field)
            }
            return dataclasses.replace(shown, shape=shape, columns=kept)
    usual = [name for name, column in KINDS[layout.kind].columns.items() if not column.rare]
    offered = (*usual, *_MORE_FIELDS.get(layout.kind, ())) if layout.shape == LIST else layout.required
    labels = [_NONE, *(layout.header.label(column) for column in range(len(layout.header.headings)))]
    for at, name in enumerate(dict.fromkeys((*offered, *layout.fields)), layout.kind in TIMED):
        column = DECLARED[layout.kind][name]
        title = column.title + " :red[(needed)]" * (name in layout.missing)
        about = column.about or None if name != "period" else None
        position = layout.fields.get(name, -1) + 1
        label = boxes[at % 4].selectbox(title, labels, position, key=f"{scope}_{name}", help=about)
        if label != labels[position]:
            others = {each: text for each, text in shown.columns.items() if each != name and text != label}
            ignored = [each for each in shown.ignored if each != label] + [labels[position]] * (label == _NONE)
            return dataclasses.replace(
                shown, columns=others | ({} if label == _NONE else {name: label}), ignored=ignored
            )
    return _pick_others(layout, shown, scope)


def _pick_others(layout: Layout, shown: Choice, scope: str) -> Choice:
    """A column that is not mapped is said to be one of those that few plants or only exports have, or of no concern."""
    taken = {*layout.fields.values(), *layout.spread, *layout.lent}
    spare = [layout.header.label(at) for at, text in enumerate(layout.header.headings) if text and at not in taken]
    if not spare:
        return shown
    kind = KINDS[layout.kind]
    seldom = {name: column for name, column in kind.columns.items() if column.rare} | kind.aids
    aids = {name: column.title for name, column in seldom.items() if name not in layout.fields}
    meanings = {_NONE: "Nothing in particular", SKIP: "Of no concern: ignore it"} | (
        aids if layout.shape == LIST else {}
    )
    left, right = st.columns(2)
    label = left.selectbox("Another column", spare, key=f"{scope}_other")
    now = SKIP if label in shown.ignored else _NONE
    meaning = right.selectbox("Holds", meanings, list(meanings).index(now), meanings.__getitem__, f"{scope}_{label}_is")
    if meaning == now:
        return shown
    ignored = [each for each in shown.ignored if each != label] + [label] * (meaning == SKIP)
    return dataclasses.replace(
        shown, columns=shown.columns | ({meaning: label} if meaning in aids else {}), ignored=ignored
    )


def _preview(verdict: Verdict, layout: Layout | None) -> None:
    sheet = verdict.sheet
    header = layout.header if layout else sheet.header
    width = min(len(header.headings), _PREVIEW_COLUMNS)
    titles = {name: column.title for name, column in DECLARED[layout.kind].items()} if layout else {}
    roles = {column: titles[name] for name, column in layout.fields.items()} if layout else {}
    if layout:
        role = {ACROSS: "Period", MATRIX: "Set up next" if layout.kind == "changeovers" else "Item"}.get(
            layout.shape, titles[layout.name_field]
        )
        roles |= dict.fromkeys(layout.spread, role)
    body = slice(header.body, header.body + _PREVIEW_ROWS)
    rows = [[text_of(cell) for cell in (row + [None] * width)[:width]] for row in sheet.grid.rows[body]]
    frame = pd.DataFrame(rows, pd.Index(sheet.grid.lines[body], name="Row"), [str(at) for at in range(width)])
    headings = {
        str(at): header.label(at) + (f"  →  {roles[at]}" if at in roles else "  (not read)" if layout else "")
        for at in range(width)
    }
    unread = [str(at) for at in range(width) if at not in roles]
    st.dataframe(frame.style.map(lambda _: "color: #98A4B0", subset=unread), column_config=headings)
    if verdict.skipped:
        st.caption(escape_markdown(f"Skipped: {verdict.skipped}. To use it, pick a table under Read as."))
    elif layout and layout.missing:
        st.caption(f"Pick the column for {listing([titles[name].lower() for name in layout.missing])} above.")
