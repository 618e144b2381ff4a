"""Cost over time, a line per method."""

from collections.abc import Sequence
from itertools import cycle

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.race import Entry, best_bound


def method_curves(entries: Sequence[Entry], close_up: bool = False) -> go.Figure:
    """A cross marks a plan with shortage. `close_up` cuts off the dear first plans, to show where the methods end."""
    figure = theme.figure(400, xaxis={"title_text": "Seconds", "rangemode": "tozero"}, yaxis_title_text="Total cost")
    results = [entry.result for entry in entries if entry.result]
    end, bound = max((result.seconds for result in results), default=1), best_bound(entries)
    for (method, result, _), colour in zip(entries, cycle(theme.SERIES)):
        if result and result.history:
            seconds, costs, shortages = zip(*result.history, strict=True)
            fits = result.evaluation.feasible
            figure.add_scatter(
                x=[*seconds, end],
                y=[*costs, costs[-1]],
                name=method if fits else f"{method} (over capacity)",
                mode="lines+markers",
                line={"shape": "hv", "color": colour, "dash": "solid" if fits else "dot"},
                marker={"symbol": "x", "size": [7 if short else 0 for short in shortages] + [0], "opacity": 1},
                hovertemplate="%{y:,.0f} after %{x:.1f} s",
            )
    if bound:
        line = {"color": theme.MUTED, "dash": "dash"}
        figure.add_scatter(x=[0, end], y=[bound, bound], name="Lower bound", mode="lines", line=line)
    if close_up and results:
        finals = sorted(result.cost.total for result in results)
        low, middle = min(finals[0], bound or finals[0]), finals[(len(finals) - 1) // 2]
        span = max(2 * (middle - low), 0.1 * low, 1)
        figure.update_yaxes(range=[low - 0.05 * span, low + span])
    return figure.update_layout(showlegend=True)
