"""Choose a model and a time budget, and watch the plan improve."""

import streamlit as st

from lotwise.reports.service.fill_rates import terms_sentence
from lotwise.text.formatting import count, escape_markdown
from lotwise.ui.common import workspace
from lotwise.ui.common.page import draft_notice, heading, require_data
from lotwise.ui.solve.form import solve_form
from lotwise.ui.solve.outcome import show_live, show_outcome

heading("Solve", "Find the cheapest lots that meet demand and fit your capacity.")
scenario = require_data()
runs = workspace.runs(scenario)
busy = bool(runs) and runs[-1].active

draft_notice(scenario)
solve_form(scenario, busy)
if terms := terms_sentence(workspace.variant(scenario).problem):
    st.caption(escape_markdown(f"{terms} Change that on the Data page, under Forecast error."))
if busy:
    show_live(runs[-1])
elif runs:
    show_outcome(require_data(), runs)
else:
    problem = workspace.variant(scenario).problem
    sizes = count(len(problem.items), "item"), count(len(problem.resources), "resource")
    st.info(
        f"Ready to plan {sizes[0]} on {sizes[1]} over {count(len(problem.periods), 'period')}. Press Solve: you can "
        "stop at any time, or leave this page while the search goes on.",
        icon=":material/info:",
    )
