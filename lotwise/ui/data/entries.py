"""What has entered the data with released plans, such as breakdowns and promises."""

import dataclasses
from collections.abc import Callable

import streamlit as st

from lotwise.data.tables import Tables
from lotwise.text.formatting import count, escape_markdown
from lotwise.ui.common.widgets import page_of
from solver.model.problem import Problem

_AT_ONCE = 6


def show_entries(problem: Problem, tables: Tables, save: Callable[[Tables], None]) -> None:
    entries = [entry for entry in reversed(tables.entries) if not entry.is_over(problem)]
    if not entries:
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Every plan counts on {count(len(entries), 'entry', 'entries')}** from released plans")
        for at in page_of(range(len(entries)), _AT_ONCE, "data_entries", "Entries"):
            entry = entries[at]
            rest = dataclasses.replace(tables, entries=tuple(each for each in tables.entries if each is not entry))
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{escape_markdown(entry.describe())} :gray[· released {entry.entered}]", width="content")
                key = f"entry_{at}_{hash(str(entries))}"
                st.button("Remove", key, icon=":material/close:", type="tertiary", on_click=save, args=(rest,))
