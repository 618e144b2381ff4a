"""Charts whose bars can be clicked."""

import uuid
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from lotwise.ui.common.widgets import show_chart
from lotwise.ui.plan.explain_lot import select_lot
from solver.model.result import Result

_CLICKED = "lot_clicked"
_SCROLL = (
    """<script id="{nonce}">setTimeout(() => document.querySelector(".st-key-{key}").scrollIntoView(), 300)</script>"""
)


def show_clickable(figure: go.Figure, key: str, on_click: Callable[[int, int], None]) -> None:
    """`on_click` gets the bar's custom data, which is a pair."""

    def pick() -> None:
        for point in st.session_state[key].selection.points:
            if pair := point.get("customdata"):
                on_click(*(pair.values() if isinstance(pair, dict) else pair))

    show_chart(figure, key, on_select=pick, selection_mode="points")


def show_lots(result: Result, figure: go.Figure, key: str) -> None:
    """A click scrolls the chart to the top of the window, so that what is said of the lot shows beneath it."""

    def choose(item: int, period: int) -> None:
        select_lot(result, item, period)
        st.session_state[_CLICKED] = True

    show_clickable(figure, key, choose)
    if st.session_state.pop(_CLICKED, False):
        st.html(_SCROLL.format(key=key, nonce=uuid.uuid4().hex), unsafe_allow_javascript=True)
    else:
        st.empty()
