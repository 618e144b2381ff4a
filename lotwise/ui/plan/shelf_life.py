"""What is about to expire and what is disposed of, where any item has a shelf life."""

import numpy as np
import streamlit as st

from lotwise.charts.shop.expiring_stock import expiring_stock
from lotwise.reports.report import Report
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.ui.common.widgets import item_names, kept, show_chart, show_text_table


def show_shelf_life(report: Report) -> None:
    result, problem = report.result, report.result.problem
    if problem.is_default("shelf_life"):
        return
    st.subheader("Shelf life", anchor=False)
    st.caption("Stock that is about to expire must be used in the next period. Items most at risk come first.")
    order = np.lexsort((-about_to_expire(result).sum(1), -result.evaluation.disposed.sum(1))).tolist()
    items = {problem.items[item]: item for item in order if np.isfinite(problem.shelf_life[item])}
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
        show_text_table(report.disposals.drop(columns="Description", errors="ignore"), "disposals")
