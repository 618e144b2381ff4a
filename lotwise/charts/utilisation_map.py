"""How full each resource is in each period."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.resource_map import resource_map
from lotwise.reports.load import excess_label, utilisation
from lotwise.text.formatting import number, percent
from solver.model.result import Result

_TOP = 1.5
# Blue deepens up to 100%. Anything above is overtime and changes colour at once.
_SCALE = (
    (0, theme.SURFACE),
    (0.5 / _TOP, "#CFE2F2"),
    (1.001 / _TOP, "#6FA6D4"),
    (1.001 / _TOP, "#F3B08C"),
    (1, "#E2733A"),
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
    return figure.update_traces(z=shades, zmax=_TOP, colorscale=_SCALE, colorbar=ticks)


def _label(share: float) -> str:
    return "over" if share == np.inf else percent(share, 0) if share >= 0 else "closed"
