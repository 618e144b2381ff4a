"""Perishable stock by how fresh it is, and what is disposed of."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.text.formatting import escape_plotly, listing, number
from solver.model.result import Result


def expiring_stock(result: Result, items: Sequence[int]) -> go.Figure:
    """The `items` together. Hover text names those with the most."""
    problem, rows = result.problem, list(items)
    units, oldest = {problem.units[item] for item in rows}, about_to_expire(result)[rows]
    title = "Quantity, in mixed units" if len(units) > 1 else escape_plotly(units.pop()) or "Quantity"
    across = theme.period_axis(problem.periods) | {"range": [-0.5, len(problem.periods) - 0.5]}
    figure = theme.figure(300, barmode="stack", bargap=0.25, showlegend=True, xaxis=across)
    series = (
        ("Disposed of", result.evaluation.disposed[rows], theme.DISPOSED),
        ("About to expire", oldest, theme.EXPIRING),
        ("Fresh stock", (result.evaluation.stock[rows] - oldest).clip(0), theme.RUN_LIGHT),
    )
    for name, amounts, colour in series:
        about = [
            theme.hover(
                label,
                f"{name}: {number(each.sum())}",
                listing([problem.items[rows[at]] for at in np.argsort(-each, kind="stable") if each[at]]),
            )
            for label, each in zip(problem.periods, amounts.T, strict=True)
        ]
        figure.add_bar(name=name, y=amounts.sum(0), marker=theme.flat(colour), hovertext=about, hoverinfo="text")
    return figure.update_yaxes(title=title, rangemode="tozero")
