"""Edits to a data set. They are saved as soon as the tables can be planned, and kept as a draft until then."""

from typing import NamedTuple

import streamlit as st

from lotwise.data.findings import Finding
from lotwise.data.tables import Tables
from lotwise.reading import InputError, build_problem
from lotwise.store.records import DataSet
from lotwise.ui.common import workspace


class Draft(NamedTuple):
    revision: int
    tables: Tables
    errors: tuple[Finding, ...]


def draft_of(data_set: DataSet) -> Draft | None:
    draft: Draft | None = st.session_state.get(_key(data_set))
    if draft and draft.revision != data_set.revision:
        discard(data_set)
        st.warning(
            "This data set has been changed since, so your unfinished edits were dropped.",
            icon=":material/sync_problem:",
        )
        return None
    return draft


def save(data_set: DataSet, tables: Tables) -> None:
    scenario = workspace.current()
    if scenario and scenario.data_set.id == data_set.id:
        data_set = scenario.data_set  # a quick typist's next edit comes before the page has shown the last revision
    try:
        build_problem(tables)
    except InputError as error:
        st.session_state[_key(data_set)] = Draft(data_set.revision, tables, error.findings)
    else:
        discard(data_set)
        workspace.save_tables(data_set, tables)


def discard(data_set: DataSet) -> None:
    st.session_state.pop(_key(data_set), None)


def _key(data_set: DataSet) -> str:
    return f"data_draft_{data_set.id}"
