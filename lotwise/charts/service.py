"""Charts of service: the buffers that a plan holds, and what each target fill rate costs."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.buffers import BUFFER, CONSTANT, STOCK
from lotwise.reports.comparisons.service_price import COST, MISSED, TARGET
from lotwise.text.formatting import escape_plotly, number


def buffer_bars(table: pd.DataFrame, constant: float, unit: str) -> go.Figure:
    """`constant` is the safety stock that would do as well, or nan."""
    figure = theme.figure(
        280,
        xaxis=theme.period_axis(list(table["Period"])),
        yaxis={"title": escape_plotly(unit) or "Quantity", "rangemode": "tozero"},
        barmode="stack",
        bargap=0.3,
    )
    about = [
        theme.hover(row.pop("Period"), *(f"{name}: {number(value)}" for name, value in row.items()))
        for row in table.to_dict("records")
    ]
    shared = {"x": np.arange(len(table)), "hovertext": about, "hoverinfo": "text"}
    figure.add_bar(name=BUFFER, y=table[BUFFER], marker=theme.flat(theme.PRIMARY), **shared)
    rest = table[STOCK] - table[BUFFER]
    figure.add_bar(name="Stock for the forecast", y=rest, marker=theme.flat(theme.RUN_LIGHT), **shared)
    if constant > 0:
        line, ends = {"color": theme.INK, "dash": "dot", "width": 1.5}, [-0.5, len(table) - 0.5]
        figure.add_scatter(name=CONSTANT, x=ends, y=[constant] * 2, mode="lines", line=line, hoverinfo="skip")
    return figure


def price_curve(table: pd.DataFrame, chosen: float | None = None) -> go.Figure:
    """Plans that miss their target stand apart from the line."""
    axis = {"title_text": "Target: units of 100 that ship on time", "tickvals": table[TARGET]}
    figure = theme.figure(380, xaxis=axis, yaxis={"title_text": COST}, showlegend=True)
    for name, rows, mode, marker in (
        ("Every item reaches the target", table[MISSED] == 0, "lines+markers", {"color": theme.PRIMARY}),
        ("Some miss it", table[MISSED] > 0, "markers", {"color": theme.SHORTAGE, "symbol": "x"}),
        ("Chosen", table[TARGET] == chosen, "markers", {"color": theme.INK, "symbol": "circle-open", "size": 22}),
    ):
        if rows.any():
            figure.add_scatter(
                x=table[TARGET][rows].tolist(),
                y=table[COST][rows].tolist(),
                name=name,
                mode=mode,
                marker={"size": 11} | marker,
                unselected={"marker": {"opacity": 1}},
                hovertemplate="%{x} of 100: cost %{y:,.0f}<extra></extra>",
            )
    return figure
