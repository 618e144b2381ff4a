"""The plan: what needs a decision, its lots, why each is as it is, and what it costs."""

import streamlit as st

from lotwise.charts.costs import cost_breakdown
from lotwise.reports.headline import headline
from lotwise.ui.common.figures import report_of, show_alerts, show_doubts, show_export_bar, show_figures
from lotwise.ui.common.page import heading, require_plan
from lotwise.ui.common.widgets import show_chart
from lotwise.ui.plan.agenda import show_agenda
from lotwise.ui.plan.explain_lot import show_item
from lotwise.ui.plan.panels import show_rivals, show_service, show_shelf_life
from lotwise.ui.plan.views import show_views

heading("Plan")
scenario, result = require_plan()
report = report_of(result)

show_export_bar(scenario, report)
show_alerts(result, with_shortage=False)
show_agenda(scenario, report)
show_views(report)

st.subheader("Explain a lot", anchor=False)
show_item(result)

st.subheader("Cost and service", anchor=False)
show_figures(headline(result, report.baseline))
if result.cost.total:
    show_chart(cost_breakdown(report.costs), "costs")
show_rivals(report)
show_doubts(report)
show_service(report)
show_shelf_life(report)
