"""Cost against delivery, a dot per policy and run. A line joins the two that met the same demand."""

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.risk.weeks.outcome import POLICIES, Outcome


def played_runs(outcome: Outcome) -> go.Figure:
    on_time, cost = outcome.figures["on_time"], outcome.figures["cost"]
    across = {"title": on_time.label, "showgrid": True}
    figure = theme.figure(360, xaxis=across, yaxis={"title": cost.label, "tickformat": ","})
    x, y = (np.vstack([each.values, np.full(len(outcome.runs), np.nan)]).T.ravel() for each in (on_time, cost))
    figure.add_scatter(x=x, y=y, mode="lines", line={"color": theme.GRID}, name="The same demand", hoverinfo="skip")
    hover = "Run %{customdata}<br>%{x:.1f} of 100 on time<br>Cost %{y:,.0f}"
    for policy, (name, symbol) in enumerate(zip(POLICIES, ("circle", "diamond"), strict=True)):
        figure.add_scatter(
            x=on_time.values[policy], y=cost.values[policy], mode="markers", name=name,
            marker={"color": theme.SERIES[policy], "size": 10, "symbol": symbol},
            customdata=[number + 1 for number in outcome.runs], hovertemplate=hover,
        )  # fmt: skip
    return figure
