"""What the What-if and Compare pages both show."""

import io
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import IO

import streamlit as st

from lotwise.reports.comparisons.comparison import Case, moved_lots
from lotwise.reports.comparisons.verdict import Verdict, certainty
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.progress import ending_notice
from lotwise.ui.common.widgets import show_grid
from solver.model.result import Result

_moves = lru_cache(4)(moved_lots)


def show_verdict(answer: Verdict, about: str = "") -> None:
    alert, icon = {
        "better": (st.success, "check_circle"),
        "same": (st.info, "drag_handle"),
        "worse": (st.warning, "trending_up"),
        "trouble": (st.error, "error"),
    }[answer.tone]
    lead = f"{escape_markdown(about)} **{escape_markdown(answer.headline)}**"
    alert(f"{lead}  \n{escape_markdown(answer.detail)}", icon=f":material/{icon}:")


def show_failures(scenarios: Sequence[Scenario]) -> None:
    """A search that failed or was cut off may still have left a plan, which must not pass for a finished one."""
    for scenario in scenarios:
        if (run := workspace.latest_run(scenario)) and not workspace.out_of_date(scenario, run):
            ending_notice(run)


def show_moves(before: Result, after: Result) -> None:
    moves = _moves(before, after)
    if moves.empty:
        st.write("No lot moved.")
    else:
        st.caption("By start period. Not every move is forced by the change: the search also swaps equally good lots.")
        show_grid(moves)


def search_longer_button(scenarios: Sequence[Scenario], cases: Sequence[Case]) -> None:
    if all(case.result.status == "optimal" for case in cases):
        st.caption("These plans are proven best, so the difference is exact.", width="content")
        return
    seconds = number(asking.LONGER * asking.quick_seconds(cases[0].result.problem))
    advice = f"For a surer answer: each scenario is searched for {seconds} s more, starting from the best of the plans."
    if st.button("Search longer", icon=":material/more_time:", help=advice):
        asking.search(scenarios, longer=True)
        st.rerun()
    st.caption(escape_markdown(certainty([case.result for case in cases])), width="content")


def export_button(name: str, write: Callable[[IO[bytes]], None]) -> None:
    """Builds the workbook only when it is pressed."""

    def build() -> bytes:
        write(file := io.BytesIO())
        return file.getvalue()

    st.download_button("Export to Excel", build, f"{name}.xlsx", on_click="ignore", icon=":material/download:")
