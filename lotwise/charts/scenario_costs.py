"""Cost by kind, a bar per scenario."""

from collections.abc import Sequence

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.comparison import SHIFTS, Case
from lotwise.text.formatting import COST_LABELS, listing, money

_COLOURS = {label: theme.COST_COLOURS[kind] for kind, label in COST_LABELS.items()} | {SHIFTS: theme.CARRIED}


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
