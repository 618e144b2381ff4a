"""Several methods on the planner's own data."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from lotwise.charts.cost_curve import method_curves
from lotwise.reports.comparisons.race import Entry, race_sentence, race_table
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import escape_markdown, method_title
from lotwise.ui.common import workspace
from lotwise.ui.common.progress import watch
from lotwise.ui.common.widgets import show_chart, show_grid
from solver.methods import METHODS
from solver.model.problem import Problem
from solver.run.options import DEFAULT_SECONDS

_USUAL = ("auto", "fix-and-optimize", "exact", "lot-for-lot")
_NOTES = {"queued": "Waiting for a core.", "running": "Running.", "stopped": "Stopped.", "interrupted": "Interrupted."}


def show_methods(scenario: Scenario) -> None:
    st.caption("How the default search does on your data beside the textbook and published methods.")
    _show_form(scenario)
    _show_race(scenario)


def _show_form(scenario: Scenario) -> None:
    (problem, model, *_), runs = workspace.variant(scenario), workspace.runs(scenario, "methods")
    offered = [name for name, entry in METHODS.items() if not entry.refusal(problem, model)]
    usual = [name for name in [run.method for run in runs] or _USUAL if name in offered]
    guide = "\n".join(f"- **{METHODS[name].title}:** {METHODS[name].description}" for name in offered)
    methods = st.multiselect("Methods", offered, usual, method_title, help=guide)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        last = runs[0].time_limit if runs else DEFAULT_SECONDS
        seconds = st.number_input("Seconds each", 0.5, 3600.0, float(last), 1.0, "%g", width=180)
        if st.button("Compare methods", type="primary", disabled=not methods or any(run.active for run in runs)):
            workspace.start_methods(scenario, methods, seconds)
            st.rerun()
    alike = " All plan by period, with no timetable and with lead times rounded up." * bool(problem.days)
    st.caption(f"Each method starts from scratch, on one core.{alike} The scenario's own plan stays as it is.")
    _show_limits(problem, model, methods)


def _show_limits(problem: Problem, model: str, chosen: Sequence[str]) -> None:
    for title, rules in _by_rules({name: METHODS[name].ignored(problem, model) for name in chosen}):
        st.caption(f"Ignored by {title}: {rules}. Every plan is still judged by all rules.")
    fitting = [name for name, entry in METHODS.items() if model in entry.only_for]
    if refused := _by_rules({name: METHODS[name].uncovered(problem, model) for name in fitting}):
        with st.expander("Methods that do not cover your data"):
            st.markdown("\n".join(f"- **{title}:** {rules}" for title, rules in refused))


def _by_rules(rules_of: Mapping[str, list[str]]) -> list[tuple[str, str]]:
    """The titles of the methods that share a list of rules, and that list."""
    titles: dict[str, list[str]] = {}
    for name, rules in rules_of.items():
        if rules:
            titles.setdefault(escape_markdown(", ".join(rules)), []).append(METHODS[name].title)
    return [(", ".join(each), rules) for rules, each in titles.items()]


def _show_race(scenario: Scenario) -> None:
    runs = workspace.runs(scenario, "methods")
    if any(run.active for run in runs):
        watch(runs, partial(_show_live, scenario))
    elif runs:
        if workspace.out_of_date(scenario, runs[0]):
            st.warning("**This comparison is out of date.** It ran before the last edit.", icon=":material/history:")
        entries = _entries(runs)
        st.markdown(f"**{escape_markdown(race_sentence(entries))}**")
        _show_entries(entries, st.toggle("Zoom in on the best plans", True))


def _entries(runs: Sequence[Run]) -> list[Entry]:
    """A method that refuses the data has reported the first plan that all runs share, which is not its own."""
    return [
        Entry(method_title(run.method), None, run.error)
        if run.state == "failed"
        else Entry(method_title(run.method), workspace.result(run), _NOTES.get(run.state, ""))
        for run in runs
    ]


def _show_live(scenario: Scenario) -> None:
    _show_entries(_entries(workspace.runs(scenario, "methods")), close_up=False)


def _show_entries(entries: Sequence[Entry], close_up: bool) -> None:
    show_chart(method_curves(entries, close_up), "method_curves")
    table = race_table(entries)
    show_grid(table.drop(columns="Note"), height="content")
    for method, note in zip(table["Method"], table["Note"], strict=True):
        if note:
            st.markdown(f"**{method}:** {escape_markdown(note)}")
    st.caption("A cross on the chart marks a plan with shortage. Plans rank by shortage first, so cost can rise.")
