"""Charts for shop rules: a crew's load, how full a store is, and the stock that expires."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.resource_load import steps
from lotwise.reports.sequence import OWN
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.reports.shop.stores import space_taken
from lotwise.text.formatting import escape_plotly, listing, number, shorten
from solver.model.problem import Floats
from solver.model.result import Result

_MOST_PARTS = 8


def stack_against(
    periods: Sequence[str], parts: dict[str, Floats], colours: dict[str, str], capacity: Floats, title: str
) -> go.Figure:
    """The smallest parts are drawn as one. A mark stands above each period that exceeds the capacity."""
    across = theme.period_axis(periods) | {"range": [-0.5, len(periods) - 0.5]}
    figure = theme.figure(
        340, barmode="stack", bargap=0.25, xaxis=across, yaxis={"title": title, "rangemode": "tozero"}
    )
    names = sorted((name for name in parts if parts[name].any()), key=lambda name: -parts[name].sum())
    total = sum(parts.values(), np.zeros(len(periods)))
    drawn = [(name, parts[name], colours[name]) for name in names]
    if len(names) > _MOST_PARTS + 1:
        rest = np.sum([parts[name] for name in names[_MOST_PARTS:]], 0)
        drawn[_MOST_PARTS:] = [(f"{len(names) - _MOST_PARTS} others", rest, theme.GRID)]
    sums = [f"In all {number(used)} of {number(room)}" for used, room in zip(total, capacity, strict=True)]
    for name, amounts, colour in drawn:
        about = [theme.hover(label, f"{name}: {number(amounts[at])}", sums[at]) for at, label in enumerate(periods)]
        look = {"marker": theme.flat(colour), "hovertext": about, "hoverinfo": "text"}
        figure.add_bar(name=escape_plotly(shorten(name)), y=amounts, **look)
    over = np.flatnonzero(total > capacity * (1 + 1e-7) + 1e-5)
    marks = {"marker": {"symbol": "triangle-down", "size": 12, "color": theme.OVERTIME}, "hoverinfo": "skip"}
    figure.add_scatter(name="Above capacity", x=over, y=1.04 * total[over], mode="markers", **marks)
    return figure.add_trace(steps("Capacity", capacity, "solid"))


def crew_load(result: Result, jobs: pd.DataFrame, crew: int) -> go.Figure:
    """`jobs` is the plan's `sequence`."""
    problem, own = result.problem, jobs[jobs.resource == crew]
    hours = np.zeros((len(problem.resources) + 1, len(problem.periods)))
    np.add.at(hours, (own.serves, own.period), own.setup_hours + own.run_hours)
    parts = {f"Setups of {name}": row for name, row in zip(problem.resources, hours, strict=False) if row.any()}
    parts["Own work"] = hours[OWN]
    colours = theme.group_colours(sorted(parts, key=lambda name: -parts[name].sum()))
    return stack_against(problem.periods, parts, colours, problem.capacity[crew], "Hours")


def store_chart(result: Result, store: int) -> go.Figure:
    problem, parts = result.problem, dict[str, Floats]()
    groups = [family or theme.NO_FAMILY for family in problem.families] or problem.items
    for group, space in zip(groups, space_taken(result, store), strict=True):
        parts[group] = parts.get(group, 0) + space
    colours = theme.group_colours(groups if problem.families else sorted(parts, key=lambda name: -parts[name].sum()))
    capacity = np.full(len(problem.periods), problem.store_capacity[store])
    return stack_against(problem.periods, parts, colours, capacity, "Space")


def expiring_stock(result: Result, items: Sequence[int]) -> go.Figure:
    """The `items` together. Hover text names those with the most."""
    problem, rows = result.problem, list(items)
    units, oldest = {problem.units[item] for item in rows}, about_to_expire(result)[rows]
    title = "Quantity, in mixed units" if len(units) > 1 else escape_plotly(units.pop()) or "Quantity"
    across = theme.period_axis(problem.periods) | {"range": [-0.5, len(problem.periods) - 0.5]}
    figure = theme.figure(300, barmode="stack", bargap=0.25, showlegend=True, xaxis=across)
    series = (
        ("Disposed of", result.evaluation.disposed[rows], theme.DISPOSED),
        ("About to expire", oldest, theme.EXPIRING),
        ("Fresh stock", (result.evaluation.stock[rows] - oldest).clip(0), theme.RUN_LIGHT),
    )
    for name, amounts, colour in series:
        about = [
            theme.hover(
                label,
                f"{name}: {number(each.sum())}",
                listing([problem.items[rows[at]] for at in np.argsort(-each, kind="stable") if each[at]]),
            )
            for label, each in zip(problem.periods, amounts.T, strict=True)
        ]
        figure.add_bar(name=name, y=amounts.sum(0), marker=theme.flat(colour), hovertext=about, hoverinfo="text")
    return figure.update_yaxes(title=title, rangemode="tozero")
