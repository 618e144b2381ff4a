"""Cost and delivery against the capacity of one resource."""

from functools import partial

import streamlit as st

from lotwise.charts.capacity_curve import capacity_curve
from lotwise.exports.comparison import export_sweep
from lotwise.reports.comparisons.curve import curve_sentence, curve_table
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import export_button, usual_resource
from lotwise.ui.common.cluster import chosen_scheduler
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import show_chart, show_grid
from solver.run.offers import best_start


def show_sweep(scenario: Scenario) -> None:
    run = workspace.latest_run(scenario, "sweep")
    _show_form(scenario, run)
    if run is None:
        return
    if run.active:
        watch([run], partial(_show_curve, run))
        return
    ending_notice(run)
    if points := workspace.points(run):
        if workspace.out_of_date(scenario, run):
            st.warning("**This sweep is out of date.** It was run before the last edit.", icon=":material/history:")
        st.markdown(f"**{escape_markdown(curve_sentence(run.resource, points))}**")
        if run.state == "stopped":
            st.caption("The sweep was stopped, so some capacities had little or no search.")
        _show_curve(run)
        show_grid(curve_table(points))
        export_button("Sweep", partial(export_sweep, run.resource, points))


def _show_form(scenario: Scenario, run: Run | None) -> None:
    problem, model, *_ = workspace.variant(scenario)
    plan = workspace.plan(scenario)
    st.caption("Plans the scenario at several capacities of one resource. Overtime limits stay as they are.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = problem.resources
        usual = names.index(run.resource) if run and run.resource in names else usual_resource(problem)
        resource = st.selectbox("Resource", names, usual)
        low, high = st.number_input("From (%)", 0, 1000, 80, 10), st.number_input("To (%)", 0, 1000, 130, 10)
        step = st.number_input("In steps of", 1, 1000, 10, 5)
        seconds = st.number_input("Seconds each", 0.5, 3600.0, float(asking.quick_seconds(problem)), 0.5, "%g")
    with st.container(horizontal=True):
        start = st.button("Run the sweep", type="primary", disabled=bool(run and run.active))
        with st.popover("On a cluster"):
            scheduler = chosen_scheduler("sweep")
    if start:
        low, high = sorted((low, high))
        first = best_start(problem, model, [plan] if plan else [])
        workspace.start_sweep(
            scenario, resource, [*range(low, high, step), high], seconds, start=first, scheduler=scheduler
        )
        st.rerun()


def _show_curve(run: Run) -> None:
    if points := workspace.points(run):
        show_chart(capacity_curve(run.resource, curve_table(points)), "capacity_curve")
