"""The best plan's cost as the search goes on."""

import plotly.graph_objects as go

from lotwise.charts import theme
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
