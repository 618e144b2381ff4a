"""Try a change, compare scenarios, and test the plan against chance. The data and its plans stay as they are."""

from lotwise.ui.common.frame import is_analyst
from lotwise.ui.common.page import heading, require_data
from lotwise.ui.common.widgets import show_tabs
from lotwise.ui.risk.stress import show_stress
from lotwise.ui.risk.weeks import show_weeks
from lotwise.ui.what_if.compare import show_comparison
from lotwise.ui.what_if.methods import show_methods
from lotwise.ui.what_if.questions import show_questions

heading("What-if")
scenario = require_data()
tabs = {"Ask": show_questions, "Compare": show_comparison, "Stress test": show_stress}
if is_analyst():
    tabs |= {"Play the weeks forward": show_weeks, "Compare methods": show_methods}
show_tabs(tabs, "what_if_tab", scenario)
