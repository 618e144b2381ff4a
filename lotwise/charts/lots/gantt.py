"""The schedule: a lane per resource, where a bar's length is the time that it takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.lots.lanes import PAD, SLOT, bars, lane_figure, links, outline
from lotwise.reports.load import excess_label
from lotwise.reports.sequence import PLANNED
from lotwise.text.formatting import escape_plotly, number, quantity, shorten, when
from solver.model.problem import Bools
from solver.model.result import Result

_LOT_HEIGHT, _LANE_HEIGHT = 0.5, 0.8
_NARROWEST_LABEL, _NARROWEST_SETUP = 0.025, 0.0015  # of the chart's width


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
    capacity, over = problem.capacity[cells], result.evaluation.above_capacity[cells]
    longest = (capacity + over).max(1)
    per_hour = SLOT / np.where(longest > 0, longest, 1)
    lanes, slots = np.indices(capacity.shape).reshape(2, -1)
    opening, regular = slots - 0.5 + PAD, capacity.ravel() * per_hour[lanes]
    late = over.ravel() > 0

    jobs = jobs[jobs.resource.isin(resources) & jobs.period.isin(periods)]
    lane = pd.Index(resources).get_indexer(pd.Index(jobs.resource))
    jobs = jobs.assign(
        lane=lane,
        left=jobs.period - periods.start - 0.5 + PAD + jobs.start * per_hour[lane],
        setup_width=jobs.setup_hours * per_hour[lane],
        run_width=jobs.run_hours * per_hour[lane],
        wanted=wanted[jobs["item"]],
        about=[job_hover(result, job) for job in jobs.to_dict("records")],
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
            *_lots(result, jobs, len(periods)),
            _carryovers(jobs, periods).update(legendrank=3),
        ]
    )
    if selected:
        chosen = jobs[(jobs["item"] == selected[0]) & (jobs.period == selected[1])]
        figure.add_trace(outline(chosen.lane, chosen.left, chosen.setup_width + chosen.run_width, _LOT_HEIGHT))
    return figure


def _lots(result: Result, jobs: pd.DataFrame, chart_width: int) -> list[go.Bar]:
    def draw(name: str, part: pd.DataFrame, left: pd.Series, width: pd.Series, look: dict, **more: Any) -> go.Bar:
        marker = look | {"opacity": np.where(part.wanted, 1, 0.25)}
        more |= {"marker": marker, "hovertext": part.about, "customdata": part[["item", "period"]].to_numpy().tolist()}
        return bars(name, part.lane, left, width, _LOT_HEIGHT, **more)

    def draw_runs(name: str, runs: pd.DataFrame, colour: str) -> go.Bar:
        names = [
            escape_plotly(shorten(result.problem.items[item], 20)) if width > _NARROWEST_LABEL * chart_width else ""
            for item, width in zip(runs["item"], runs.run_width, strict=True)
        ]
        edged = {"color": colour, "line": {"color": theme.BACKGROUND, "width": 0.5}}
        return draw(name, runs, runs.left + runs.setup_width, runs.run_width, edged, text=names, legendrank=1)

    planned, setups = jobs.order == PLANNED, jobs[jobs.setup]
    visible = setups.setup_width.clip(lower=_NARROWEST_SETUP * chart_width)
    return [
        draw_runs("Run", jobs[planned & (jobs.quantity > 0)], theme.RUN_LIGHT),
        *([] if planned.all() else [draw_runs("Production order", jobs[~planned], theme.DECIDED)]),
        draw("Setup", setups, setups.left, visible, theme.flat(theme.SETUP), legendrank=2),
    ]


def _carryovers(jobs: pd.DataFrame, periods: range) -> go.Scatter:
    """From the end of each carried-out lot to the start of the next period, and in from the chart's left edge."""
    leaving, entering = jobs[jobs.carried_out], jobs[jobs.carried_in & (jobs.period == periods.start)]
    return links(
        np.append(leaving.lane, entering.lane),
        np.append(leaving.left + leaving.setup_width + leaving.run_width, entering.left - 1),
        np.append(leaving.period - periods.start + 0.5 + PAD, entering.left),
    )


def job_hover(result: Result, job: dict) -> str:
    problem, item = result.problem, job["item"]
    setup = "setup carried over" if job["carried_in"] else f"setup {number(job['setup_hours'])} h"
    decided = ""
    if job["order"] != PLANNED:
        decided = f"Production order {problem.production_orders['order'][job['order']]}".rstrip()
        setup = setup if job["setup"] else "already started"
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        decided,
        f"{quantity(job['quantity'], problem.units[item])} in {when(problem.periods[job['period']])}",
        f"Run {number(job['run_hours'])} h, {setup}",
        "Setup kept for the next period" if job["carried_out"] else "",
    )
