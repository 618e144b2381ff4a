"""One item's closing stock, split into its buffer and what the forecast will take."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.buffers import BUFFER, CONSTANT, STOCK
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
