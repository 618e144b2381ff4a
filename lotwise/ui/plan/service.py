"""Fill rates against their targets, and the buffers behind them, where any item has a forecast error."""

import streamlit as st

from lotwise.charts.service.buffer_bars import buffer_bars
from lotwise.reports.buffers import CONSTANT, buffer_table
from lotwise.reports.report import Report
from lotwise.reports.service.fill_rates import service_sentence, terms_sentence
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.widgets import item_names, kept, show_chart, show_grid
from solver.model.uncertainty import is_uncertain

_ON_BUFFERS = "The buffer is the stock that the forecast leaves untouched until the next supply arrives."
_ON_CONSTANT = (
    f"{CONSTANT} is the least constant one that reaches the target if lots arrive when this plan's do. "
    "It is empty where none would."
)


def show_service(report: Report) -> None:
    result, problem = report.result, report.result.problem
    if not is_uncertain(problem).any():
        return
    table = report.fill_rates
    st.subheader("Fill rates and buffers", anchor=False)
    st.write(escape_markdown(service_sentence(problem, result.evaluation)))
    st.caption(escape_markdown(f"{terms_sentence(problem)} {_ON_BUFFERS} {_ON_CONSTANT * (CONSTANT in table)}"))
    show_grid(table)
    items = dict(zip(table["Item"], table.index, strict=True))
    item = items[
        st.selectbox("Buffer of", items, 0, item_names(problem), width=400, **kept(f"buffer_{hash(tuple(items))}"))
    ]
    periods = buffer_table(result, item)
    show_chart(buffer_bars(periods, table.loc[item].get(CONSTANT, 0), problem.units[item]), "buffers")
    with st.expander("The buffer in each period", type="compact"):
        show_grid(periods)
