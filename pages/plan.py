"""Solving, and the plan: what needs a decision, its lots, why each is as it is, and what it costs."""

import streamlit as st

from lotwise.ui.common import workspace
from lotwise.ui.common.figures import show_alerts, show_doubts, show_export_bar
from lotwise.ui.common.page import draft_notice, heading, require_data
from lotwise.ui.common.workspace import report_of
from lotwise.ui.plan.agenda import show_agenda
from lotwise.ui.plan.explain_lot import show_item
from lotwise.ui.plan.outcome import show_ending, show_headline, show_live
from lotwise.ui.plan.solve_form import solve_form
from lotwise.ui.plan.views import show_views

top = heading("Plan")
runs = workspace.runs(require_data())
scenario = require_data()  # read after the runs, so that one that has just ended has left its plan here
is_searching = bool(runs) and runs[-1].active

draft_notice(scenario)
solve_form(scenario, is_searching)
if is_searching:
    show_live(runs[-1])
    st.stop()
if runs:
    show_ending(scenario, runs)
if (result := workspace.plan(scenario)) is None:
    st.info("Press Solve. You can stop at any time, or leave this page meanwhile.", icon=":material/info:")
    st.stop()

report = report_of(result)
with top:
    show_export_bar(scenario, report)
with st.container():
    show_alerts(result, with_shortage=False)
show_agenda(scenario, report)
show_views(report)
show_item(scenario, result)

st.subheader("Cost and service", anchor=False)
show_headline(next((run for run in runs if run.id == scenario.plan_id), runs[-1]), result)
show_doubts(report)
