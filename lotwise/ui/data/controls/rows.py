"""A list of saved things, each with buttons to open, rename, copy and delete it."""

from collections.abc import Callable, Sequence
from types import ModuleType
from typing import NamedTuple

import streamlit as st

from lotwise.runs.service import database
from lotwise.store.database import StoreError
from lotwise.store.names import LONGEST
from lotwise.store.records import DataSet, Run, Scenario
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.tab import this_tab

_ROWS_A_PAGE = 8


class Row(NamedTuple):
    """`loss` says what else goes when the record is deleted; None where it cannot be deleted."""

    record: DataSet | Scenario | Run
    about: str
    is_open: bool
    open: Callable[[], None]
    loss: str | None


def show_rows(noun: str, shelf: ModuleType, rows: Sequence[Row]) -> None:
    """`shelf` is the store's module for this kind of record, with its `rename`, `copy` and `delete`."""
    kind, listing = noun.replace(" ", "_"), st.container(gap="xsmall")
    pages = -(-len(rows) // _ROWS_A_PAGE)
    first = (st.pagination(pages, key=f"{kind}_page_of_{pages}") - 1) * _ROWS_A_PAGE if pages > 1 else 0
    for row in rows[first : first + _ROWS_A_PAGE]:
        key = f"{kind}_{row.record.id}"
        with listing.container(border=True, key=key, horizontal=True, vertical_alignment="center", gap="medium"):
            badge = " :blue-badge[In use]" if row.is_open else ""
            name, about = escape_markdown(row.record.name), escape_markdown(row.about)
            st.markdown(f"**{name}**{badge}  \n:gray[:small[{about}]]", width="stretch")
            if _button("Open", key, "folder_open", disabled=row.is_open):
                row.open()
                st.rerun()
            if _button("Rename", key, "edit"):
                st.dialog(f"Rename {noun}")(_rename)(shelf, row)
            if _button("Copy", key, "content_copy"):
                shelf.copy(database(), row.record)
                st.rerun()
            if _button("Delete", key, "delete", disabled=row.loss is None):
                st.dialog(f"Delete this {noun}?")(_delete)(shelf, row)


def _button(label: str, key: str, icon: str, disabled: bool = False) -> bool:
    return st.button(label, f"{label}_{key}", type="tertiary", icon=f":material/{icon}:", disabled=disabled)


def _rename(shelf: ModuleType, row: Row) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", row.record.name, LONGEST)
        if st.form_submit_button("Save name", type="primary"):
            _finish(lambda: shelf.rename(database(), row.record, name))


def _delete(shelf: ModuleType, row: Row) -> None:
    st.write(f"**{escape_markdown(row.record.name)}** will be deleted{row.loss}. This cannot be undone.")
    with st.container(horizontal=True):
        confirmed = st.button("Delete for good", type="primary")
        if st.button("Keep it"):
            st.rerun()
    if confirmed:
        _finish(lambda: shelf.delete(database(), row.record))


def _finish(action: Callable[[], None]) -> None:
    try:
        action()
    except StoreError as error:
        st.error(escape_markdown(str(error)))
    else:
        this_tab().current(tell=False)
        st.rerun()
