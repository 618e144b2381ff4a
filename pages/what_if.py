import streamlit as st

from lotwise.ui.common import asking, workspace
from lotwise.ui.common.override_panel import show_overrides
from lotwise.ui.common.page import heading, require_data
from lotwise.ui.what_if.advice import show_advice
from lotwise.ui.what_if.answer import show_answer, show_missing_plan
from lotwise.ui.what_if.grid import show_capacity_grid
from lotwise.ui.what_if.questions import show_questions
from lotwise.ui.what_if.sweep import show_sweep

heading("What-if", "Try a change and see what it would cost. Your data and your plans stay as they are.")
scenario = require_data()
with st.container(border=not scenario.is_base):
    if not scenario.is_base:
        show_answer(scenario)

titles = ["Ask", "Capacity grid", "Overrule", "Where to add hours", "Capacity sweep"]
ask, grid, overrule, advice, sweep = tabs = st.tabs(titles, key="what_if_tab", on_change="rerun")
tab = next(tab for tab in tabs if tab.open)
with tab:
    plan = workspace.plan(scenario)
    if tab is ask:
        show_questions(scenario)
    elif tab is not overrule and not workspace.variant(scenario).problem.resources:
        st.info("The data has no resources, so capacity does not limit the plan. Add them on the Data page.")
    elif tab is grid:
        show_capacity_grid(scenario)
    elif tab is sweep:
        show_sweep(scenario)
    elif plan is None or not asking.is_planned(scenario) or asking.active_runs([scenario]):
        show_missing_plan(scenario)
    elif tab is overrule:
        show_overrides(scenario, plan)
    else:
        show_advice(scenario, plan)
