"""Plays the weeks forward: Lotwise against the ERP's rule, both planning anew in every period."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lotwise.charts.spread import played_runs
from lotwise.exports.risk import export_weeks
from lotwise.risk.variation import USUAL_FORECAST_ERROR, Variation
from lotwise.risk.weeks import report
from lotwise.risk.weeks.outcome import Outcome
from lotwise.risk.weeks.terms import MOST_RUNS, Terms
from lotwise.runs.service import database
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money
from lotwise.ui.common.answers import export_button
from lotwise.ui.common.cluster import chosen_scheduler
from lotwise.ui.common.page import require_plan
from lotwise.ui.common.widgets import show_chart, show_grid
from lotwise.week import background
from solver.first_plans.erp.rules import rule_names
from solver.model.current import usual_change_cost
from solver.model.problem import Problem
from solver.model.result import Result
from solver.solve import cores

_REDRAW_SECONDS = 0.5
_BEST_RULE = "its best on the forecast"


def show_weeks(_: Scenario) -> None:
    scenario, result = require_plan()
    playing = background.latest(database(), scenario)
    st.caption(
        "In each period the shop works, demand is drawn, and the plan is made anew. Lotwise and an ERP's lot-sizing "
        "rule with constant safety stocks meet the same demand in the same shop."
    )
    if chosen := _form(result, playing):
        background.start(database(), scenario, result, *chosen)
        st.rerun()
    if playing is None:
        return
    if playing.active:
        _watch(playing)
        return
    if playing.error:
        st.error(escape_markdown(playing.error), icon=":material/error:")
    if outcome := playing.standing.outcome:
        if not playing.is_of(scenario):
            st.warning("**These runs are out of date.** They began with an earlier plan.", icon=":material/history:")
        _show(outcome)
    elif not playing.error:
        st.info("Stopped before a run had finished.")


def _form(result: Result, playing: background.Playing | None) -> tuple[Terms, str | None] | None:
    """The terms and the scheduler, once the button is pressed."""
    problem, horizon = result.problem, len(result.problem.periods)
    last = playing.terms if playing else Terms(frozen=problem.frozen_periods, change_cost=problem.change_cost)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        runs = st.number_input("Runs", 2, MOST_RUNS, last.runs, 5, help="Each has a draw of demand of its own.")
        periods = st.number_input("Periods to play", 1, horizon, min(last.periods_in(problem), horizon))
        about = "No new plan changes its first periods. That holds for both."
        frozen = st.number_input("Frozen periods", 0, horizon, min(last.frozen, horizon), help=about)
        rules = [_BEST_RULE, *rule_names(problem)]
        rule = st.selectbox("The ERP's rule", rules, rules.index(last.rule) if last.rule in rules else 0)
        error = _forecast_error(problem, last)
    with st.container(horizontal=True, vertical_alignment="center"):
        start = st.button("Play the weeks", type="primary", disabled=bool(playing and playing.active))
        with st.popover("More"):
            terms = _rare_terms(result, last, error)
            scheduler = chosen_scheduler("simulate --weeks")
        terms = replace(terms, runs=runs, periods=periods, frozen=frozen, rule=None if rule == _BEST_RULE else rule)
        st.caption(f"Takes about {report.duration(terms.seconds_for(problem, cores()))} on this computer.")
    for caution in report.cautions(problem, terms):
        st.caption(f":material/info: {escape_markdown(caution)}")
    return (terms, scheduler) if start else None


def _forecast_error(problem: Problem, last: Terms) -> float | None:
    """Asked for only where the data has none."""
    if problem.forecast_error.any():
        return None
    usual = last.variation.forecast_error or USUAL_FORECAST_ERROR
    return st.number_input("Forecast error (%)", 0.0, 1000.0, usual, 5.0, "%g", help="Your data gives none.")


def _rare_terms(result: Result, last: Terms, error: float | None) -> Terms:
    problem = result.problem
    usual = f"about {money(usual_change_cost(problem.replace(current_lots=result.plan.lots)))}"
    about = "Lotwise counts it for each lot that a new plan adds or drops. It is in no cost that is shown."
    change_cost = st.number_input("Cost of a change", 0.0, value=last.change_cost, placeholder=usual, help=about)
    about = "The work that each new plan gets. More gives better plans and takes longer."
    iterations = st.number_input("Iterations", 1, 100_000, last.iterations_for(problem), 125, help=about)
    seed = st.number_input("Seed", 0, 2**31, last.variation.seed, help="The same seed gives the same demand.")
    return Terms(Variation(seed, error), change_cost=change_cost, iterations=iterations)


@st.fragment(run_every=_REDRAW_SECONDS)
def _watch(playing: background.Playing) -> None:
    if not playing.active:
        st.rerun()
    share, words, outcome = playing.standing
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.progress(share, words)
        st.button("Stop", "stop_weeks", on_click=playing.stop, icon=":material/stop:")
    if outcome:
        show_chart(played_runs(outcome), "played_so_far")


def _show(outcome: Outcome) -> None:
    st.markdown(f"**{escape_markdown(report.verdict(outcome))}**")
    st.caption(escape_markdown(report.method(outcome)))
    st.table(report.summary_in_words(outcome).map(escape_markdown), hide_index=True, border="horizontal")
    st.caption(report.HOW_TO_READ)
    show_chart(played_runs(outcome), "played_runs")
    with st.expander("Units on time by item"):
        show_grid(report.by_item(outcome))
    export_button("Weeks played", partial(export_weeks, outcome))
