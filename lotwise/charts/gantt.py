"""The schedule: a lane per resource, where a bar's length is the time that it takes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.lanes import PAD, SLOT, bars, lane_figure, links, outline
from lotwise.formatting import escape_plotly, number, quantity, shorten
from lotwise.reports.load import excess, excess_label
from solver.problem import Bools
from solver.result import Result

_LOT_HEIGHT, _LANE_HEIGHT = 0.5, 0.8
_NARROWEST_LABEL = 0.025  # of the chart's width


def gantt(
    result: Result,
    jobs: pd.DataFrame,
    resources: Sequence[int],
    periods: range,
    wanted: Bools,
    selected: tuple[int, int] | None = None,
) -> go.Figure:
    """`jobs` is the plan's `sequence`. Items that are not `wanted` fade. A bar's custom data is its item and period.

    Each lane has one scale throughout: a period is as wide as the lane's longest period, overtime included.
    """
    problem, cells = result.problem, np.ix_(resources, periods)
    capacity, over = problem.capacity[cells], excess(result)[cells]
    longest = (capacity + over).max(1)
    per_hour = SLOT / np.where(longest > 0, longest, 1)
    lanes, slots = np.indices(capacity.shape).reshape(2, -1)
    opening, regular = slots - 0.5 + PAD, capacity.ravel() * per_hour[lanes]
    late = over.ravel() > 0

    jobs = jobs[jobs.resource.isin(resources) & jobs.period.isin(periods)]
    lane = pd.Index(resources).get_indexer(jobs.resource)
    jobs = jobs.assign(
        lane=lane,
        left=jobs.period - periods.start - 0.5 + PAD + jobs.start * per_hour[lane],
        setup_width=jobs.setup_hours * per_hour[lane],
        run_width=jobs.run_hours * per_hour[lane],
        wanted=wanted[jobs["item"]],
        about=[_about(result, job) for job in jobs.to_dict("records")],
    )
    figure = lane_figure([problem.resources[at] for at in resources], [problem.periods[at] for at in periods], 54)
    figure.add_traces(
        [
            bars("Regular hours", lanes, opening, regular, _LANE_HEIGHT, marker=theme.flat(theme.GRID), legendrank=5),
            bars(
                excess_label(result),
                lanes[late],
                (opening + regular)[late],
                (over.ravel() * per_hour[lanes])[late],
                _LANE_HEIGHT,
                marker={"color": theme.OVERTIME, "line": {"color": theme.OVERTIME, "width": 1}},
                hovertext=[f"{excess_label(result)}: {number(hours)} h" for hours in over.ravel()[late]],
                legendrank=4,
            ),
            *_lots(result, jobs, _NARROWEST_LABEL * len(periods)),
            _carryovers(jobs, periods).update(legendrank=3),
        ]
    )
    if selected:
        chosen = jobs[(jobs["item"] == selected[0]) & (jobs.period == selected[1])]
        figure.add_trace(outline(chosen.lane, chosen.left, chosen.setup_width + chosen.run_width, _LOT_HEIGHT))
    return figure


def _lots(result: Result, jobs: pd.DataFrame, narrowest_label: float) -> list[go.Bar]:
    def draw(name: str, part: pd.DataFrame, left: pd.Series, width: pd.Series, colour: str) -> go.Bar:
        edge = {"color": theme.BACKGROUND, "width": 0.5}
        marker = {"color": colour, "line": edge, "opacity": np.where(part.wanted, 1, 0.25)}
        data = part[["item", "period"]].to_numpy().tolist()
        return bars(name, part.lane, left, width, _LOT_HEIGHT, marker=marker, hovertext=part.about, customdata=data)

    runs, setups = jobs[jobs.quantity > 0], jobs[jobs.setup_hours > 0]
    names = [
        escape_plotly(shorten(result.problem.items[item], 20)) if width > narrowest_label else ""
        for item, width in zip(runs["item"], runs.run_width, strict=True)
    ]
    instant = jobs[jobs.setup & (jobs.setup_hours == 0)]  # a setup that takes no time still gets a mark
    mark = {"color": theme.SETUP, "line": {"color": theme.SETUP, "width": 2}}
    return [
        draw("Run", runs, runs.left + runs.setup_width, runs.run_width, theme.RUN_LIGHT).update(
            text=names, legendrank=1
        ),
        draw("Setup", setups, setups.left, setups.setup_width, theme.SETUP).update(legendrank=2),
        bars("Setup (takes no time)", instant.lane, instant.left, instant.setup_width + 1e-4, _LOT_HEIGHT, marker=mark),
    ]


def _carryovers(jobs: pd.DataFrame, periods: range) -> go.Scatter:
    """From the end of each carried-out lot to the start of the next period, and in from the chart's left edge."""
    leaving, entering = jobs[jobs.carried_out], jobs[jobs.carried_in & (jobs.period == periods.start)]
    return links(
        np.append(leaving.lane, entering.lane),
        np.append(leaving.left + leaving.setup_width + leaving.run_width, entering.left - 1),
        np.append(leaving.period - periods.start + 0.5 + PAD, entering.left),
    )


def _about(result: Result, job: dict) -> str:
    problem, item = result.problem, job["item"]
    setup = "setup carried over" if job["carried_in"] else f"setup {number(job['setup_hours'])} h"
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        f"{quantity(job['quantity'], problem.units[item])} in {problem.periods[job['period']]}",
        f"Run {number(job['run_hours'])} h, {setup}",
        "Setup kept for the next period" if job["carried_out"] else "",
    )
