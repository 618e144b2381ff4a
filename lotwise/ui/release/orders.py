"""The decision to release a plan, and what of it cannot wait for the next planning run."""

from functools import partial

import pandas as pd
import streamlit as st

from lotwise.reports.monday.agenda import due_sentence, until_words
from lotwise.reports.monday.day_sheets import STARTS, resource_sheets
from lotwise.reports.report import Report
from lotwise.reports.week.actions import change_sentence
from lotwise.store.records import DataSet, Scenario
from lotwise.store.releases import Release
from lotwise.text.formatting import escape_markdown, listing, moment
from lotwise.ui.common import released, workspace
from lotwise.ui.common.actions import show_actions, show_lots
from lotwise.ui.common.widgets import kept, show_grid, show_tabs
from lotwise.ui.release.files import show_downloads

_CHANGES_NAMED = 6


def show_decision(scenario: Scenario, report: Report, release: Release | None, due: pd.DataFrame) -> None:
    """`release` is the plan's own, if it has been released."""
    result, periods = report.result, released.periods_ahead(scenario.data_set, report.result)
    run = workspace.latest_run(scenario)
    is_stale = workspace.out_of_date(scenario)
    is_ready = not is_stale and not (run and run.active) and result.evaluation.feasible
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            waiting = "Solve again before you release" if is_stale else "Not released yet"
            state = f"Released on {moment(release.released)}" if release else waiting
            news = due_sentence(result.problem, periods, due)
            st.markdown(f"**{state}.** {escape_markdown(news)}", width="stretch")
            if not release:
                about = "It goes into the history as it is, and later plans stay close to it."
                st.button(
                    "Release this plan",
                    type="primary",
                    icon=":material/task_alt:",
                    help=about,
                    disabled=not is_ready,
                    on_click=workspace.release,
                    args=(scenario, result),
                )
        if scenario.changes and not is_stale:
            changes = listing([change.describe() for change in scenario.changes], _CHANGES_NAMED)
            enters = "" if release else " With the release, that enters the data for every scenario."
            st.markdown(escape_markdown(f"This plan counts on: {changes}.{enters}"))
        if not is_stale and (entries := _entries(scenario)):
            st.markdown(escape_markdown(f"The data holds, from released plans: {listing(entries, _CHANGES_NAMED)}."))
        show_downloads(scenario.data_set, report, due, "plan")


def show_due(data_set: DataSet, report: Report, due: pd.DataFrame) -> None:
    """Only what cannot wait for the next planning run needs a review."""
    result, periods = report.result, released.periods_ahead(data_set, report.result)
    views = {f"To release ({len(due):,})": partial(show_lots, due)}
    views |= {"What the shop runs": partial(_show_work, report, periods)} if len(report.jobs) else {}
    views |= {"Preview of the whole plan": partial(_show_preview, report)}
    show_tabs(views, "release_view")
    key = f"ahead_{data_set.id}_{periods}"
    st.selectbox(
        "Until the next planning run, release what starts",
        range(1, len(result.periods) + 1),
        periods - 1,
        partial(until_words, result.problem),
        key,
        on_change=lambda: released.set_periods_ahead(data_set, st.session_state[key]),
        width=340,
    )


def _show_preview(report: Report) -> None:
    if changes := change_sentence(report.result, report.actions):
        st.caption(changes)
    show_actions(report)


def _show_work(report: Report, periods: int) -> None:
    if not (sheets := resource_sheets(report, periods)):
        st.caption("No lot runs on a resource until then.")
        return
    rows = sheets[st.selectbox("Resource", sheets, width=340, **kept(f"work_{hash(tuple(sheets))}"))]
    show_grid(rows.drop(columns="Done"))
    hours = "Times are hours and minutes since the day's work began. " * (STARTS in rows)
    st.caption(f"{hours}**Work lists** has every resource, to print.")


def _entries(scenario: Scenario) -> list[str]:
    problem = workspace.base_problem(scenario.data_set)
    return [entry.describe() for entry in workspace.tables(scenario.data_set).entries if not entry.is_over(problem)]
