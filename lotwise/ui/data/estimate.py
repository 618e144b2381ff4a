"""The forecast error from an uploaded history or from the released plans, and applying it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from lotwise.data.findings import InputError
from lotwise.data.history import History
from lotwise.data.limits import FILE_SIZE
from lotwise.data.settings import Settings
from lotwise.data.tables import Tables
from lotwise.reading.formats.files import EXTENSIONS
from lotwise.reading.history import period_days, read_history
from lotwise.reading.item_figures import item_figures, with_item_figures
from lotwise.reports.service.estimate import Estimate, estimate
from lotwise.reports.week.past_plans import history_of
from lotwise.store.records import DataSet
from lotwise.text.formatting import count, escape_markdown
from lotwise.ui.common import released
from lotwise.ui.common.widgets import show_grid
from lotwise.ui.data.controls.settings import spelling_of
from lotwise.ui.data.notices import show_errors
from solver.model.problem import Problem

_SOURCES = ("A table of past forecasts and actuals", "The released plans")
_MOST_RELEASES = 52


def show_estimate(
    data_set: DataSet, tables: Tables, problem: Problem, items: list[str], save: Callable[[Tables], None]
) -> None:
    st.subheader("Estimate the error from history", anchor=False)
    has_releases = bool(released.history(data_set))
    source = st.radio("From", _SOURCES, horizontal=True, label_visibility="collapsed") if has_releases else _SOURCES[0]
    history = _uploaded(data_set) if source == _SOURCES[0] else _released(data_set, problem)
    if history and items:
        _show(estimate(history, items, period_days(problem)), tables, save)


def _uploaded(data_set: DataSet) -> History | None:
    st.caption(
        "Upload the columns item, period, forecast and actual; or a column per period with rows marked Forecast and "
        "Actual; or two sheets or files that are named so. Eight periods are the least, and a year is good."
    )
    files = st.file_uploader(
        "Past forecasts and actuals", EXTENSIONS, True, f"data_history_{data_set.id}",
        max_upload_size=FILE_SIZE.most, label_visibility="collapsed",
    )  # fmt: skip
    if not files:
        return None
    contents = [(file.name, file.getvalue()) for file in files]
    with st.expander("Dates, decimals and encoding", type="compact"):
        spelling = spelling_of(Settings(), f"data_history_{data_set.id}")
    try:
        return _read(contents, spelling)
    except InputError as error:
        show_errors("The history cannot be read yet:", error.findings)
        return None


@st.cache_data(max_entries=2, show_spinner="Reading the history")
def _read(files: list[tuple[str, bytes]], spelling: dict[str, Any]) -> History:
    return read_history(files, Settings(**spelling))


def _released(data_set: DataSet, problem: Problem) -> History:
    """Of several releases that begin with the same period, the first counts."""
    firsts = {release.first_period: release for release in released.history(data_set)}
    chosen = sorted(firsts.values(), key=lambda release: release.id)[-_MOST_RELEASES:]
    key = data_set.id, data_set.revision, [release.id for release in chosen]
    if st.session_state.get("data_released_history", (None,))[0] != key:
        problems = [released.plan_of(release).problem for release in chosen]
        st.session_state["data_released_history"] = key, history_of([*problems, problem])
    return st.session_state["data_released_history"][1]


def _show(found: Estimate, tables: Tables, save: Callable[[Tables], None]) -> None:
    st.markdown(f"**{escape_markdown(found.summary)}**")
    for caution in found.cautions:
        st.warning(escape_markdown(caution), icon=":material/warning:")
    errors, own = found.errors, item_figures(tables, "forecast_error")
    if errors and errors.items() <= own.items():
        st.success(f"These errors are in the data, for {count(len(errors), 'item')}.", icon=":material/check_circle:")
    elif errors:
        with st.container(horizontal=True, vertical_alignment="center"):
            applied = with_item_figures(tables, "forecast_error", errors)
            st.button("Use these errors", type="primary", on_click=save, args=(applied,))
            if replaced := len(errors.keys() & own.keys()):
                st.caption(f"They replace the own error of {count(replaced, 'item')}.")
    show_grid(found.table)
    st.caption(escape_markdown(" ".join(("A bias above 0 means more demand than forecast.", *found.notes))))
