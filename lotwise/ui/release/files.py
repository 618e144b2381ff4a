"""The files that take a plan to the ERP, to purchasing and to the shop floor."""

import re
from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from lotwise.exports.erp_lists import ERPS, import_lists
from lotwise.exports.order_file import order_file
from lotwise.exports.shop_lists import purchases, work_lists
from lotwise.reports.orders import BUY
from lotwise.reports.report import Report
from lotwise.reports.week.actions import NEW
from lotwise.store.records import DataSet
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import released, workspace

_ERP = "erp"


def show_downloads(data_set: DataSet, report: Report, due: pd.DataFrame, key: str) -> None:
    """`due` are the rows of `due_orders`."""
    result, periods = report.result, released.periods_ahead(data_set, report.result)
    ending = re.sub(r"[^\w -]+", "_", f"{data_set.name} {result.periods[0]}")[:100].strip()

    def offer(label: str, build: Callable[[], bytes], name: str = "", suffix: str = "xlsx", about: str = "") -> None:
        file, icon = f"{name or label} {ending}.{suffix}", ":material/download:"
        st.download_button(label, build, file, None, f"{key}_{label}", about or None, "ignore", icon=icon)

    with st.container(horizontal=True):
        whole = partial(order_file, result.problem, report.to_release)
        offer("Order list for the ERP", whole, "Order list", "csv", "Every lot of the plan, with what changes.")
        if (report.to_release["Make or buy"] == BUY).any():
            offer("Purchase list", partial(purchases, report, due))
        if len(report.jobs):
            offer("Work lists", partial(work_lists, report, periods))
        erp = _chosen_erp(key)
    if erp:
        rows = due[due["Action"] == NEW]
        for each in import_lists(erp, rows):
            with st.container(horizontal=True, vertical_alignment="center"):
                offer(f"{each.title} ({each.rows:,})", each.content, each.title)
                st.caption(escape_markdown(each.where))
        if len(rows) < len(due):
            st.caption("These leave out the lots of an earlier release. Change those in the ERP by hand.")
        elif rows.empty:
            st.caption("No new lot starts before the next planning run, so there is nothing to import.")


def _chosen_erp(key: str) -> str | None:
    last, key = workspace.recall(_ERP), f"{key}_erp"
    return st.selectbox(
        "Import lists for", ERPS, ERPS.index(last) if last in ERPS else None, key=key, placeholder="Odoo or ERPNext",
        on_change=lambda: workspace.remember(_ERP, st.session_state[key]), label_visibility="collapsed", width=220,
    )  # fmt: skip
