"""The chance that each resource's work does not fit its regular hours, in each period."""

from collections.abc import Sequence

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.resource_map import resource_map
from lotwise.reports.load import excess_label
from lotwise.risk.simulation import Stress
from lotwise.risk.tables import RARE, chance_beyond_hours
from lotwise.text.formatting import number, percent

_SCALE = ((0, theme.SURFACE), (0.3, "#F8CFB6"), (1, "#E2733A"))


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
    return figure.update_traces(z=chances, zmax=1, colorscale=_SCALE, colorbar=ticks)


def _draws(chance: float) -> str:
    return f"{number(100 * chance, 0)} of 100 draws"
