"""Cost and delivery against capacity, from a sweep."""

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.curve import BACKLOG, BEYOND_TARGET, COST, PERCENT, SHORTAGE, SHORTFALL
from lotwise.text.formatting import escape_plotly, number


def capacity_curve(resource: str, curve: pd.DataFrame) -> go.Figure:
    """Plans that deliver less than the last stand apart from the line: their cost leaves out what they do not make."""
    lacks = curve[SHORTAGE], curve[SHORTFALL] + curve.get(BEYOND_TARGET, 0)
    short, thin = (lack > lack.iloc[-1] * (1 + 1e-6) + 1e-4 for lack in lacks)
    reserve = "buffer" if BEYOND_TARGET in curve else "safety stock"
    axis = {"title_text": f"Capacity of {escape_plotly(resource)}", "ticksuffix": "%", "tickvals": curve[PERCENT]}
    figure = theme.figure(
        440,
        xaxis=axis | {"anchor": "y2"},
        yaxis={"title_text": COST, "domain": [0.42, 1]},
        yaxis2={"title_text": "Units × periods", "domain": [0, 0.32], "rangemode": "nonnegative"},
        showlegend=True,
    )
    for name, rows, mode, colour, symbol in (
        ("Cost", ~short & ~thin, "lines+markers", theme.PRIMARY, "circle"),
        (f"Cost, with less {reserve}", thin & ~short, "markers", theme.SETUP, "diamond"),
        ("Cost, with more shortage", short, "markers", theme.SHORTAGE, "x"),
    ):
        if rows.any():
            figure.add_scatter(
                x=curve[PERCENT][rows],
                y=curve[COST][rows],
                name=name,
                mode=mode,
                marker={"color": colour, "symbol": symbol, "size": 10},
                hovertemplate="%{x}: cost %{y:,.0f}<extra></extra>",
            )
    bars = {SHORTAGE: theme.SHORTAGE, BACKLOG: theme.OVERTIME, SHORTFALL: theme.SETUP, BEYOND_TARGET: theme.DECIDED}
    for name, colour in bars.items():
        if name == SHORTAGE or (name in curve and curve[name].any()):
            figure.add_bar(
                x=curve[PERCENT],
                y=curve[name],
                yaxis="y2",
                name=name,
                marker=theme.flat(colour),
                text=list(map(number, curve[name])),
                textposition="outside",
                cliponaxis=False,
                hovertemplate=f"%{{x}}: {name.lower()} %{{text}}<extra></extra>",
            )
    return figure.update_layout(bargap=0.5)
