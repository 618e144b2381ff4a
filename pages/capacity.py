"""How full the plan makes each resource and store, where and why it needs overtime, and what other hours would do."""

import streamlit as st

from lotwise.reports.load import load_figures
from lotwise.ui.capacity.advice import show_advice
from lotwise.ui.capacity.grid import show_capacity_grid
from lotwise.ui.capacity.sweep import show_sweep
from lotwise.ui.capacity.views import show_crews, show_overtime, show_resource, show_stores, show_utilisation
from lotwise.ui.common import workspace
from lotwise.ui.common.figures import show_alerts, show_export_bar, show_figures
from lotwise.ui.common.page import empty_state, heading, require_plan
from lotwise.ui.common.widgets import show_tabs
from lotwise.ui.common.workspace import report_of

top = heading("Capacity")
scenario, result = require_plan()
if not (result.problem.resources or result.problem.stores):
    advice = "This plan was made without capacity. Add resources and routings to the data, and solve again."
    empty_state("No resources", advice, "pages/data.py", "Go to Data")
report = report_of(result)

with top:
    show_export_bar(scenario, report)
with st.container():
    show_alerts(result, with_shortage=False)
if result.problem.resources:
    show_figures(load_figures(result))
    show_utilisation(result)
    show_resource(result)
    show_crews(report)
    show_overtime(report)
show_stores(result)
if workspace.variant(scenario).problem.resources:
    st.subheader("Try other hours", anchor=False)
    tabs = {"Edit the hours": show_capacity_grid, "Where to add hours": show_advice, "Capacity sweep": show_sweep}
    show_tabs(tabs, "capacity_tab", scenario)
