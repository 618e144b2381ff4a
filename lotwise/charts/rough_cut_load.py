"""The hours that the demand asks of each resource, before any planning, against its capacity."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.text.formatting import escape_plotly, number, percent, shorten
from solver.first_plans.rough_cut import RoughCut
from solver.model.instance import order_flows
from solver.model.problem import Problem

_PANEL_PIXELS, _GAP_PIXELS = 230, 72


def rough_cut_load(problem: Problem, rough: RoughCut, resources: Sequence[int]) -> go.Figure:
    """A panel per resource, two abreast."""
    abreast = min(2, len(resources))
    rows = -(-len(resources) // abreast)
    figure = theme.figure(_PANEL_PIXELS * rows + 50, barmode="stack", bargap=0.25, margin={"b": 24})
    edges = np.arange(len(problem.periods) + 1) - 0.5
    orders = order_flows(problem)
    for panel, resource in enumerate(resources):
        run, setup, capacity = rough.run_hours[resource], rough.setup_hours[resource], problem.capacity[resource]
        row, column = divmod(panel, abreast)
        left, top = column * 0.53, 1 - row / rows
        suffix = str(panel + 1) if panel else ""
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": not panel}
        across = {"domain": [left, left + (0.47 if abreast > 1 else 1)], "anchor": axes["yaxis"], "tickangle": 0}
        ceiling = top - _GAP_PIXELS / _PANEL_PIXELS / rows
        up = {"domain": [max(0, top - 1 / rows), ceiling], "anchor": axes["xaxis"]}
        figure.layout[f"xaxis{suffix}"] = theme.named_axis(problem.periods, 12 // abreast) | across
        figure.layout[f"yaxis{suffix}"] = up | {"rangemode": "tozero", "ticksuffix": " h"}
        decided, new_run, new_setup = orders.hours[resource], run - orders.run[resource], setup - orders.setup[resource]
        about = [
            theme.hover(
                label,
                f"Run {number(new_run[at])} h + setup {number(new_setup[at])} h",
                f"Production orders {number(decided[at])} h" if decided[at] else "",
                f"Capacity {number(capacity[at])} h",
            )
            for at, label in enumerate(problem.periods)
        ]
        stack = [("Production orders", decided, theme.DECIDED)] if orders.hours[list(resources)].any() else []
        stack += [("Run", new_run, theme.RUN), ("A setup for every need", new_setup, theme.SETUP)]
        for name, hours, colour in stack:
            bars = {"marker": theme.flat(colour), "hovertext": about, "hoverinfo": "text"}
            figure.add_bar(name=name, legendgroup=name, y=hours, **bars, **axes)
        line = {"color": theme.INK, "width": 2, "shape": "hv"}
        steps = {"x": edges, "y": np.append(capacity, capacity[-1]), "mode": "lines", "line": line}
        figure.add_scatter(name="Capacity", legendgroup="Capacity", hoverinfo="skip", **steps, **axes)
        figure.add_annotation(
            text=_title(problem.resources[resource], run.sum(), setup.sum(), capacity.sum()),
            xref="paper",
            yref="paper",
            x=left,
            y=ceiling,
            xanchor="left",
            yanchor="bottom",
            showarrow=False,
        )
    return figure


def _title(name: str, run: float, setup: float, capacity: float) -> str:
    shares = (
        f"{percent(run / capacity, 0)} run, {percent((run + setup) / capacity, 0)} with setups"
        if capacity
        else "no capacity"
    )
    colour = theme.OVERTIME if run + setup > capacity else theme.MUTED
    return f'<b>{escape_plotly(shorten(name))}</b>   <span style="color:{colour}">{shares}</span>'
