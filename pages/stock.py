"""What the plan costs, and what its stock and its purchases are worth."""

import streamlit as st

from lotwise.charts.costs import cost_breakdown
from lotwise.ui.common.figures import show_export_bar
from lotwise.ui.common.page import heading, require_plan
from lotwise.ui.common.widgets import show_chart
from lotwise.ui.common.workspace import report_of
from lotwise.ui.stock.panels import show_rivals, show_service, show_shelf_life
from lotwise.ui.stock.service import show_price_of_service
from lotwise.ui.stock.worth import show_worth

top = heading("Stock and cost")
scenario, result = require_plan()
report = report_of(result)

with top:
    show_export_bar(scenario, report)
show_worth(report)
st.subheader("What the plan costs", anchor=False)
if result.cost.total:
    show_chart(cost_breakdown(report.costs), "costs")
show_rivals(report)
show_service(report)
show_price_of_service(scenario, result)
show_shelf_life(report)
