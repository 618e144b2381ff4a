"""What the pages that answer a question about a change share."""

import io
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import IO, NoReturn

import streamlit as st

from lotwise.data.points import Case
from lotwise.reports.comparisons.moves import moved_work
from lotwise.reports.comparisons.verdict import Verdict, certainty
from lotwise.reports.customers.delays import Delay, delay_table
from lotwise.reports.load import busiest_first
from lotwise.reports.rivals import at_stake
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money, number, shorten
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.progress import ending_notice
from lotwise.ui.common.widgets import show_grid
from lotwise.whatif.quick import LONGER, quick_seconds
from solver.first_plans.rough_cut import tightest_first
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.ways import has_ways
from solver.run.offers import serves_as_well

_DELAYS_HEIGHT, _DELAYS_AT_ONCE = 250, 6

_work = lru_cache(8)(moved_work)


def open_answer() -> NoReturn:
    st.session_state["what_if_tab"] = "Ask"
    st.switch_page("pages/what_if.py")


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


def draft_buttons(draft: Scenario) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Keep this answer", icon=":material/bookmark_add:"):
            asking.keep(draft)
            st.rerun()
        if st.button("Discard", icon=":material/close:", type="tertiary"):
            asking.discard(draft)
            st.rerun()
        st.caption("This is a draft. It is saved for good only if you keep it.", width="content")


def offer_better_plans(scenarios: Sequence[Scenario], cases: Sequence[Case]) -> None:
    """Says so wherever an answer rests on another plan than the scenario's own. The planner may take it."""
    for scenario, case in zip(scenarios, cases, strict=True):
        own, best, name = asking.own_plan(scenario), case.result, f"“{shorten(scenario.name, 40)}”"
        if not scenario.kept or (own and not best.evaluation.beats(own.evaluation)):
            continue
        if own is None:
            news = f"The plan of {name} is out of date, so the answer rests on a new one."
        elif own.evaluation.feasible and serves_as_well(own, best) and own.cost.total > best.cost.total:
            saving = money(own.cost.total - best.cost.total)
            news = f"The answer rests on a plan for {name} that costs {saving} less than its own."
        else:
            gain = f"meets more {at_stake(best.evaluation, own.evaluation)}" if own.evaluation.feasible else "fits"
            news = f"The answer rests on a plan for {name} that {gain}, and costs {money(best.cost.total)}."
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(escape_markdown(f"{news} Its own is unchanged."), width="content")
            if st.button("Use that plan", f"better-{scenario.id}", type="tertiary", icon=":material/swap_horiz:"):
                workspace.save_plan(scenario, best)
                st.rerun()


def show_delays(problem: Problem, found: Sequence[Delay]) -> None:
    if found:
        show_grid(delay_table(problem, found), height=_DELAYS_HEIGHT if len(found) > _DELAYS_AT_ONCE else "content")


def show_moved_work(before: Result, after: Result, first: tuple[str, ...] = ()) -> None:
    if (has_ways(before.problem) or has_ways(after.problem)) and (words := _work(before, after, first)):
        st.markdown(f"**Work that changes line.** {escape_markdown(words)}")


def search_longer_button(scenarios: Sequence[Scenario], cases: Sequence[Case]) -> None:
    if all(case.result.status == "optimal" for case in cases):
        st.caption("These plans are proven best, so the difference is exact.", width="content")
        return
    seconds = number(LONGER * quick_seconds(cases[0].result.problem))
    advice = f"For a surer answer: each scenario is searched for {seconds} s more, starting from the best of the plans."
    if st.button("Search longer", icon=":material/more_time:", help=advice):
        shown = workspace.current()
        asking.search(scenarios, longer=True, own=[shown] if shown and not shown.kept else [])
        st.rerun()
    st.caption(escape_markdown(certainty([case.result for case in cases])), width="content")


def export_button(name: str, write: Callable[[IO[bytes]], None]) -> None:
    """Builds the workbook only when it is pressed."""

    def build() -> bytes:
        write(file := io.BytesIO())
        return file.getvalue()

    st.download_button("Export to Excel", build, f"{name}.xlsx", on_click="ignore", icon=":material/download:")


def usual_resource(problem: Problem) -> int:
    """The busiest in the open scenario's plan. Without a plan for these resources, the one that demand fills most."""
    scenario = workspace.current()
    plan = workspace.plan(scenario) if scenario else None
    return (busiest_first(plan) if plan and plan.problem.resources == problem.resources else tightest_first(problem))[0]
