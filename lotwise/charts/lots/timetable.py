"""The timetable on the calendar: a row per resource, under one for the customers' orders."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from lotwise.charts import theme
from lotwise.charts.lots.gantt import coloured_runs, setup_name
from lotwise.charts.lots.lanes import bars
from lotwise.charts.lots.marks import Mark, deliveries_in, orders_in
from lotwise.reports.days.chains import Node, late_lots, node_of
from lotwise.reports.days.dates import time_words
from lotwise.reports.shop.ways import by_words
from lotwise.text.formatting import escape_plotly, number, quantity, shorten, when
from solver.model.instance import instance_of
from solver.model.problem import Bools, Floats, Problem
from solver.model.result import Result
from solver.timetable.calendar import bounds_of, period_at, readings_of

_DAY = 86_400_000  # in milliseconds, as Plotly counts
_ROW, _BAR, _FADED = 44, 0.62, 0.18  # pixels; a share of them; the opacity of what is not asked about
_MOST_RUNS = 800
_OUTLINE = "rgba(0,0,0,0)"


class Focus(NamedTuple):
    """A chain stands out, and the rest fades or is left out."""

    chosen: Collection[Node] = ()
    chain: Collection[Node] = ()
    is_alone: bool = False


def reach_of(result: Result, resources: Sequence[int], days: tuple[float, float]) -> tuple[float, float]:
    """The days to pan over: the periods of these `days`, and as many around them as a browser draws quickly."""
    problem, timetable, bounds = result.problem, result.evaluation.timetable, bounds_of(result.problem)
    assert timetable
    periods, places = (
        timetable.runs["period"][np.isin(timetable.runs["resource"], resources)],
        np.arange(len(bounds) - 1),
    )
    first, last = np.clip(period_at(problem, np.add(days, (0.5, -0.5))), 0, places[-1]).tolist()
    apart = np.maximum(first - places, places - last).clip(0)
    so_far = np.bincount(apart[periods], minlength=apart.max() + 1).cumsum()
    drawn = places[(apart == 0) | (so_far[apart] <= _MOST_RUNS)]
    return float(bounds[drawn[0]]), float(bounds[drawn[-1] + 1])


def timetable_chart(
    result: Result, resources: Sequence[int], days: tuple[float, float], wanted: Bools, focus: Focus
) -> go.Figure:
    """It opens on these `days`. Items that are not `wanted` fade. A bar's custom data is its item and period."""
    problem = result.problem
    marks = {"Customer orders": orders_in(result, focus.chain), "Deliveries": deliveries_in(result, focus.chain)}
    marks = {name: each for name, each in marks.items() if each}
    reach = reach_of(result, resources, days)
    runs = _runs(result, resources, reach, wanted, focus)
    runs["lane"] += len(marks)
    figure = _calendar(problem, [*marks, *(problem.resources[at] for at in resources)], days, reach)
    figure.add_traces([_days_off(problem, resources, len(marks)), _overtime(result, resources, len(marks))])
    setups, making = _pieces(problem, runs, "start", "making"), _pieces(problem, runs, "making", "end")
    for name, own, paint in coloured_runs(problem, making[making.order < 0]):
        figure.add_trace(_bars(problem, name, own, paint, is_named=True))
    figure.add_trace(
        _bars(problem, "Production order", making[making.order >= 0], {"color": theme.DECIDED}, is_named=True)
    )
    figure.add_trace(_bars(problem, setup_name(problem), setups, {"color": theme.SETUP}, is_named=False))
    for name, own, colour in (
        ("For late demand", making.is_late, theme.SHORTAGE),
        ("Selected lot", making.is_chosen, theme.INK),
    ):
        frame = {"color": _OUTLINE, "line": {"color": colour, "width": 2.5}}
        left, right = _x(problem, making.left[own]), _x(problem, making.right[own])
        figure.add_trace(bars(name, making.lane[own], left, right - left, _BAR, marker=frame))
    for lane, own_marks in enumerate(marks.values()):
        figure.add_traces(_marks(problem, lane, own_marks))
    return figure


def _calendar(
    problem: Problem, lanes: Sequence[str], days: tuple[float, float], reach: tuple[float, float]
) -> go.Figure:
    today = _x(problem, problem.today).item()
    across = {
        "type": "date", "range": _x(problem, days), "side": "top", "showgrid": True,
        "ticklabelmode": "period", "tickformat": "%a %-d<br>%b %Y", "nticks": 24, "tickangle": 0,
        "minallowed": _x(problem, reach[0] - 1).item(), "maxallowed": _x(problem, max(days[1], reach[1] + 1)).item(),
    }  # fmt: skip
    figure = theme.figure(
        130 + _ROW * len(lanes),
        barmode="overlay",
        hovermode="closest",
        dragmode="pan",
        uirevision=str(days),
        uniformtext={"minsize": 10, "mode": "hide"},
        legend={"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        margin={"l": theme.margin_for(lanes), "t": 64},
        xaxis=across,
        yaxis=theme.named_axis(lanes) | {"range": [len(lanes) - 0.5, -0.85], "fixedrange": True},
    )
    figure.add_shape(
        type="line", x0=today, x1=today, y0=0, y1=1, yref="paper", line={"color": theme.PRIMARY, "width": 2}
    )
    label = {"showarrow": False, "xanchor": "left", "yanchor": "top", "font": {"color": theme.PRIMARY, "size": 11}}
    return figure.add_annotation(x=today, y=1, yref="paper", text="Today", **label)


def _runs(
    result: Result, resources: Sequence[int], reach: tuple[float, float], wanted: Bools, focus: Focus
) -> pd.DataFrame:
    assert result.evaluation.timetable
    runs = pd.DataFrame(result.evaluation.timetable.runs)
    runs = runs[runs.resource.isin(resources) & (runs.end > reach[0] - 1) & (runs.start < reach[1] + 1)]
    nodes = [node_of(*cell) for cell in runs[["way", "period", "order"]].to_numpy().tolist()]
    item, late = instance_of(result.problem).product[runs.way], late_lots(result)
    is_lit = np.array([node in focus.chain for node in nodes], bool) if focus.chain else wanted[item]
    runs = runs.assign(
        item=item,
        lane=pd.Index(resources).get_indexer(pd.Index(runs.resource)),
        is_lit=is_lit,
        is_late=np.array([node in late for node in nodes], bool),
        is_chosen=np.array([node in focus.chosen for node in nodes], bool),
        batches=runs.groupby(["resource", "way", "period", "order"]).batch.transform("size"),
    )
    runs = runs[runs.is_lit | (not focus.is_alone)]
    return runs.assign(about=[_hover(result, run) for run in runs.to_dict("records")])


def _pieces(problem: Problem, runs: pd.DataFrame, first: str, last: str) -> pd.DataFrame:
    """A row from `left` to `right` for each stretch of a run between days off."""
    is_worked, rows = np.diff(readings_of(problem)) > 0, list[tuple[int, float, float]]()
    for at, (resource, left, end) in enumerate(zip(runs.resource, runs[first], runs[last], strict=True)):
        for day in range(int(left), int(np.ceil(end))):
            if not is_worked[resource, day]:
                rows, left = rows + [(at, left, day)] * (day > left), day + 1
        rows += [(at, left, end)] * (end > left + 1e-9)
    places, lefts, rights = np.reshape(rows, (-1, 3)).T
    return runs.iloc[places.astype(int)].assign(left=lefts, right=rights)


def _bars(problem: Problem, name: str, own: pd.DataFrame, paint: dict[str, Any], is_named: bool) -> go.Bar:
    marker = paint | {
        "opacity": np.where(own.is_lit, 1, _FADED),
        "line": {"color": theme.BACKGROUND, "width": 0.5 * is_named},
    }
    more: dict[str, Any] = {
        "marker": marker,
        "hovertext": own.about,
        "customdata": own[["item", "period"]].to_numpy().tolist(),
    }
    if is_named:
        more["text"] = [escape_plotly(shorten(problem.items[item], 20)) for item in own["item"]]
        more["textfont"] = {"size": 11, "color": np.where(own.is_lit, theme.INK, theme.BASELINE)}
    left, right = _x(problem, own.left), _x(problem, own.right)
    return bars(name, own.lane, left, right - left, _BAR if is_named else 0.6 * _BAR, **more)


def _days_off(problem: Problem, resources: Sequence[int], above: int) -> go.Bar:
    is_off = np.vstack([np.tile(problem.workdays == 0, (above, 1)), problem.shifts[list(resources)] == 0])
    edges = np.diff(is_off.astype(int), prepend=0, append=0)
    (lane, first), (_, end) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    return bars(
        "Day off", lane, _x(problem, first), (end - first) * _DAY, 1.0, marker=theme.flat(theme.GRID), legendrank=2000
    )


def _overtime(result: Result, resources: Sequence[int], above: int) -> go.Bar:
    problem, hours = result.problem, result.evaluation.overtime[list(resources)]
    lane, period = np.nonzero(hours)
    about = [
        theme.hover(f"{number(hours[cell])} h of overtime", f"in {when(problem.periods[cell[1]])}")
        for cell in zip(lane, period, strict=True)
    ]
    left, length = _x(problem, bounds_of(problem)[period]), problem.period_days[period] * _DAY
    look = {"marker": theme.flat(theme.OVERTIME), "hovertext": about, "legendrank": 1500}
    return bars("With overtime", lane + above + 0.41, left, length, 0.06, **look)


def _marks(problem: Problem, lane: int, marks: Sequence[Mark]) -> list[go.Scatter]:
    """A late order has a line from when it is due to when it is complete."""
    traces = []
    for is_late, colour in ((False, theme.CARRIED), (True, theme.SHORTAGE)):
        own = [mark for mark in marks if (mark.until > mark.time) == is_late]
        x = [each for mark in own for each in (*_x(problem, [mark.time, mark.until]).tolist(), None)]
        about = [text for mark in own for text in [theme.hover(*mark.lines)] * 3]
        look = {"symbol": "diamond", "size": [11, 5, 0] * len(own), "color": colour, "opacity": 1, "line": {"width": 0}}
        traces.append(
            go.Scatter(
                name="Late order", x=x, y=[lane] * len(x), mode="lines+markers", marker=look,
                line={"color": colour, "width": 2}, hovertext=about, hoverinfo="text",
                showlegend=is_late and bool(own), unselected={"marker": {"opacity": 1}},
            )
        )  # fmt: skip
    return traces


def _hover(result: Result, run: dict[Any, Any]) -> str:
    problem, item = result.problem, run["item"]
    order = f"Production order {problem.production_orders['order'][run['order']]}".rstrip() if run["order"] >= 0 else ""
    batch = f", batch {run['batch'] + 1} of {run['batches']}" * (run["batches"] > 1)
    first, last = time_words(problem, run["start"]), time_words(problem, max(run["end"], run["start"] + 1e-5), True)
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        order,
        f"{quantity(run['quantity'], problem.units[item])}{by_words(problem, run['way'])}{batch}"
        if run["quantity"]
        else "Set up only",
        first if first == last else f"{first} to {last}",
        "For late demand" * run["is_late"],
    )


def _x(problem: Problem, days: ArrayLike) -> Floats:
    return np.asarray((np.datetime64(problem.days[0]).astype(int) + np.asarray(days, float)) * _DAY)
