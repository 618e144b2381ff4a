"""Bars by period, stacked from their largest parts, against a capacity."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.resource_load import steps
from lotwise.text.formatting import escape_plotly, number, shorten
from solver.model.problem import Floats

_MOST_PARTS = 8


def stack_against(
    periods: Sequence[str], parts: dict[str, Floats], colours: dict[str, str], capacity: Floats, title: str
) -> go.Figure:
    """The smallest parts are drawn as one. A mark stands above each period that exceeds the capacity."""
    across = theme.period_axis(periods) | {"range": [-0.5, len(periods) - 0.5]}
    figure = theme.figure(
        340, barmode="stack", bargap=0.25, xaxis=across, yaxis={"title": title, "rangemode": "tozero"}
    )
    names = sorted((name for name in parts if parts[name].any()), key=lambda name: -parts[name].sum())
    total = sum(parts.values(), np.zeros(len(periods)))
    drawn = [(name, parts[name], colours[name]) for name in names]
    if len(names) > _MOST_PARTS + 1:
        rest = np.sum([parts[name] for name in names[_MOST_PARTS:]], 0)
        drawn[_MOST_PARTS:] = [(f"{len(names) - _MOST_PARTS} others", rest, theme.GRID)]
    sums = [f"In all {number(used)} of {number(room)}" for used, room in zip(total, capacity, strict=True)]
    for name, amounts, colour in drawn:
        about = [theme.hover(label, f"{name}: {number(amounts[at])}", sums[at]) for at, label in enumerate(periods)]
        look = {"marker": theme.flat(colour), "hovertext": about, "hoverinfo": "text"}
        figure.add_bar(name=escape_plotly(shorten(name)), y=amounts, **look)
    over = np.flatnonzero(total > capacity * (1 + 1e-7) + 1e-5)
    marks = {"marker": {"symbol": "triangle-down", "size": 12, "color": theme.OVERTIME}, "hoverinfo": "skip"}
    figure.add_scatter(name="Above capacity", x=over, y=1.04 * total[over], mode="markers", **marks)
    return figure.add_trace(steps("Capacity", capacity, "solid"))
