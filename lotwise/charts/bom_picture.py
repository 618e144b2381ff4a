"""The bill of materials as a tree. A shared component stands under each of its parents, so no lines cross."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.text.formatting import escape_plotly, number, quantity, shorten
from solver.model.problem import Problem

_BOX_WIDTH, _ROW_PIXELS, _FEWEST_COLUMNS = 0.76, 32, 4


@dataclass
class Box:
    item: int
    column: int = 0
    quantity: float = 1.0  # on the BOM line that leads here
    branches: list["Box"] = field(default_factory=list)
    is_cut: bool = False  # it has more branches than are shown
    row: float = 0.0
    note: str = ""  # on a line that is dated, fixed or a by-product


def bom_boxes(problem: Problem, roots: Sequence[int], upwards: bool, most: int) -> list[Box]:
    """What the roots are made from or used in, the nearest first."""
    neighbours = [
        [(*line, "") for line in lines] for lines in (problem.parents_of if upwards else problem.components_of)
    ]
    for parent, component, each, first, last, fixed, by_product in problem.special_lines.tolist():
        notes = ["a batch"] * fixed + ["by-product"] * by_product + [f"from {problem.periods[first]}"] * bool(first)
        notes += [f"to {label}" for label in problem.periods[last : min(last + 1, len(problem.periods) - 1)]]
        neighbours[component if upwards else parent].append((parent if upwards else component, each, ", ".join(notes)))
    boxes = [Box(root) for root in roots]
    for box in boxes:
        room = max(0, most - len(boxes))
        box.branches = [
            Box(item, box.column + 1, count, note=note) for item, count, note in neighbours[box.item][:room]
        ]
        box.is_cut = len(neighbours[box.item]) > room
        boxes += box.branches
    rows = 0.0
    for root in boxes[: len(roots)]:
        rows = _stack(root, rows) + 0.5
    return boxes


def _stack(box: Box, row: float) -> float:
    """Puts a box level with its first branch, as in an indented list, and returns the next free row."""
    box.row = row
    for branch in box.branches:
        row = _stack(branch, row)
    return row if box.branches else row + 1


def bom_picture(problem: Problem, boxes: list[Box]) -> go.Figure:
    columns, rows = max(_FEWEST_COLUMNS, 1 + boxes[-1].column), 1 + max(box.row for box in boxes)
    figure = theme.figure(
        int(50 + rows * _ROW_PIXELS),
        barmode="overlay",
        xaxis={"visible": False, "range": [-0.01, columns - 1 + _BOX_WIDTH + 0.01], "fixedrange": True},
        yaxis={"visible": False, "range": [rows - 0.5, -0.6], "fixedrange": True},
        legend={"itemclick": False, "itemdoubleclick": False},
    )
    figure.add_trace(_lines(boxes))
    is_made = problem.uses.any(0) if problem.resources else np.array([bool(parts) for parts in problem.below])
    kinds = np.where(problem.demand.any(1), 0, np.where(is_made, 1, 2))
    looks = (
        ("Has demand", theme.PRIMARY, theme.BACKGROUND),
        ("Made", theme.RUN_LIGHT, theme.INK),
        ("Bought in", theme.GRID, theme.INK),
    )
    for kind, (name, fill, ink) in enumerate(looks):
        own = [box for box in boxes if kinds[box.item] == kind]
        figure.add_bar(
            name=name,
            orientation="h",
            base=[box.column for box in own],
            x=[_BOX_WIDTH] * len(own),
            y=[box.row for box in own],
            width=0.78,
            marker=theme.flat(fill) | {"cornerradius": 5},
            text=[_label(problem, box, 112 // columns) for box in own],
            textfont={"color": ink, "size": 12},
            textposition="inside",
            constraintext="none",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[_about(problem, box.item, box.note) for box in own],
            hoverinfo="text",
        )
    return figure


def _lines(boxes: list[Box]) -> go.Scatter:
    x: list[float | None] = []
    y: list[float | None] = []
    for box in boxes:
        bend = box.column + (1 + _BOX_WIDTH) / 2
        for branch in box.branches:
            x += [box.column + _BOX_WIDTH, bend, bend, branch.column, None]
            y += [box.row, box.row, branch.row, branch.row, None]
    line = {"color": theme.BASELINE, "width": 1}
    return go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)


def _label(problem: Problem, box: Box, width: int) -> str:
    """A note that does not fit is an asterisk, and the hover text has it."""
    count = "" if box.quantity == 1 else f" × {number(box.quantity)}"
    rest = count + " *" * bool(box.note) + " …" * box.is_cut
    if len(noted := rest.replace("*", f"({box.note})")) + len(problem.items[box.item]) <= width:
        rest = noted
    return escape_plotly(shorten(problem.items[box.item], max(6, width - len(rest))) + rest)


def _about(problem: Problem, item: int, note: str) -> str:
    demand, lead_time = problem.demand[item].sum(), problem.lead_time[item]
    days = problem.lead_days[item] + problem.hold_days[item]
    return theme.hover(
        problem.items[item],
        problem.descriptions[item],
        note,
        f"Demand: {quantity(demand, problem.units[item])}" if demand else "",
        f"Lead time: {lead_time}" if lead_time and not days else "",
        f"Lead time and hold: {days:g} days" if days else "",
        *(f"Runs on {problem.resources[resource]}" for resource in problem.resources_of[item][:4]),
    )
