"""What the charts of lots share: lanes from top to bottom, periods from left to right, and lots to click on."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from lotwise.charts import theme

PAD = 0.04  # of a period's width, on either side
SLOT = 1 - 2 * PAD


def lane_figure(lanes: Sequence[str], periods: Sequence[str], lane_height: int) -> go.Figure:
    """Lane n is centred on y = n, and period n on x = n."""
    borders = {"tickvals": np.arange(len(periods) + 1) - 0.5, "showgrid": True, "gridcolor": theme.GRID}
    across = {"range": [-0.5, len(periods) - 0.5], "side": "top", "minor": borders, "tickangle": 0}
    return theme.figure(
        108 + lane_height * len(lanes),
        barmode="overlay",
        hovermode="closest",
        dragmode=False,
        uniformtext={"minsize": 11, "mode": "hide"},
        legend={"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        margin={"l": theme.margin_for(lanes), "t": 64},
        xaxis=theme.period_axis(periods) | across,
        yaxis=theme.named_axis(lanes) | {"range": [len(lanes) - 0.5, -0.5], "ticklabelstandoff": 6},
    )


def bars(name: str, lane: ArrayLike, left: ArrayLike, length: ArrayLike, height: float, **more: Any) -> go.Bar:
    """Bars that stay quiet under the pointer unless they are given `hovertext`."""
    look = {
        "hoverinfo": "text" if "hovertext" in more else "skip",
        "showlegend": bool(np.size(lane)),
        "selected": {"textfont": {"color": theme.INK}},  # without this, Plotly fails on a click on a labelled bar
        "unselected": {"marker": {"opacity": 1}, "textfont": {"color": theme.INK}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11, "color": theme.INK},
    }
    return go.Bar(name=name, y=lane, base=left, x=length, width=height, orientation="h", **(look | more))


def links(lane: ArrayLike, left: ArrayLike, right: ArrayLike) -> go.Scatter:
    """A line for each setup that is carried from one period into the next."""
    gaps = np.full(np.size(lane), np.nan)
    return go.Scatter(
        name="Setup carried over",
        x=np.column_stack([left, right, gaps]).ravel(),
        y=np.column_stack([lane, lane, gaps]).ravel(),
        mode="lines+markers",
        line={"color": theme.CARRIED, "width": 2},
        marker={"size": 4},
        unselected={"marker": {"opacity": 1}},
        hoverinfo="skip",
    )


def late_marks(name: str, x: ArrayLike, lane: ArrayLike, **more: Any) -> go.Scatter:
    return go.Scatter(
        name=name,
        x=x,
        y=lane,
        mode="markers",
        marker={"symbol": "triangle-down", "size": 10, "color": theme.SHORTAGE},
        unselected={"marker": {"opacity": 1}},
        hoverinfo="text" if "hovertext" in more else "skip",
        **more,
    )


def labels(x: ArrayLike, lane: ArrayLike, text: Sequence[str], **more: Any) -> go.Scatter:
    """A trace of their own, because Plotly is slow to fit text into bars."""
    look = {"textfont": {"size": 11}, "unselected": {"textfont": {"color": theme.INK}}, "showlegend": False}
    return go.Scatter(x=x, y=lane, mode="text", text=text, hoverinfo="skip", **look, **more)


def outline(lane: ArrayLike, left: ArrayLike, length: ArrayLike, height: float, name: str = "Selected lot") -> go.Bar:
    frame = {"color": "rgba(0,0,0,0)", "line": {"color": theme.INK, "width": 2}}
    return bars(name, lane, left, length, height, marker=frame)
