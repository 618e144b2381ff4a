"""The range of one item's closing stock over the draws, around the planned one."""

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.risk.simulation import HIGH, LOW, MEDIAN, Stress
from lotwise.text.formatting import escape_plotly, number, percent

BANDS = ("9 of 10 draws", LOW, HIGH, "#DCEAF6"), ("Half of the draws", LOW + 1, HIGH - 1, theme.RUN_LIGHT)


def stock_fan(stress: Stress, item: int) -> go.Figure:
    problem, figures = stress.result.problem, stress.figures
    stock, planned, late = figures.stock_range[item].T, stress.result.evaluation.stock[item], figures.late[item]
    top = max(stock.max(), planned.max(), late.max()) or 1
    figure = theme.figure(
        320,
        xaxis=theme.period_axis(problem.periods),
        yaxis={"title": escape_plotly(problem.units[item]) or "Quantity", "range": [-0.03 * top, 1.05 * top]},
        hovermode="x",
    )
    places = np.arange(len(problem.periods))
    for name, low, high, colour in BANDS:
        outline = {"x": np.append(places, places[::-1]), "y": np.append(stock[high], stock[low, ::-1])}
        figure.add_scatter(name=name, mode="none", fill="toself", fillcolor=colour, hoverinfo="skip", **outline)
    about = [
        theme.hover(
            label,
            f"In 9 of 10 draws: {number(stock[LOW, at])} to {number(stock[HIGH, at])}",
            f"As planned: {number(planned[at])}",
            f"Chance that demand is late: {percent(figures.miss_chance[item, at], 0)}" * bool(problem.demand[item, at]),
        )
        for at, label in enumerate(problem.periods)
    ]
    middle = {"line_color": theme.PRIMARY, "hovertext": about, "hoverinfo": "text"}
    figure.add_scatter(name="Middle draw", x=places, y=stock[MEDIAN], mode="lines+markers", **middle)
    lines = {"x": places, "mode": "lines", "hoverinfo": "skip"}
    figure.add_scatter(name="As planned", y=planned, line={"color": theme.INK, "dash": "dot", "width": 1.5}, **lines)
    if late.any():
        figure.add_scatter(name="Late, on average", y=late, line_color=theme.SHORTAGE, **lines)
    return figure
