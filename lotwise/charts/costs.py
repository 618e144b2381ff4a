"""Bars of what a plan's cost is made of, alone or beside other scenarios."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.data.points import SHIFTS, Case
from lotwise.text.formatting import COST_LABELS, escape_plotly, listing, money

_COLOURS = {label: theme.COST_COLOURS[kind] for kind, label in COST_LABELS.items()} | {SHIFTS: theme.CARRIED}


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


def scenario_costs(cases: Sequence[Case]) -> go.Figure:
    names = theme.named_axis([case.name for case in cases]) | {"autorange": "reversed"}
    costs = {"showgrid": True, "tickformat": ",", "range": [0, 1.25 * max(case.total for case in cases) or 1]}
    figure = theme.figure(100 + 48 * len(cases), barmode="stack", bargap=0.35, xaxis=costs, yaxis=names)
    for kind, colour in _COLOURS.items():
        if any(amounts := [case.costs[kind] for case in cases]):
            hover = f"{kind}: %{{x:,.0f}}<extra></extra>"
            figure.add_bar(x=amounts, orientation="h", name=kind, marker_color=colour, hovertemplate=hover)
    for place, case in enumerate(cases):
        faults = ["overflow"] * bool(case.result.evaluation.overflow) + ["shortage"] * bool(case.result.shortage)
        text = f"<b>{money(case.total)}</b>" + (f", with {listing(faults)}" if faults else "")
        colour = theme.SHORTAGE if faults else theme.INK
        figure.add_annotation(
            x=case.total, y=place, text=text, xanchor="left", xshift=6, showarrow=False, font_color=colour
        )
    return figure
