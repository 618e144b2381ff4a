"""One item's stock over time, with what comes in and what goes out."""

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.text.formatting import escape_plotly, number
from solver.model.instance import net_of_orders
from solver.model.result import Result


def stock_curve(result: Result, item: int) -> go.Figure:
    problem, evaluation = net_of_orders(result.problem), result.evaluation
    figure = theme.figure(
        280,
        xaxis=theme.period_axis(problem.periods),
        yaxis={"title": escape_plotly(problem.units[item]) or "Quantity", "rangemode": "tozero"},
        bargap=0.3,
    )
    series = {
        "Arriving": evaluation.arrivals[item] + problem.receipts[item],
        "Needed": problem.demand[item] + evaluation.usage[item],
        "Closing stock": evaluation.stock[item],
        "Late": evaluation.late[item],
        "About to expire": about_to_expire(result)[item],
        "Disposed of": evaluation.disposed[item],
    }
    about = [
        theme.hover(label, *(f"{name}: {number(values[at])}" for name, values in series.items() if values.any()))
        for at, label in enumerate(problem.periods)
    ]
    shared = {"x": np.arange(len(about)), "hovertext": about, "hoverinfo": "text"}
    for name, colour in (("Arriving", theme.RUN_LIGHT), ("Needed", theme.BASELINE), ("Disposed of", theme.DISPOSED)):
        if name != "Disposed of" or series[name].any():
            figure.add_bar(name=name, y=series[name], marker=theme.flat(colour), **shared)
    lines = ("Closing stock", theme.PRIMARY), ("Late", theme.SHORTAGE), ("About to expire", theme.EXPIRING)
    for name, colour in lines:
        if name == "Closing stock" or series[name].any():
            figure.add_scatter(name=name, y=series[name], mode="lines+markers", line={"color": colour}, **shared)
    if safety := problem.safety_stock[item]:
        line = {"color": theme.INK, "dash": "dot", "width": 1.5}
        ends = [-0.5, len(about) - 0.5]
        figure.add_scatter(name="Safety stock", x=ends, y=[safety] * 2, mode="lines", line=line, hoverinfo="skip")
    return figure
