"""Who is late, by how long and why; protecting an order; promising a date."""

from functools import partial

import streamlit as st

from lotwise.reports.customers.order_book import has_named_orders
from lotwise.ui.common import asking
from lotwise.ui.common.page import empty_state, heading, require_plan
from lotwise.ui.common.widgets import show_tabs
from lotwise.ui.orders.late import show_all, show_late
from lotwise.ui.orders.promise import show_enquiry, show_promise
from lotwise.ui.orders.protection import show_draft

heading("Customer orders")
scenario, result = require_plan()
if not has_named_orders(result.problem):
    advice = "This plan's demand has no order numbers. Upload it as a list with a column for them, and solve again."
    empty_state("No customer orders", advice, "pages/data.py", "Go to Data")
ready = asking.is_planned(scenario) and not any(run.purpose == "plan" for run in asking.active_runs([scenario]))

with st.container():
    if ready and not scenario.kept:
        show_draft(scenario)
    show_promise(scenario, result)
show_late(scenario, result, ready)
tabs = {
    "New enquiry": partial(show_enquiry, scenario, result.problem, ready),
    "All orders": partial(show_all, scenario, result, ready),
}
show_tabs(tabs, "orders_tab")
