"""A cell for each resource and period. The charts that use it give the cells their colours."""

from collections.abc import Callable, Sequence

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.text.formatting import when
from solver.model.problem import Problem

_MOST_LABELLED_PERIODS = 26


def resource_map(
    problem: Problem, resources: Sequence[int], labels: list[list[str]], about: Callable[[tuple[int, int]], list[str]]
) -> go.Figure:
    """`about` gives the hover lines of a resource and period."""
    names, periods = [problem.resources[at] for at in resources], list(enumerate(problem.periods))
    figure = theme.figure(
        max(190, 78 + 30 * len(names)),
        xaxis=theme.period_axis(problem.periods, 110) | {"side": "top", "tickangle": 0},
        yaxis=theme.named_axis(names) | {"autorange": "reversed"},
        margin={"l": theme.margin_for(names), "r": 120, "t": 64, "b": 8},
    )
    return figure.add_heatmap(
        zmin=0,
        colorbar={"thickness": 10, "outlinewidth": 0, "ypad": 0},
        xgap=2,
        ygap=2,
        text=labels,
        texttemplate="%{text}" if len(periods) <= _MOST_LABELLED_PERIODS else None,
        textfont={"size": 11, "color": theme.INK},
        hovertext=[
            [theme.hover(f"{name} in {when(label)}", *about((resource, at))) for at, label in periods]
            for resource, name in zip(resources, names, strict=True)
        ],
        hoverinfo="text",
    )
