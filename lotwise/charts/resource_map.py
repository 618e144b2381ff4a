"""Maps of resources by period: how full each is, and how likely its overtime."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.load import excess_label, utilisation
from lotwise.reports.worth.tail import tail_start
from lotwise.risk.simulation import Stress
from lotwise.risk.tables import RARE, chance_beyond_hours
from lotwise.text.formatting import number, percent, when
from solver.model.problem import Problem
from solver.model.result import Result

_MOST_LABELLED_PERIODS = 26
_TOP = 1.5
# Blue deepens up to 100%. Anything above is overtime and changes colour at once.
_SCALE = (
    (0, theme.SURFACE),
    (0.5 / _TOP, "#CFE2F2"),
    (1.001 / _TOP, "#6FA6D4"),
    (1.001 / _TOP, "#F3B08C"),
    (1, "#E2733A"),
)
_CHANCE_SCALE = ((0, theme.SURFACE), (0.3, "#F8CFB6"), (1, "#E2733A"))


def resource_map(
    problem: Problem, resources: Sequence[int], labels: list[list[str]], about: Callable[[tuple[int, int]], list[str]]
) -> go.Figure:
    """`about` gives the hover lines of a resource and period."""
    names, periods = [problem.resources[at] for at in resources], list(enumerate(problem.periods))
    figure = theme.figure(
        max(190, 78 + 30 * len(names)),
        xaxis=theme.period_axis(problem.periods, 110) | {"side": "top", "tickangle": 0},
        yaxis=theme.named_axis(names) | {"autorange": "reversed"},
        margin={"l": theme.margin_for(names), "r": 120, "t": 64, "b": 8},
    )
    return figure.add_heatmap(
        zmin=0,
        colorbar={"thickness": 10, "outlinewidth": 0, "ypad": 0},
        xgap=2,
        ygap=2,
        text=labels,
        texttemplate="%{text}" if len(periods) <= _MOST_LABELLED_PERIODS else None,
        textfont={"size": 11, "color": theme.INK},
        hovertext=[
            [theme.hover(f"{name} in {when(label)}", *about((resource, at))) for at, label in periods]
            for resource, name in zip(resources, names, strict=True)
        ],
        hoverinfo="text",
    )


def utilisation_map(result: Result, resources: Sequence[int]) -> go.Figure:
    load, capacity, over = result.evaluation.load, result.problem.capacity, result.evaluation.above_capacity
    share, rows = utilisation(load, capacity), list(resources)

    def about(cell: tuple[int, int]) -> list[str]:
        return [
            f"{number(load[cell])} h of {number(capacity[cell])} h ({percent(share[cell], 0)})",
            f"{excess_label(result)}: {number(over[cell])} h" if over[cell] else "",
        ]

    figure = resource_map(result.problem, rows, [list(map(_label, row)) for row in share[rows].tolist()], about)
    ticks = {"tickvals": [0, 0.5, 1, _TOP], "ticktext": ["0%", "50%", "100%", "150% or more"]}
    shades = np.where(over > 0, share.clip(1.002, _TOP), share)[rows]
    figure.update_traces(z=shades, zmax=_TOP, colorscale=_SCALE, colorbar=ticks)
    return theme.shade_from(figure, tail_start(result), len(result.periods))


def _label(share: float) -> str:
    return "over" if share == np.inf else percent(share, 0) if share >= 0 else "closed"


def overtime_chances(stress: Stress, resources: Sequence[int]) -> go.Figure:
    result, figures, chances = stress.result, stress.figures, chance_beyond_hours(stress)[list(resources)]

    def about(cell: tuple[int, int]) -> list[str]:
        return [
            f"Planned: {number(result.evaluation.load[cell])} h of {number(result.problem.capacity[cell])} h",
            f"{excess_label(result)}: {_draws(figures.overtime_chance[cell])}",
            f"Work has to wait: {_draws(figures.slip_chance[cell])}" if figures.slip_chance[cell] else "",
        ]

    labels = [[percent(chance, 0) if chance >= RARE else "" for chance in row] for row in chances.tolist()]
    figure = resource_map(result.problem, resources, labels, about)
    ticks = {"tickvals": [0, 0.5, 1], "ticktext": ["Never", "50%", "Always"]}
    return figure.update_traces(z=chances, zmax=1, colorscale=_CHANCE_SCALE, colorbar=ticks)


def _draws(chance: float) -> str:
    return f"{number(100 * chance, 0)} of 100 draws"
