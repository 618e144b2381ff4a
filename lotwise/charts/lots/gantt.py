"""The schedule: a lane per resource, where a bar's length is the time that it takes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.lots.lanes import PAD, SLOT, bars, lane_figure, links, outline
from lotwise.reports.load import excess_label
from lotwise.reports.sequence import OWN, PLANNED
from lotwise.reports.shop.ways import by_words
from lotwise.text.formatting import escape_plotly, money, number, quantity, shorten, when
from solver.model.problem import Bools, Floats, Problem
from solver.model.result import Result
from solver.rules.rulebook import has_shop_rules

_NARROWEST_SETUP = 0.0015  # of the chart's width
_LEAST_SHARE = 0.25  # of the shared scale; a lane with fewer hours would be too small to read
_HOUR_TICKS, _MOST_FAMILIES = 36, 14


class _Look(NamedTuple):
    """Heights are shares of a lane's."""

    pixels: int = 54
    hours: float = 0.8
    run: float = 0.5
    setup: float = 0.5
    narrowest_label: float = 0.025  # of the chart's width
    angle: int | None = 0  # None turns a name that is wider than its bar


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
    Under shop rules, lanes of similar hours share theirs, and an axis shows it.
    """
    problem, cells = result.problem, np.ix_(resources, periods)
    capacity, over = problem.capacity[cells], result.evaluation.above_capacity[cells]
    look = _look(problem)
    longest = (capacity + over).max(1)
    names, shared = [problem.resources[at] for at in resources], _shared_hours(problem, resources, longest)
    if shared:
        longest = np.where((longest <= shared) & (longest >= _LEAST_SHARE * shared), shared, longest)
        names = [name + " *" * bool(0 < hours != shared) for name, hours in zip(names, longest, strict=True)]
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
    figure = lane_figure(names, [problem.periods[at] for at in periods], look.pixels)
    figure.add_traces(
        [
            bars("Regular hours", lanes, opening, regular, look.hours, marker=theme.flat(theme.GRID), legendrank=5),
            bars(
                excess_label(result),
                lanes[late],
                (opening + regular)[late],
                (over.ravel() * per_hour[lanes])[late],
                look.hours,
                marker={"color": theme.OVERTIME, "line": {"color": theme.OVERTIME, "width": 1}},
                hovertext=[f"{excess_label(result)}: {number(hours)} h" for hours in over.ravel()[late]],
                legendrank=4,
            ),
            *_lots(result, jobs, len(periods), look),
            _carryovers(jobs[problem.holds_setup[jobs.resource] > 0], periods).update(legendrank=3),
        ]
    )
    if selected:
        chosen = jobs[(jobs["item"] == selected[0]) & (jobs.period == selected[1])]
        figure.add_trace(outline(chosen.lane, chosen.left, chosen.setup_width + chosen.run_width, look.run))
    return _with_hours(figure, shared, len(periods), bool((longest[longest > 0] != shared).any())) if shared else figure


def _look(problem: Problem) -> _Look:
    """Where the order counts, runs are tall enough for an upright name, and changeovers are bands between them."""
    if not len(problem.changeovers):
        return _Look()
    return _Look(int(np.clip(16 + 8.5 * max(map(len, problem.items)), 54, 120)), 0.92, 0.76, 0.34, 0.012, None)


def _shared_hours(problem: Problem, resources: Sequence[int], longest: Floats) -> float:
    """The longest period of the machines on screen. A plant without shop rules has no shared scale."""
    machines = longest[problem.holds_setup[list(resources)] > 0]
    return float((machines if machines.any() else longest).max()) if has_shop_rules(problem) else 0.0


def _with_hours(figure: go.Figure, hours: float, periods: int, has_others: bool) -> go.Figure:
    """An axis below the lanes, which counts the hours from each period's start."""
    rough = hours * periods / _HOUR_TICKS
    step = next(size for size in np.outer(10.0 ** np.arange(-6, 13), [1, 2, 5]).ravel() if size >= rough)
    marks = np.arange(0, hours - step / 2, step) if step < hours else np.zeros(1)
    ticks = {
        "tickvals": (np.arange(periods)[:, None] - 0.5 + PAD + marks * SLOT / hours).ravel(),
        "ticktext": [number(mark) for mark in marks] * periods,
        "ticks": "outside",
        "tickangle": 0,
        "tickfont": {"size": 11, "color": theme.MUTED},
    }
    title = f"Hours from the start of each period, up to {number(hours)}" + ". * has a scale of its own" * has_others
    axis = {"overlaying": "x", "matches": "x", "side": "bottom", "title": {"text": title, "standoff": 4}} | ticks
    figure.add_scatter(x=[], y=[], xaxis="x2", showlegend=False)
    legend = {"yref": "container", "y": 0, "yanchor": "bottom"}
    return figure.update_layout(xaxis2=axis, legend=legend, height=figure.layout.height + 66, margin_b=110)


def coloured_runs(problem: Problem, runs: pd.DataFrame) -> list[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """The name, the runs and the look of each trace: one per family, or per item where that decides changeovers."""
    groups = [family or theme.NO_FAMILY for family in problem.families]
    if not groups and len(problem.changeovers) and len(problem.items) <= len(theme.FAMILIES):
        groups = list(problem.items)
    if not groups:
        return [("Run", runs, {"color": theme.RUN_LIGHT})]
    colours, of_run = theme.group_colours(groups), np.array(groups, object)[runs["item"]]
    shown = [group for group in colours if group in of_run]
    if len(shown) > _MOST_FAMILIES:
        return [(f"Runs of {len(shown)} families", runs, {"color": [colours[group] for group in of_run]})]
    return [(escape_plotly(shorten(group)), runs[of_run == group], {"color": colours[group]}) for group in shown]


def setup_name(problem: Problem) -> str:
    return "Changeover" if len(problem.changeovers) else "Setup"


def _lots(result: Result, jobs: pd.DataFrame, chart_width: int, look: _Look) -> list[go.Bar]:
    def draw(name: str, part: pd.DataFrame, left: pd.Series, width: pd.Series, paint: dict, **more: Any) -> go.Bar:
        marker = paint | {"opacity": np.where(part.wanted, 1, 0.25)}
        more |= {"marker": marker, "hovertext": part.about, "customdata": part[["item", "period"]].to_numpy().tolist()}
        return bars(name, part.lane, left, width, **more)

    def draw_runs(name: str, runs: pd.DataFrame, paint: dict) -> go.Bar:
        names = [
            escape_plotly(shorten(result.problem.items[item], 20)) if width > look.narrowest_label * chart_width else ""
            for item, width in zip(runs["item"], runs.run_width, strict=True)
        ]
        edged = paint | {"line": {"color": theme.BACKGROUND, "width": 0.5}}
        more: dict[str, Any] = {"height": look.run, "text": names, "textangle": look.angle, "legendrank": 1}
        return draw(name, runs, runs.left + runs.setup_width, runs.run_width, edged, **more)

    planned, setups = jobs.order == PLANNED, jobs[jobs.setup]
    visible = setups.setup_width.clip(lower=_NARROWEST_SETUP * chart_width)
    amber = {
        "color": theme.SETUP,
        "line": {"color": theme.BACKGROUND, "width": 0.5 * (setups.serves != OWN).to_numpy()},
    }
    return [
        *(draw_runs(*each) for each in coloured_runs(result.problem, jobs[planned & (jobs.quantity > 0)])),
        *([] if planned.all() else [draw_runs("Production order", jobs[~planned], {"color": theme.DECIDED})]),
        draw(setup_name(result.problem), setups, setups.left, visible, amber, height=look.setup, legendrank=2),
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
    size = quantity(job["quantity"], problem.units[item])
    setup = "setup carried over" if job["carried_in"] else f"setup {number(job['setup_hours'])} h"
    if job["setup"] and job["before"] >= 0:
        cost = f", cost {money(job['changeover_cost'])}" * bool(job["changeover_cost"])
        setup = f"changeover from {problem.items[job['before']]} {number(job['setup_hours'])} h{cost}"
    if job["serves"] != OWN:
        return theme.hover(problem.items[item], f"On {problem.resources[job['serves']]}: {setup}")
    decided, end = "", job["start"] + job["setup_hours"] + job["run_hours"]
    if job["order"] != PLANNED:
        decided = f"Production order {problem.production_orders['order'][job['order']]}".rstrip()
        setup = setup if job["setup"] else "already started"
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        problem.families[item] if problem.families else "",
        decided,
        f"{size}{by_words(problem, job['way'])} in {when(problem.periods[job['period']])}",
        f"From hour {number(job['start'])} to {number(end)}" if len(problem.changeovers) else "",
        f"Run {number(job['run_hours'])} h, {setup}",
        "Setup kept for the next period" if job["carried_out"] else "",
    )
