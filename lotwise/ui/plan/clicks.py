"""Charts whose bars can be clicked."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from lotwise.ui.common.widgets import show_chart
from lotwise.ui.plan.explain_lot import select_lot
from solver.model.result import Result


def show_clickable(figure: go.Figure, key: str, on_click: Callable[[int, int], None]) -> None:
    """`on_click` gets the bar's custom data, which is a pair."""

    def pick() -> None:
        for point in st.session_state[key].selection.points:
            if pair := point.get("customdata"):
                on_click(*(pair.values() if isinstance(pair, dict) else pair))

    show_chart(figure, key, on_select=pick, selection_mode="points")


def show_lots(result: Result, figure: go.Figure, key: str) -> None:
    show_clickable(figure, key, partial(select_lot, result))
