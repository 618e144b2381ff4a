import streamlit as st

from lotwise.ui.common.page import empty_state, heading, require_data
from lotwise.ui.compare.views import choose_scenarios, comparable, show_comparison

heading("Compare", "Scenarios side by side: what each costs, what it delivers and which lots move.")
current = require_data()
scenarios = comparable(current)
if len(scenarios) < 2:
    advice = "Ask a question such as “what if this machine is down?”, and keep the answer to compare it here."
    empty_state("Nothing to compare yet", advice, "pages/what_if.py", "Go to What-if")

chosen = choose_scenarios(current, scenarios)
if len(chosen) < 2:
    st.info("Choose at least two scenarios.")
else:
    show_comparison(chosen)
