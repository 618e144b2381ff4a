"""The plans that have been released, each as it was."""

from functools import partial

import streamlit as st

from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.week.actions import change_sentence
from lotwise.store.records import DataSet
from lotwise.store.releases import Release
from lotwise.text.formatting import count, escape_markdown, moment, money, when
from lotwise.ui.common import released
from lotwise.ui.common.workspace import report_of
from lotwise.ui.release.files import show_downloads


def show_history(data_set: DataSet) -> None:
    history = {each.id: each for each in released.history(data_set)}
    if not history:
        return
    folded = st.expander(
        count(len(history), "released plan"), icon=":material/history:", key="history", on_change="rerun"
    )
    if not folded.open:
        return
    with folded:
        release = history[st.selectbox("Released plan", history, format_func=lambda at: _label(history[at]))]
        report = report_of(released.plan_of(release))
        st.caption(escape_markdown(change_sentence(report.result, report.actions) or "There was no plan before it."))
        show_downloads(data_set, report, released.due(data_set, report, release), "history")
        build = partial(workbook_bytes, report, f"Plan released on {moment(release.released)}")
        st.download_button(
            "The whole plan", build, f"Released plan {release.id}.xlsx", on_click="ignore", icon=":material/download:"
        )


def _label(release: Release) -> str:
    size = f"{count(release.lots, 'lot')}, cost {money(release.cost)}"
    return f"From {when(release.first_period)} · {moment(release.released)} · {release.scenario} · {size}"
