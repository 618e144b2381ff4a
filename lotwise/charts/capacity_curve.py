"""Cost against capacity, from a sweep."""

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.curve import COST, PERCENT, SHORTAGE, SHORTFALL
from lotwise.text.formatting import escape_plotly


def capacity_curve(resource: str, curve: pd.DataFrame) -> go.Figure:
    """Plans that deliver less stand apart from the line, since their cost leaves out what they do not make."""
    axis = {"title_text": f"Capacity of {escape_plotly(resource)}", "ticksuffix": "%", "tickvals": curve[PERCENT]}
    figure = theme.figure(320, xaxis=axis, yaxis_title_text=COST, showlegend=True)
    short = curve[SHORTAGE] > 0
    thin = ~short & (curve[SHORTFALL] > curve[SHORTFALL].iloc[-1] * (1 + 1e-6) + 1e-4)
    for name, rows, mode, colour, symbol in (
        ("No shortage", ~short & ~thin, "lines+markers", theme.PRIMARY, "circle"),
        ("Uses up safety stock", thin, "markers", theme.SETUP, "diamond"),
        ("Orders are late", short, "markers", theme.SHORTAGE, "x"),
    ):
        if rows.any():
            figure.add_scatter(
                x=curve[PERCENT][rows],
                y=curve[COST][rows],
                customdata=curve[SHORTAGE][rows],
                name=name,
                mode=mode,
                marker={"color": colour, "symbol": symbol, "size": 10},
                hovertemplate="%{x}: cost %{y:,.0f}, shortage %{customdata:,.0f}<extra></extra>",
            )
    return figure
