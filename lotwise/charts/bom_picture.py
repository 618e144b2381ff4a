"""The bill of materials as boxes and lines, end items on the left."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.formatting import escape_plotly, number, quantity, shorten
from solver.problem import BomLine, Problem

_BOX_WIDTH, _ROW_PIXELS, _MOST_LABELLED_LINES = 0.58, 34, 40


def related_items(problem: Problem, item: int, upwards: bool, most: int) -> tuple[list[int], int]:
    """The nearest of what an item is made from or used in, itself first, and how many more there are."""
    neighbours, found = problem.parents_of if upwards else problem.components_of, [item]
    seen = {item}
    for each in found:
        new = [other for other, _ in neighbours[each] if other not in seen]
        seen.update(new)
        found += new
    return found[:most], max(0, len(found) - most)


def bom_picture(problem: Problem, items: Sequence[int]) -> go.Figure:
    shown = set(items)
    lines = [BomLine(at, part, n) for at in items for part, n in problem.components_of[at] if part in shown]
    places = _places(problem, items, lines)
    columns = 1 + max(column for column, _ in places.values())
    reach = max(abs(row) for _, row in places.values()) + 0.6
    figure = theme.figure(
        int(60 + max(90, 2 * reach * _ROW_PIXELS)),
        barmode="overlay",
        xaxis={"visible": False, "range": [-0.02, max(columns, 3) - 1 + _BOX_WIDTH + 0.02], "fixedrange": True},
        yaxis={"visible": False, "range": [reach, -reach], "fixedrange": True},
    )
    _add_lines(figure, lines, places)
    is_made = problem.uses.any(0) if problem.resources else [bool(parts) for parts in problem.components_of]
    is_demanded = problem.demand.any(1)
    kinds = (
        ("Has demand", theme.PRIMARY, theme.BACKGROUND, [at for at in items if is_demanded[at]]),
        ("Made", theme.RUN_LIGHT, theme.INK, [at for at in items if is_made[at] and not is_demanded[at]]),
        ("Bought in", theme.GRID, theme.INK, [at for at in items if not is_made[at] and not is_demanded[at]]),
    )
    for name, fill, ink, boxes in kinds:
        figure.add_bar(
            name=name,
            orientation="h",
            base=[places[at][0] for at in boxes],
            x=[_BOX_WIDTH] * len(boxes),
            y=[places[at][1] for at in boxes],
            width=0.74,
            marker={"color": fill, "cornerradius": 5, "line": {"width": 0}},
            text=[escape_plotly(shorten(problem.items[at], max(10, 84 // max(columns, 3)))) for at in boxes],
            textfont={"color": ink, "size": 12},
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[_about(problem, at) for at in boxes],
            hoverinfo="text",
        )
    return figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})


def _places(problem: Problem, items: Sequence[int], lines: list[BomLine]) -> dict[int, tuple[int, float]]:
    """A column right of all its parents, and a row near theirs, so that few lines cross."""
    parents: dict[int, list[int]] = {item: [] for item in items}
    for line in lines:
        parents[line.component].append(line.parent)
    columns: dict[int, int] = {}
    for item in sorted(items, key=lambda item: problem.level[item]):
        columns[item] = max((columns[parent] + 1 for parent in parents[item]), default=0)
    stacks = [[item for item in items if columns[item] == column] for column in range(max(columns.values()) + 1)]
    tallest = max(map(len, stacks))
    places: dict[int, tuple[int, float]] = {}
    for column, stack in enumerate(stacks):
        stack.sort(key=lambda item: float(np.mean([places[parent][1] for parent in parents[item]] or [0])))
        step = min(2.0, tallest / len(stack))
        places |= {item: (column, step * (row - (len(stack) - 1) / 2)) for row, item in enumerate(stack)}
    return places


def _add_lines(figure: go.Figure, lines: list[BomLine], places: dict[int, tuple[int, float]]) -> None:
    along = np.append(np.linspace(0, 1, 13), np.nan)
    ends = np.array([(*places[line.parent], *places[line.component]) for line in lines]).reshape(-1, 4, 1)
    x = ends[:, 0] + _BOX_WIDTH + (ends[:, 2] - ends[:, 0] - _BOX_WIDTH) * along
    y = ends[:, 1] + (ends[:, 3] - ends[:, 1]) * along**2 * (3 - 2 * along)
    quiet = {"hoverinfo": "skip", "showlegend": False}
    figure.add_scatter(
        x=x.ravel(), y=y.ravel(), mode="lines", line={"color": theme.BASELINE, "width": 1}, zorder=-1, **quiet
    )
    if len(lines) <= _MOST_LABELLED_LINES:
        spot = (np.maximum(x[:, 9], ends[:, 2, 0] - 0.12) if lines else []), y[:, 9]
        labels = ["" if line.quantity == 1 else f"× {number(line.quantity)}" for line in lines]
        font = {"size": 11, "color": theme.INK, "shadow": "auto"}
        figure.add_scatter(
            x=spot[0], y=spot[1], mode="text", text=labels, textposition="top center", textfont=font, **quiet
        )


def _about(problem: Problem, item: int) -> str:
    parts = [f"{number(count)} × {problem.items[part]}" for part, count in problem.components_of[item]]
    demand = problem.demand[item].sum()
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        f"Demand: {quantity(demand, problem.units[item])}" if demand else "",
        *(f"Runs on {problem.resources[resource]}" for resource in problem.resources_of[item][:4]),
        *(f"Needs {part}" for part in parts[:8]),
        f"and {len(parts) - 8} more" if len(parts) > 8 else "",
    )
