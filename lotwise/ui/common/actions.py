"""The list of what to do with each lot."""

import pandas as pd
import streamlit as st

from lotwise.reports.report import Report
from lotwise.reports.week.actions import KEEP, RESIZE, SET_UP
from lotwise.ui.common.widgets import show_grid
from solver.model.current import has_current

_SHOWN = (
    "Action", "Item", "Description", "Quantity", "Unit", "Start", "Start date", "Due", "Due date", "Resources",
    "Supplier", "Was", "Was in", "Why", "ID",
)  # fmt: skip


def show_actions(report: Report) -> None:
    """It opens on what changes most: lots that are new, moved or cancelled."""
    table = report.to_release
    if has_current(report.result.problem):
        views = {
            "New, moved or cancelled": ~table["Action"].isin([KEEP, RESIZE, SET_UP]),
            "Resized": table["Action"] == RESIZE,
            "All lots": table["Action"] != SET_UP,
        }
        labels = {f"{label} ({int(own.sum()):,})": own for label, own in views.items() if own.any()}
        if labels:
            chosen = st.pills("Show", labels, default=next(iter(labels)), required=True, label_visibility="collapsed")
            table = table[labels[chosen]]
    show_lots(table)


def show_lots(table: pd.DataFrame) -> None:
    """Rows of the order list, by their days where they have any. Cancelled lots come last."""
    if "Start date" in table:
        table = table.drop(columns=["Start", "Due"]).sort_values("Start date", kind="stable")
    table = table.sort_values("Quantity", key=lambda sizes: sizes == 0, kind="stable")
    show_grid(table[[name for name in _SHOWN if name in table]])
