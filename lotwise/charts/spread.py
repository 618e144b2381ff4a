"""Charts of how far stock and costs spread over the draws."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.risk.simulation import HIGH, LOW, MEDIAN, Stress
from lotwise.risk.tables import Contender
from lotwise.risk.weeks.outcome import POLICIES, Outcome
from lotwise.text.formatting import escape_plotly, money, number, percent
from solver.model.problem import Floats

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


def fill_ranges(contenders: Sequence[Contender]) -> go.Figure:
    rows = [100 * np.append(each.stress.figures.fill_range, each.stress.fill_rate) for each in contenders]
    return _ranges(contenders, np.array(rows), "Units of 100 that ship on time", number)


def cost_ranges(contenders: Sequence[Contender]) -> go.Figure:
    rows = [each.extra_cost + np.append(each.stress.figures.cost_range, each.stress.cost) for each in contenders]
    return _ranges(contenders, np.array(rows), "Total cost", money)


def _ranges(contenders: Sequence[Contender], rows: Floats, title: str, words: Callable[[float], str]) -> go.Figure:
    """A row holds the quantiles and then the mean."""
    names, places = [each.name for each in contenders], np.arange(len(rows))
    margin = 0.08 * np.ptp(rows) or 0.01 * rows.max() or 1
    figure = theme.figure(
        120 + 40 * len(rows),
        barmode="overlay",
        xaxis={
            "title": title,
            "showgrid": True,
            "tickformat": ",",
            "range": [rows.min() - margin, rows.max() + margin],
        },
        yaxis=theme.named_axis(names) | {"range": [len(rows) - 0.5, -0.5], "showticklabels": len(rows) > 1},
        margin={"l": theme.margin_for(names if len(rows) > 1 else []), "r": 24, "t": 32, "b": 56},
    )
    for name, low, high, colour in BANDS:
        span = {"base": rows[:, low], "x": rows[:, high] - rows[:, low], "y": places, "width": 0.6}
        figure.add_bar(name=name, orientation="h", marker=theme.flat(colour), hoverinfo="skip", **span)
    about = [
        theme.hover(name, f"On average {words(row[-1])}", f"In 9 of 10 draws {words(row[LOW])} to {words(row[HIGH])}")
        for name, row in zip(names, rows, strict=True)
    ]
    dots = {"mode": "markers", "marker": {"color": theme.PRIMARY, "size": 11}, "hovertext": about, "hoverinfo": "text"}
    return figure.add_scatter(name="Average", x=rows[:, -1], y=places, **dots)


def played_runs(outcome: Outcome) -> go.Figure:
    on_time, cost = outcome.figures["on_time"], outcome.figures["cost"]
    across = {"title": on_time.label, "showgrid": True}
    figure = theme.figure(360, xaxis=across, yaxis={"title": cost.label, "tickformat": ","})
    x, y = (np.vstack([each.values, np.full(len(outcome.runs), np.nan)]).T.ravel() for each in (on_time, cost))
    figure.add_scatter(x=x, y=y, mode="lines", line={"color": theme.GRID}, name="The same demand", hoverinfo="skip")
    hover = "Run %{customdata}<br>%{x:.1f} of 100 on time<br>Cost %{y:,.0f}"
    for policy, (name, symbol) in enumerate(zip(POLICIES, ("circle", "diamond"), strict=True)):
        figure.add_scatter(
            x=on_time.values[policy], y=cost.values[policy], mode="markers", name=name,
            marker={"color": theme.SERIES[policy], "size": 10, "symbol": symbol},
            customdata=[number + 1 for number in outcome.runs], hovertemplate=hover,
        )  # fmt: skip
    return figure
