"""How full each resource is in each period."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.load import excess_label, utilisation
from lotwise.text.formatting import number, percent, when
from solver.model.result import Result

_TOP = 1.5
# Blue deepens up to 100%. Anything above is overtime and changes colour at once.
_SCALE = (
    (0, theme.SURFACE),
    (0.5 / _TOP, "#CFE2F2"),
    (1.001 / _TOP, "#6FA6D4"),
    (1.001 / _TOP, "#F3B08C"),
    (1, "#E2733A"),
)
_MOST_LABELLED_PERIODS = 26


def utilisation_map(result: Result, resources: Sequence[int]) -> go.Figure:
    problem, rows = result.problem, list(resources)
    load, capacity, over = result.evaluation.load[rows], problem.capacity[rows], result.evaluation.above_capacity[rows]
    share = utilisation(load, capacity)
    about = [
        [
            theme.hover(
                f"{problem.resources[resource]} in {when(label)}",
                f"{number(load[row, at])} h of {number(capacity[row, at])} h ({percent(share[row, at], 0)})",
                f"{excess_label(result)}: {number(over[row, at])} h" if over[row, at] else "",
            )
            for at, label in enumerate(problem.periods)
        ]
        for row, resource in enumerate(rows)
    ]
    names = [problem.resources[at] for at in rows]
    figure = theme.figure(
        max(190, 78 + 30 * len(rows)),
        xaxis=theme.period_axis(problem.periods, 110) | {"side": "top", "tickangle": 0},
        yaxis=theme.named_axis(names) | {"autorange": "reversed"},
        margin={"l": theme.margin_for(names), "r": 120, "t": 64, "b": 8},
    )
    ticks = {"tickvals": [0, 0.5, 1, _TOP], "ticktext": ["0%", "50%", "100%", "150% or more"]}
    return figure.add_heatmap(
        z=np.where(over > 0, share.clip(1.002, _TOP), share),
        zmin=0,
        zmax=_TOP,
        colorscale=_SCALE,
        colorbar={"thickness": 10, "outlinewidth": 0, "ypad": 0} | ticks,
        xgap=2,
        ygap=2,
        text=[[_label(value) for value in row] for row in share.tolist()],
        texttemplate="%{text}" if len(problem.periods) <= _MOST_LABELLED_PERIODS else None,
        textfont={"size": 11, "color": theme.INK},
        hovertext=about,
        hoverinfo="text",
    )


def _label(share: float) -> str:
    return "over" if share == np.inf else percent(share, 0) if share >= 0 else "closed"
