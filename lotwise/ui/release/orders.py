"""The decision to release a plan, what that changes, and the files that come of it."""

import re
from functools import partial

import streamlit as st

from lotwise.exports.order_file import order_file
from lotwise.exports.shop_lists import purchases, work_lists
from lotwise.reports.monday.agenda import is_due
from lotwise.reports.orders import BUY
from lotwise.reports.report import Report
from lotwise.reports.shop.ways import lot_count
from lotwise.reports.week.actions import SET_UP, change_sentence
from lotwise.store.records import Scenario
from lotwise.store.releases import Release
from lotwise.text.formatting import count, escape_markdown, listing, moment, when
from lotwise.ui.common import workspace
from lotwise.ui.common.actions import show_actions
from solver.model.instance import instance_of

_CHANGES_NAMED = 6


def show_decision(scenario: Scenario, report: Report, release: Release | None) -> None:
    """`release` is the plan's own, if it has been released."""
    result = report.result
    run = workspace.latest_run(scenario)
    is_stale = workspace.out_of_date(scenario)
    is_ready = not is_stale and not (run and run.active) and result.evaluation.feasible
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            lots = count(lot_count(result), "lot")
            waiting = "Solve again before you release" if is_stale else "Not released yet"
            state = f"Released on {moment(release.released)}" if release else waiting
            news = change_sentence(result, report.actions) or f"The plan has {lots}."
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
        show_downloads(report, f"{scenario.data_set.name} {result.periods[0]}", "plan", is_main=bool(release))


def show_due(report: Report) -> None:
    """Only what cannot wait for the next planning run needs a review."""
    is_lot, first = report.to_release["Action"] != SET_UP, when(report.result.periods[0])
    due = is_due(report) & is_lot
    later = is_lot & ~due
    views = {f"To start or order in {first} ({due.sum():,})": due, f"Preview of the rest ({later.sum():,})": later}
    for tab, rows in zip(st.tabs(list(views), key="release_view", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                show_actions(report, rows)


def _entries(scenario: Scenario) -> list[str]:
    problem = workspace.base_problem(scenario.data_set)
    return [entry.describe() for entry in workspace.tables(scenario.data_set).entries if not entry.is_over(problem)]


def show_downloads(report: Report, name: str, key: str, is_main: bool = False) -> None:
    problem, name = report.result.problem, re.sub(r"[^\w -]+", "_", name)[:100].strip()
    offers = (
        ("Order list for the ERP", lambda: order_file(problem, report.to_release), "csv", True),
        ("Purchase list", partial(purchases, report), "xlsx", (report.to_release["Make or buy"] == BUY).any()),
        ("Work lists", partial(work_lists, report), "xlsx", instance_of(problem).uses.any()),
    )
    with st.container(horizontal=True):
        for at, (label, build, suffix, _) in enumerate(offer for offer in offers if offer[3]):
            file = f"{label.removesuffix(' for the ERP')} {name}.{suffix}"
            st.download_button(
                label, build, file, key=f"{key}_{label}", on_click="ignore", icon=":material/download:",
                type="primary" if is_main and not at else "secondary",
            )  # fmt: skip
