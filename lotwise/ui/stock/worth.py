"""What the stock and the purchases are worth, and how long the stock lasts."""

import streamlit as st

from lotwise.charts.worth import month_bars
from lotwise.data.provenance import period_noun
from lotwise.reports.report import Report
from lotwise.reports.worth.by_month import PURCHASES, STOCK, other_plan, value_by_month
from lotwise.reports.worth.cover import cover_table, idle_table, stock_figures
from lotwise.reports.worth.tail import tail_start
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.figures import show_figures
from lotwise.ui.common.widgets import show_chart, show_grid


def show_worth(report: Report) -> None:
    idle, cover = idle_table(report.result), cover_table(report.result)
    if figures := stock_figures(report.result, idle):
        show_figures(figures)
        _show_months(report)
    else:
        st.caption("To see stock and purchases in money, give each item a unit cost on the Data page.")
    if not idle.empty:
        st.subheader("Stock that nothing needs, or that expires", anchor=False)
        show_grid(idle)
    if not cover.empty:
        st.subheader("How long the stock lasts", anchor=False)
        show_grid(cover)
        st.caption("Cover now is how long today's stock meets all needs. It is empty where it outlasts the plan.")


def _show_months(report: Report) -> None:
    result, other = report.result, other_plan(report)
    table = value_by_month(result, other)
    for place, column in zip(st.columns(2, gap="large"), (STOCK, PURCHASES), strict=True):
        with place:
            show_chart(month_bars(result, table, column, other), column)
    weeks = " A week counts in the month of its Thursday." * (period_noun(result.problem) == "week")
    ends = " Shaded: the data has no later demand, so the plan stocks up for none." * (
        tail_start(result) < len(result.periods)
    )
    unit, objection = str(table.columns[0]).lower(), report.baseline.objection(result)
    st.caption(escape_markdown(f"Stock at each {unit}'s end, and purchases when they arrive.{weeks}{ends} {objection}"))
    with st.expander("The figures, with open purchase orders", type="compact"):
        show_grid(table)
