"""Cost against the target fill rate."""

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.service_price import COST, MISSED, TARGET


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
