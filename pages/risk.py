"""How the plan fares when things go otherwise, and what better service costs."""

import streamlit as st

from lotwise.ui.common.page import heading, require_plan
from lotwise.ui.common.widgets import kept
from lotwise.ui.risk.service import show_price_of_service
from lotwise.ui.risk.stress import show_stress
from lotwise.ui.risk.weeks import show_weeks

heading("Risk", "How the plan fares when demand, yield, setup times or machines do not go as planned.")
scenario, result = require_plan()

# Each is a function of the scenario and its plan. Only the chosen one runs.
SECTIONS = {
    "Stress test": show_stress,
    "Play the weeks forward": show_weeks,
    "The price of service": show_price_of_service,
}
chosen = st.segmented_control(
    "Section",
    list(SECTIONS),
    default="Stress test",
    required=True,
    label_visibility="collapsed",
    **kept("risk_section"),
)
SECTIONS[chosen](scenario, result)
