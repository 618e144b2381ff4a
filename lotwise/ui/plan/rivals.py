"""What the saving is measured against, and where that plan overloads the plant."""

import streamlit as st

from lotwise.reports.report import Report
from lotwise.reports.rivals import overload_sentence
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.widgets import show_grid

_SAME_SERVICE = " Each rule has the constant safety stocks that it needs for the target fill rates."


def show_rivals(report: Report) -> None:
    overload = overload_sentence(report.result.problem, report.rival)
    label = escape_markdown(f"Compared with {report.rival.name}{overload.replace(report.rival.title, ', which', 1)}")
    with st.expander(label, icon=":material/balance:", key="rivals", on_change="rerun") as details:
        if not details.open:
            return
        st.caption(
            "ERP rules size lots level by level and ignore capacity. All plans are costed alike, overtime included. "
            "The best rule is the cheapest, even if it does not fit."
            + _SAME_SERVICE
            * bool(report.result.problem.fill_rate.any())
        )
        show_grid(report.plans_compared)
        if not report.rival_overloads.empty:
            st.markdown(f"**Where {escape_markdown(report.rival.name)} needs more than the regular hours**")
            show_grid(report.rival_overloads)
