"""The range of the fill rate or of the cost over the draws, a bar per scenario."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.risk.stock_fan import BANDS
from lotwise.risk.simulation import HIGH, LOW
from lotwise.risk.tables import Contender
from lotwise.text.formatting import money, number
from solver.model.problem import Floats


def fill_ranges(contenders: Sequence[Contender]) -> go.Figure:
    rows = [100 * np.append(each.stress.figures.fill_range, each.stress.fill_rate) for each in contenders]
    return _ranges(contenders, np.array(rows), "Units of 100 that ship on time", number)


def cost_ranges(contenders: Sequence[Contender]) -> go.Figure:
    rows = [each.extra_cost + np.append(each.stress.figures.cost_range, each.stress.cost) for each in contenders]
    return _ranges(contenders, np.array(rows), "Total cost", money)


def _ranges(contenders: Sequence[Contender], rows: Floats, title: str, words: Callable[[float], str]) -> go.Figure:
    """A row holds the quantiles and then the mean."""
    names, places = [each.name for each in contenders], np.arange(len(rows))
    margin = 0.08 * np.ptp(rows) or 0.01 * rows.max() or 1
    figure = theme.figure(
        120 + 40 * len(rows),
        barmode="overlay",
        xaxis={
            "title": title,
            "showgrid": True,
            "tickformat": ",",
            "range": [rows.min() - margin, rows.max() + margin],
        },
        yaxis=theme.named_axis(names) | {"range": [len(rows) - 0.5, -0.5], "showticklabels": len(rows) > 1},
        margin={"l": theme.margin_for(names if len(rows) > 1 else []), "r": 24, "t": 32, "b": 56},
    )
    for name, low, high, colour in BANDS:
        span = {"base": rows[:, low], "x": rows[:, high] - rows[:, low], "y": places, "width": 0.6}
        figure.add_bar(name=name, orientation="h", marker=theme.flat(colour), hoverinfo="skip", **span)
    about = [
        theme.hover(name, f"On average {words(row[-1])}", f"In 9 of 10 draws {words(row[LOW])} to {words(row[HIGH])}")
        for name, row in zip(names, rows, strict=True)
    ]
    dots = {"mode": "markers", "marker": {"color": theme.PRIMARY, "size": 11}, "hovertext": about, "hoverinfo": "text"}
    return figure.add_scatter(name="Average", x=rows[:, -1], y=places, **dots)
