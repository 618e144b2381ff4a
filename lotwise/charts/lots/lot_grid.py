"""Lots by item and start period."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.lots.lanes import PAD, SLOT, bars, labels, lane_figure, late_marks, links, outline
from lotwise.reports.days.dates import arrival_periods
from lotwise.reports.shop.ways import by_words, lots_of
from lotwise.text.formatting import number, quantity, when
from solver.model.problem import Floats, Ints
from solver.model.result import Result

_HEIGHT = 0.8
_CHARACTERS = 130  # across the chart


def labelled_periods(lots: Floats) -> int:
    """The most periods side by side at which these quantities still fit in their boxes."""
    return _CHARACTERS // (max(3, len(number(lots.max(initial=0), 0))) + 2)


def lot_grid(
    result: Result, items: Sequence[int], periods: range, selected: tuple[int, int] | None = None
) -> go.Figure:
    """A lane per item and a box per lot, whose custom data is its item and period."""
    problem, plan, cells = result.problem, result.plan, np.ix_(items, periods)
    lane, slot = np.nonzero(plan.lots[cells] > 0)
    item, period, left = np.array(items)[lane], slot + periods.start, slot - 0.5 + PAD
    lots = list(zip(item.tolist(), period.tolist(), strict=True))
    setup_lane, setup_slot = np.nonzero(plan.setup[cells])
    carried_lane, carried_slot = np.nonzero(plan.carried[cells])
    from_lot = plan.lots[np.array(items)[carried_lane], (carried_slot + periods.start - 1).clip(0)] > 0
    sizes = plan.lots[item, period]
    chosen = np.array([lot == selected for lot in lots], bool)

    figure = lane_figure([problem.items[at] for at in items], [problem.periods[at] for at in periods], 30)
    figure.update_yaxes(showgrid=True, gridcolor=theme.SURFACE)
    return figure.add_traces(
        [
            bars(
                "Lot",
                lane,
                left,
                np.full(len(lots), SLOT),
                _HEIGHT,
                marker=theme.flat(theme.RUN_LIGHT),
                hovertext=[_about(result, *lot) for lot in lots],
                customdata=lots,
            ),
            bars(
                "Setup",
                setup_lane,
                setup_slot - 0.5 + PAD,
                np.full(len(setup_lane), 0.08),
                _HEIGHT,
                marker=theme.flat(theme.SETUP),
            ),
            links(carried_lane, carried_slot - 0.5 - np.where(from_lot, PAD, 1 - PAD), carried_slot - 0.5 + PAD),
            _lateness(result, items, periods),
            *([_labels(lane, slot, sizes)] if len(periods) <= labelled_periods(sizes) else []),
            outline(lane[chosen], left[chosen], np.full(chosen.sum(), SLOT), _HEIGHT),
        ]
    )


def _labels(lane: Ints, slot: Ints, sizes: Floats) -> go.Scatter:
    return labels(slot + 0.03, lane, [number(size, 0) if size >= 10 else f"{size:.2g}" for size in sizes])


def _lateness(result: Result, items: Sequence[int], periods: range) -> go.Scatter:
    late = result.evaluation.late[np.ix_(items, periods)]
    lane, slot = np.nonzero(late)
    about = [f"{number(amount)} late" for amount in late[lane, slot]]
    return late_marks("Demand is late", slot + 0.38, lane, hovertext=about)


def _about(result: Result, item: int, period: int) -> str:
    problem = result.problem
    lines, labels = [], [*problem.periods, "a later period"]
    for way, size in lots_of(result, item, period).items():
        start, due = when(problem.periods[period]), when(labels[arrival_periods(result, way, period)])
        lines += [quantity(size, problem.units[item]) + by_words(problem, way), f"Starts in {start}, due in {due}"]
    return theme.hover(problem.items[item], problem.descriptions[item], *lines)
