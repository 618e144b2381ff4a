"""The schedule of a large plant in two steps: each resource's load by period, and the lots of one such cell.

Both take rows of the plan's `sequence` with a further column, `late`, for the lots of items that are late.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.lots.gantt import coloured_runs, job_hover, setup_name
from lotwise.charts.lots.lanes import PAD, SLOT, bars, labels, lane_figure, late_marks, outline
from lotwise.reports.load import FULL, excess_label, utilisation
from lotwise.reports.sequence import PLANNED
from lotwise.text.formatting import count, escape_plotly, number, percent, quantity, when
from solver.model.result import Result

_HEIGHT = 0.8
_MOST_LABELLED_PERIODS = 26
_LATE = "For an item that is late"
_ROOM, _OVER = "#E4EEF7", "#F3B08C"


def load_cells(
    result: Result, jobs: pd.DataFrame, resources: Sequence[int], periods: range, opened: tuple[int, int]
) -> go.Figure:
    """A box's custom data is its resource and period. One that holds none of the `jobs` fades."""
    problem = result.problem
    lane, slot = np.indices((len(resources), len(periods))).reshape(2, -1)
    cells = np.array(resources)[lane], slot + periods.start
    load, capacity = result.evaluation.load[cells], problem.capacity[cells]
    share, over = utilisation(load, capacity), result.evaluation.above_capacity[cells] > 0
    inside = jobs.groupby(["resource", "period"]).late.agg(["size", "sum"])
    lots, late = inside.reindex(pd.MultiIndex.from_arrays(cells), fill_value=0).to_numpy(int).T
    about = np.array(
        [
            theme.hover(
                f"{problem.resources[resource]} in {when(problem.periods[period])}",
                f"{number(load[at])} h of {number(capacity[at])} h, {count(lots[at], 'lot')}",
            )
            for at, (resource, period) in enumerate(zip(*cells, strict=True))
        ]
    )
    left, width, full = slot - 0.5 + PAD, np.full(len(slot), SLOT), share >= FULL
    kinds = (
        ("Has room", ~full & ~over, _ROOM),
        ("Full", full & ~over, theme.RUN_LIGHT),
        (excess_label(result), over, _OVER),
    )
    figure = lane_figure([problem.resources[at] for at in resources], [problem.periods[at] for at in periods], 32)
    for name, part, colour in kinds:
        marker = theme.flat(colour) | {"opacity": np.where(lots[part], 1, 0.3)}
        more = {"marker": marker, "hovertext": about[part], "customdata": np.column_stack(cells)[part].tolist()}
        figure.add_trace(bars(name, lane[part], left[part], width[part], _HEIGHT, **more))
    if len(periods) <= _MOST_LABELLED_PERIODS:
        figure.add_trace(labels(slot, lane, [percent(each, 0) for each in share]))
    chosen = (cells[0] == opened[0]) & (cells[1] == opened[1])
    figure.add_trace(outline(lane[chosen], left[chosen], width[chosen], _HEIGHT, "Shown below"))
    return figure.add_trace(late_marks(_LATE, slot[late > 0] + 0.36, lane[late > 0] - 0.3))


def period_lots(result: Result, jobs: pd.DataFrame, selected: tuple[int, int] | None = None) -> go.Figure:
    """A lane for each of the `jobs` of one resource and period, along its hours. Custom data is item and period."""
    problem, cell = result.problem, (jobs.resource.iloc[0], jobs.period.iloc[0])
    capacity = problem.capacity[cell]
    span = max(capacity, result.evaluation.load[cell]) or 1
    jobs = jobs.assign(lane=range(len(jobs)), about=[job_hover(result, job) for job in jobs.to_dict("records")])
    figure = lane_figure([problem.items[item] for item in jobs["item"]], [""], 26)
    hours = {"range": [0, 1.12 * span], "side": "top", "ticksuffix": " h", "showgrid": True}
    figure.layout.xaxis = hours
    figure.update_layout(margin_t=36, height=80 + 26 * len(jobs), yaxis={"showgrid": True, "gridcolor": theme.SURFACE})

    def draw(name: str, part: pd.DataFrame, left: pd.Series, length: pd.Series, look: dict) -> None:
        more = {"hovertext": part.about, "customdata": part[["item", "period"]].to_numpy().tolist()}
        visible = length.clip(lower=0.003 * span)
        figure.add_trace(bars(name, part.lane, left, visible, _HEIGHT, marker=look | {"line": {"width": 0}}, **more))

    lots, orders = jobs[(jobs.order == PLANNED) & (jobs.quantity > 0)], jobs[jobs.order != PLANNED]
    for name, runs, look in (*coloured_runs(problem, lots), ("Production order", orders, {"color": theme.DECIDED})):
        draw(name, runs, runs.start + runs.setup_hours, runs.run_hours, look)
    setups, length = jobs[jobs.setup], jobs.setup_hours + jobs.run_hours
    draw(setup_name(problem), setups, setups.start, setups.setup_hours, {"color": theme.SETUP})
    setups_of = [*(f"on {name}" for name in problem.resources), "setup only"]
    sizes = [
        escape_plotly(quantity(size, problem.units[item]) if size else setups_of[serves])
        for item, size, serves in zip(jobs["item"], jobs.quantity, jobs.serves, strict=True)
    ]
    chosen = (jobs["item"] == selected[0]) & (jobs.period == selected[1]) if selected else jobs.lane < 0
    limit = {"x": [capacity] * 2, "y": [-0.5, len(jobs) - 0.5], "line": {"color": theme.OVERTIME, "dash": "dash"}}
    return figure.add_traces(
        [
            labels(jobs.start + length + 0.008 * span, jobs.lane, sizes, textposition="middle right"),
            go.Scatter(name="End of regular hours", mode="lines", hoverinfo="skip", **limit),
            late_marks(_LATE, np.full(jobs.late.sum(), 1.11 * span), jobs.lane[jobs.late]),
            outline(jobs.lane[chosen], jobs.start[chosen], length[chosen], _HEIGHT),
        ]
    )
