"""What needs the planner today, ranked by harm. Each line opens on its cause and leads to its remedy."""

from itertools import compress

import streamlit as st

from lotwise.data.changes import LimitOvertime
from lotwise.reports.customers.order_book import has_named_orders
from lotwise.reports.headline import shortage_sentence
from lotwise.reports.monday.agenda import (
    begin_sentence,
    late_sentence,
    next_overtime,
    on_time_sentence,
    overtime_sentence,
    passed_sentence,
    to_begin,
)
from lotwise.reports.report import Report
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import asking, released
from lotwise.ui.common.answers import open_answer
from lotwise.ui.common.widgets import show_grid, show_text_table
from lotwise.ui.plan.open_orders import show_advice


def show_agenda(scenario: Scenario, report: Report) -> None:
    periods = released.periods_ahead(scenario.data_set, report.result)
    with st.container(gap="xxsmall", key="agenda"):
        if released.history(scenario.data_set) and (passed := passed_sentence(report.result.problem)):
            st.page_link("pages/data.py", label=escape_markdown(passed), icon=":material/event_busy:")
        if not report.overflows.empty:
            show_text_table(report.overflows, "overflows")
        _late(report)
        show_advice(scenario, report.result)
        for is_bought, icon in ((True, ":material/shopping_cart:"), (False, ":material/play_arrow:")):
            if len(rows := to_begin(report, periods, is_bought)):
                with st.expander(escape_markdown(begin_sentence(report.result, periods, rows, is_bought)), icon=icon):
                    show_grid(rows)
                    _lead_to("pages/release.py", "Release the plan, and take its lists")
        if (first := next_overtime(report.result)) is not None:
            _overtime(scenario, report, first)


def _late(report: Report) -> None:
    result = report.result
    if not (sentence := late_sentence(result)):
        st.markdown(f":material/check_circle: {escape_markdown(on_time_sentence(report))}")
        return
    with st.expander(f":red[**{escape_markdown(sentence)}**]", icon=":material/error:"):
        if (short := shortage_sentence(result)) != sentence:
            st.markdown(escape_markdown(short or "It is late by plan, at the cost that the data gives for it."))
        unsaid = ["Description", *["Kind"] * (not short)]
        show_text_table(report.shortages.drop(columns=unsaid, errors="ignore"), "shortages")
        if has_named_orders(result.problem):
            _lead_to("pages/customer_orders.py", "Protect an order, or find a date to promise")
        else:
            _lead_to("pages/what_if.py", "Try a shift, or another change")


def _overtime(scenario: Scenario, report: Report, first: int) -> None:
    label = escape_markdown(overtime_sentence(report.result, first))
    if (folded := st.expander(label, icon=":material/more_time:", key="agenda_overtime", on_change="rerun")).open:
        with folded:
            show_text_table(report.overtime_peaks, "peaks")
            result, hours = report.result, report.result.evaluation.overtime
            about = "Plans put delivery before any cost. This shows what it buys."
            if st.button("What if I refuse it?", help=about, disabled=not asking.is_planned(scenario)):
                names = compress(result.problem.resources, hours[:, first])
                asking.ask(scenario, [LimitOvertime(name, 0, (result.periods[first],)) for name in names])
                open_answer()
            _lead_to("pages/capacity.py", "See the load, and try other hours")


def _lead_to(page: str, label: str) -> None:
    st.page_link(page, label=label, icon=":material/arrow_forward:")
