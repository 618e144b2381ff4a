"""The grid in which every input table is edited."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from lotwise.data.declarations import FURTHER, KINDS, TITLES
from lotwise.data.tables import Table, Tables, address
from lotwise.reading.editing import (
    editable,
    edited,
    in_template_order,
    shown_cell,
    with_name,
    with_period,
    without_period,
)
from lotwise.reading.layouts.captions import is_plain
from lotwise.reading.values.names import plain, text_of
from lotwise.text import formatting
from lotwise.text.formatting import escape_markdown, number
from lotwise.ui.common.widgets import kept
from solver.model.problem import Problem

_EMPTY_ADVICE = {
    "bom": "Click the last row to add a line, or paste from Excel.",
    "resources": "Add a row per machine or line with its capacity and overtime cost, then fill in Routing.",
    "routing": "Add a row per item and resource. Enter the resources first.",
    "capacity": "Only needed where capacity differs by period. Enter the resources first.",
    "production_orders": "Click the last row to add an order, or paste from Excel.",
    "receipts": "Click the last row to add an order, or paste from Excel.",
    "alternatives": "Name the ways in the column Alternative of Routing first.",
    "changeovers": "Click the last row to add one, or upload a matrix. Families are entered in Items.",
    "stores": "Click the last row to add one.",
}
_SHOP_HELP = (
    "Shows the tables and columns for holidays, batches, suppliers, dated stock and recipes, changeovers, alternative "
    "lines, setup crews, shelf life, stores and fill rates, also where your data has none yet."
)
_FIGURES = {"time": "shown in hours", "cost": "costs"}
_serials = count()


@dataclass
class _Grid:
    """The grid keeps the rows that it began with, so that it stays in place while its edits are saved one by one."""

    view: tuple[object, ...]
    key: str
    began: Table
    rows: list[int]  # those of `began` that it shows
    frame: pd.DataFrame
    latest: Table | None  # as last saved; None while the table is not in the data set


def edit_tables(tables: Tables, problem: Problem, scope: str, save: Callable[[Tables], None]) -> None:
    """`save` gets the tables after each edit, before the page is drawn again."""
    with_shop = st.session_state.get(f"{scope}_shop", False)
    kinds = [name for name in KINDS if _is_offered(name, tables, with_shop)]
    if st.session_state.get(f"{scope}_table", "demand") not in kinds:
        del st.session_state[f"{scope}_table"]
    with st.container(horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"):
        kind = st.pills(
            "Table", kinds, default="demand", required=True, format_func=TITLES.__getitem__,
            label_visibility="collapsed", **kept(f"{scope}_table"),
        )  # fmt: skip
        search = st.text_input(
            "Find rows", placeholder="Find a name, or cell C212", icon=":material/search:",
            label_visibility="collapsed", width=240, **kept(f"{scope}_find_{kind}"),
        )  # fmt: skip
    pairs = editable(tables, kind, problem, with_shop)
    with st.container():
        places = [_label(table) for _, table in pairs]
        part = st.selectbox("From", range(len(pairs)), format_func=places.__getitem__) if len(pairs) > 1 else 0
        advice = "" if pairs[part][1].rows else _EMPTY_ADVICE.get(kind, "")
        st.caption(escape_markdown(f"{_about(pairs[part][1])} {advice}"))
    stored, table = pairs[part]
    grid = _grid(scope, (kind, part, search, with_shop), stored, table, search)
    st.data_editor(
        grid.frame,
        key=grid.key,
        column_config=_columns(grid),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=min(460, 35 * max(len(grid.rows), 4) + 75),
        on_change=_apply,
        args=(grid, tables, stored, save),
    )
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        shown = f"{number(len(grid.rows))} of " if search else ""
        st.caption(f"{shown}{formatting.count(len(table.rows), 'row')}. Type over a cell, or paste from Excel.")
        st.space("stretch")
        if table.wide and stored and kind == "changeovers":
            about = "It gets a row and a column."
            _offer("item or family", about, scope, lambda name: save(tables.with_table(stored, with_name(table, name))))
        elif table.wide and stored:
            about = "Spell it like the others. It gets the last period's capacity."
            _offer("period", about, scope, lambda label: save(with_period(tables, label)))
            _offer_removal(table.columns[1:], scope, lambda label: save(without_period(tables, label)))
        st.toggle("Add shop rules", key=f"{scope}_shop", help=_SHOP_HELP)


def _is_offered(kind: str, tables: Tables, with_shop: bool) -> bool:
    if kind in FURTHER:
        return with_shop or any(table.rows for table in tables.of(kind))
    return not KINDS[kind].rare or bool(tables.of(kind))


def _label(table: Table) -> str:
    """A sheet may hold many matrices."""
    titles = [*table.column("resource")[:1], *table.captions] if table.kind == "changeovers" and table.wide else []
    told = next((str(title) for title in titles if title and not is_plain(str(title))), "")
    return " · ".join(filter(None, (table.place or "Typed in", told, _FIGURES[table.holds] if titles else "")))


def _about(table: Table) -> str:
    if table.kind != "changeovers" or not table.wide:
        return KINDS[table.kind].help
    figure = "hours" if table.holds == "time" else "cost"
    side, across = ("from", "to") if table.columns[0] == "from" else ("to", "from")
    return f"The {figure} of a changeover {side} the item or family at the side, {across} the one at the top."


def _grid(scope: str, view: tuple[object, ...], stored: Table | None, table: Table, search: str) -> _Grid:
    grid: _Grid | None = st.session_state.get(f"{scope}_grid")
    if grid and grid.view == view and grid.latest == stored and grid.key in st.session_state:
        return grid
    wanted = search.strip().casefold()
    rows = [at for at in range(len(table.rows)) if not wanted or _matches(table, at, wanted)]
    # All text, since a grid would read a pasted 2,5 as 25. By position, because a period may be named like anything.
    columns = {str(at): [shown_cell(table.rows[row][at]) for row in rows] for at in in_template_order(table)}
    frame = pd.DataFrame(columns, dtype="string")
    grid = st.session_state[f"{scope}_grid"] = _Grid(view, f"grid_{next(_serials)}", table, rows, frame, stored)
    return grid


def _matches(table: Table, row: int, wanted: str) -> bool:
    """By a text in it, or by the address that one of its cells has in the file."""
    if any(isinstance(cell, str) and wanted in cell.casefold() for cell in table.rows[row]):
        return True
    mark = "".join(table.row_marks[row : row + 1])
    return (
        bool(mark)
        and mark.casefold() in wanted
        and any(wanted == address(mark, at).casefold() for at in table.column_marks)
    )


def _columns(grid: _Grid) -> dict[str, Any]:
    table, config = grid.began, dict[str, Any]()
    for at in map(int, grid.frame.columns):
        is_period = table.wide and at > 0
        config[str(at)] = st.column_config.TextColumn(
            plain(table.columns[at]) if is_period else table.declared(at).title,
            help=None if is_period else table.declared(at).about or None,
            pinned=not config,
            alignment="left" if table.holds_text(at) else "right",
        )
    return config


def _apply(grid: _Grid, tables: Tables, stored: Table | None, save: Callable[[Tables], None]) -> None:
    def by_position(typed: dict[str, Any]) -> dict[int, Any]:
        return {int(column): value for column, value in typed.items() if column.isdecimal()}

    edits = st.session_state[grid.key]
    changed = {grid.rows[int(row)]: by_position(typed) for row, typed in edits["edited_rows"].items()}
    deleted = [grid.rows[row] for row in edits["deleted_rows"]]
    grid.latest = edited(grid.began, changed, [by_position(typed) for typed in edits["added_rows"]], deleted)
    save(tables.with_table(stored, grid.latest))


def _offer(what: str, about: str, scope: str, extend: Callable[[str], None]) -> None:
    key, title = f"{scope}_new_{what}", f"Add {'a' if what == 'period' else 'an'} {what}"

    def add() -> None:
        if label := text_of(st.session_state[key]):
            extend(label)

    with st.popover(title, icon=":material/add:", type="tertiary"), st.form(f"{key}_form", True, border=False):
        st.text_input(f"Name of the new {what}", key=key, help=about)
        st.form_submit_button("Add", on_click=add)


def _offer_removal(periods: list[str], scope: str, remove: Callable[[str], None]) -> None:
    key = f"{scope}_old_period_{hash(tuple(periods))}"
    with st.popover("Remove a period", icon=":material/remove:", type="tertiary"), st.form(f"{key}_form", border=False):
        st.selectbox(
            "Period", periods, len(periods) - 1, plain, key, "Its column goes from every table, with its figures."
        )
        st.form_submit_button("Remove", on_click=lambda: remove(st.session_state[key]))
