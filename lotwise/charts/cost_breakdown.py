"""What the cost is made of, beside the plan that the saving is measured against."""

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.text.formatting import escape_plotly, money


def cost_breakdown(costs: pd.DataFrame) -> go.Figure:
    """`costs` has the kinds of cost as its index, their labels as its first column, and then a column per plan."""
    plans = list(costs.columns[1:])
    ticks = {"ticktext": [escape_plotly(plan).replace(" (", "<br>(") for plan in plans], "ticklabelstandoff": 6}
    figure = theme.figure(
        64 + 36 * len(plans),
        margin={"l": theme.margin_for([plan.partition(" (")[0] for plan in plans]), "b": 8},
        barmode="stack",
        bargap=0.25,
        showlegend=True,
        uniformtext={"minsize": 12, "mode": "hide"},
        xaxis={"visible": False, "fixedrange": True},
        yaxis=theme.named_axis(plans) | {"autorange": "reversed", "fixedrange": True} | ticks,
    )
    for kind, (label, *amounts) in zip(costs.index, costs.to_numpy().tolist(), strict=True):
        if any(amounts):
            figure.add_bar(
                name=f"{label} {money(amounts[0])}",
                x=amounts,
                orientation="h",
                marker=theme.flat(theme.COST_COLOURS[kind]),
                text=[money(amount) for amount in amounts],
                textposition="inside",
                textangle=0,
                hovertext=[f"{label}: {money(amount)}" for amount in amounts],
                hoverinfo="text",
            )
    return figure
