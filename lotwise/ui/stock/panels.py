"""The plan against ERP rules, and where the data calls for them, its fill rates and shelf lives."""

import numpy as np
import streamlit as st

from lotwise.charts.service import buffer_bars
from lotwise.charts.shop_rules import expiring_stock
from lotwise.data.provenance import period_noun
from lotwise.reports.buffers import CONSTANT, buffer_table
from lotwise.reports.report import Report
from lotwise.reports.rivals import overload_sentence
from lotwise.reports.service.fill_rates import service_sentence, terms_sentence
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.widgets import item_names, kept, show_chart, show_grid, show_text_table
from solver.model.uncertainty import is_uncertain

_SAME_SERVICE = " Each rule has the constant safety stocks that it needs for the target fill rates."
_ON_BUFFERS = "The buffer is the stock that the forecast leaves untouched until the next supply arrives."
_ON_CONSTANT = (
    f"{CONSTANT} is the least constant one that reaches the target if lots arrive when this plan's do. "
    "It is empty where none would."
)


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
    with st.expander(f"The buffer in each {period_noun(problem)}", type="compact"):
        show_grid(periods)


def show_shelf_life(report: Report) -> None:
    result, problem = report.result, report.result.problem
    if not problem.perishes.any():
        return
    st.subheader("Shelf life", anchor=False)
    st.caption(
        f"What is about to expire must be used in the next {period_noun(problem)}. Items most at risk come first."
    )
    order = np.lexsort((-about_to_expire(result).sum(1), -result.evaluation.disposed.sum(1))).tolist()
    items = {problem.items[item]: item for item in order if problem.perishes[item]}
    chosen = st.selectbox(
        "Perishable item",
        items,
        None,
        item_names(problem),
        placeholder="All together",
        width=400,
        **kept(f"perishable_{hash(tuple(items))}"),
    )
    show_chart(expiring_stock(result, [items[chosen]] if chosen else list(items.values())), "expiring")
    if report.disposals.empty:
        st.success("Nothing is disposed of.", icon=":material/check_circle:")
    else:
        st.markdown("**Disposals**")
        show_text_table(
            report.disposals.drop(columns=["Description", *["Cost"] * (not result.cost.disposal)], errors="ignore"),
            "disposals",
        )
