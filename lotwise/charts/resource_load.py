"""One resource's hours against its capacity."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.load import excess_label
from lotwise.reports.worth.tail import tail_start
from lotwise.text.formatting import number
from solver.model.instance import order_flows
from solver.model.models import has_capacity
from solver.model.problem import Floats
from solver.model.result import Result


def resource_load(result: Result, resource: int) -> go.Figure:
    """The stack is as high as the load: production orders, setups and runs fill the regular hours, then overtime."""
    problem, evaluation = result.problem, result.evaluation
    orders = order_flows(problem)
    run, setup = (evaluation.run_time - orders.run)[resource], (evaluation.setup_time - orders.setup)[resource]
    load, over, capacity = evaluation.load[resource], evaluation.above_capacity[resource], problem.capacity[resource]
    decided = orders.hours[resource]
    regular_decided = np.minimum(decided, capacity)
    regular_setup = np.minimum(setup, capacity - regular_decided)
    about = [
        theme.hover(
            label,
            f"Run {number(run[at])} h + setup {number(setup[at])} h",
            f"Production orders {number(decided[at])} h" if decided[at] else "",
            f"Capacity {number(capacity[at])} h",
            f"{excess_label(result)} {number(over[at])} h" if over[at] else "",
        )
        for at, label in enumerate(problem.periods)
    ]
    figure = theme.figure(
        340,
        barmode="stack",
        bargap=0.25,
        xaxis=theme.period_axis(problem.periods) | {"range": [-0.5, len(about) - 0.5]},
        yaxis={"title": "Hours", "rangemode": "tozero"},
    )
    stack = [("Production orders", regular_decided, theme.DECIDED)] if decided.any() else []
    stack += [("Setup", regular_setup, theme.SETUP), ("Run", load - over - regular_decided - regular_setup, theme.RUN)]
    for name, hours, colour in (*stack, (excess_label(result), over, theme.OVERTIME)):
        figure.add_bar(name=name, y=hours, marker=theme.flat(colour), hovertext=about, hoverinfo="text")
    figure.add_trace(steps("Capacity", capacity, "solid"))
    limit = capacity + problem.max_overtime[resource]
    if has_capacity(result.model) and over.any() and (limit < 2 * load.max()).all():
        figure.add_trace(steps("Capacity with all allowed overtime", limit, "dot"))
    return theme.shade_from(figure, tail_start(result), len(about))


def steps(name: str, hours: Floats, dash: str) -> go.Scatter:
    line = {"color": theme.INK, "width": 2, "shape": "hv", "dash": dash}
    edges = np.arange(len(hours) + 1) - 0.5
    return go.Scatter(name=name, x=edges, y=np.append(hours, hours[-1]), mode="lines", line=line, hoverinfo="skip")


def period_bars(periods: Sequence[str], amounts: Sequence[float], title: str, colour: str) -> go.Figure:
    """Sized for half the page's width."""
    figure = theme.figure(260, xaxis=theme.period_axis(periods, 55), yaxis={"title": title, "rangemode": "tozero"})
    about = [theme.hover(label, f"{title}: {number(amount)}") for label, amount in zip(periods, amounts, strict=True)]
    return figure.add_bar(y=amounts, marker=theme.flat(colour), hovertext=about, hoverinfo="text")
