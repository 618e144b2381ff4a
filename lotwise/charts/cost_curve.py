"""How the cost falls during a run, for one method or for several side by side."""

from collections.abc import Sequence
from itertools import cycle

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.comparisons.race import Entry, best_bound
from lotwise.reports.rivals import Rival
from solver.model.result import Result

_DEAREST_SHOWN = 3  # times the best cost: a far dearer first plan would flatten the rest of the curve


def cost_curve(result: Result, rival: Rival, seconds: float) -> go.Figure:
    """The time axis runs to `seconds`. A cross marks a plan with shortage, which may be cheap for that reason."""
    times, costs, _ = zip(*result.history, strict=True)
    best, end = result.cost.total, max(seconds, result.seconds)
    figure = theme.figure(320, showlegend=True, xaxis={"title": "Seconds", "range": [0, end]}, yaxis_title="Total cost")
    figure.add_scatter(
        x=[*times, result.seconds],
        y=[*costs, best],
        name="Best plan so far",
        mode="lines",
        line={"shape": "hv", "color": theme.PRIMARY, "width": 3},
        hovertemplate="%{y:,.0f} after %{x:.1f} s<extra></extra>",
    )
    if short := [step for step in result.history if step.shortage]:
        figure.add_scatter(
            x=[step.seconds for step in short],
            y=[step.cost for step in short],
            customdata=[step.shortage for step in short],
            name="With shortage",
            mode="markers",
            marker={"symbol": "x", "color": theme.SHORTAGE},
            hovertemplate="%{y:,.0f} with a shortage of %{customdata:,.0f}<extra></extra>",
        )
    ceiling = _DEAREST_SHOWN * best or float("inf")
    levels = [
        (rival.legend, rival.evaluation.cost.total, theme.BASELINE),
        ("No plan costs less", result.lower_bound, theme.CARRIED),
    ]
    shown = [min(cost, ceiling) for cost in costs]
    for name, cost, colour in levels:
        if cost and cost <= ceiling:
            line, hover = {"color": colour, "dash": "dash"}, "%{y:,.0f}"
            figure.add_scatter(x=[0, end], y=[cost, cost], name=name, mode="lines", line=line, hovertemplate=hover)
            shown.append(cost)
    margin = 0.08 * (max(shown) - min(shown) or best or 1)
    return figure.update_yaxes(range=[max(0, min(shown) - margin), max(shown) + margin])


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
