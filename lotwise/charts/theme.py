"""The one look of all charts: light, calm, and told apart without red-green vision.

Blue is production, amber is setup, violet is what is already decided, and vermilion is kept for trouble: overtime
and shortage.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from lotwise.text.dates import short_day
from lotwise.text.formatting import escape_plotly, shorten

PRIMARY = "#1F5F99"
INK = "#1E2933"
MUTED = "#5F6C79"
GRID = "#E3E8EE"
SURFACE = "#F4F6F9"
BACKGROUND = "#FFFFFF"
FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif'

RUN = "#3C7DB8"
RUN_LIGHT = "#9CC3E4"
SETUP = "#E9B44C"
DECIDED = "#B9AEDC"
CARRIED = "#12806A"
OVERTIME = "#C8480F"
SHORTAGE = "#8E1B3E"
BASELINE = "#98A4B0"
EXPIRING = "#B98AD0"
DISPOSED = "#6B4E9B"

COST_COLOURS = {"setup": SETUP, "holding": RUN, "overtime": OVERTIME, "backlog": SHORTAGE}
COST_COLOURS |= {"production": MUTED, "disposal": DISPOSED}
# Light enough for a name on top, and unlike the colours of setups, production orders and trouble.
FAMILIES = (
    RUN_LIGHT, "#8FD1B0", "#F2B8D2", "#5FB8C9", "#C9DB8A", "#BFA58F",
    "#7F9FE8", "#C5EBE6", "#D58FC4", "#6FB36F", "#A9B4BE", "#F1DDD0",
)  # fmt: skip
NO_FAMILY = "No family"
SERIES = (PRIMARY, "#E69F00", CARRIED, "#CC79A7", "#56B4E9", OVERTIME, MUTED, INK)  # scenarios, methods

# For st.plotly_chart(figure, theme=None, config=CONFIG). The only tools are those that keep the data on this machine.
CONFIG = {"displaylogo": False, "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]]}

_AXIS = {
    "gridcolor": GRID,
    "linecolor": GRID,
    "zeroline": False,
    "ticks": "",
    "automargin": True,
    "ticklabelstandoff": 4,
}
_TEMPLATE = go.layout.Template(
    layout={
        "colorway": SERIES,
        "hoverlabel": {"bgcolor": BACKGROUND, "bordercolor": BASELINE, "font": {"color": INK}, "align": "left"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "xaxis": _AXIS | {"showgrid": False, "title": {"font": {"size": 13}}},
        "yaxis": _AXIS | {"separatethousands": True, "exponentformat": "none", "title": {"font": {"size": 13}}},
    }
)


def figure(height: int = 320, **layout: Any) -> go.Figure:
    """An empty figure in the theme. `layout` is as for `update_layout`."""
    base = {
        "template": _TEMPLATE,
        "height": height,
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": BACKGROUND,
        "plot_bgcolor": BACKGROUND,
        "margin": {"l": 72, "r": 8, "t": 44, "b": 44},  # a margin that has to grow makes Plotly draw twice
    }
    return go.Figure(layout=base).update_layout(**layout)


def named_axis(names: Sequence[str], most: int | None = None) -> dict[str, Any]:
    """An axis that shows users' names at 0, 1, 2, ..., at most `most` of them.

    Plotting by position keeps Plotly from reading names as numbers, dates or markup.
    """
    places = range(0, len(names), -(-len(names) // most) if most and names else 1)
    labels = [escape_plotly(shorten(names[place])) for place in places]
    return {"type": "linear", "tickmode": "array", "tickvals": list(places), "ticktext": labels, "showgrid": False}


def period_axis(periods: Sequence[str], characters: int = 120) -> dict[str, Any]:
    """A `named_axis` with as many labels as fit a chart that is `characters` wide. Weeks show their first day."""

    def fitting(labels: Sequence[str]) -> int:
        return max(2, characters // (max(len(shorten(label)) for label in labels) + 2))

    try:
        days = [date.fromisoformat(label) for label in periods if label[4:5] == "-"]  # a week gives its Monday
    except ValueError:
        days = []
    if len(days) < len(periods):
        return named_axis(periods, fitting(periods))
    labels = [short_day(day) for day in days]
    axis = named_axis(labels, fitting(labels))
    above = [periods[at][5:] if "W" in periods[at] else f"{days[at]:%a}" for at in axis["tickvals"]]
    return axis | {"ticktext": list(map("<br>".join, zip(above, axis["ticktext"], strict=True))), "tickangle": 0}


def shade_from(figure: go.Figure, first: int, end: int) -> go.Figure:
    """Greys out the positions from `first` up to `end`, in which the data runs out."""
    if first < end:
        figure.add_shape(
            type="rect", x0=first - 0.5, x1=end - 0.5, y0=0, y1=1, yref="paper", fillcolor=BASELINE, opacity=0.3,
            line_width=0,
        )  # fmt: skip
    return figure


def margin_for(names: Sequence[str]) -> int:
    """The pixels that a `named_axis` needs at the left."""
    return 24 + 7 * max((len(shorten(name)) for name in names), default=0)


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """In the order in which the groups first come. Many groups share colours."""
    return dict(zip(dict.fromkeys(groups), cycle(FAMILIES), strict=False))


def flat(colour: str) -> dict[str, Any]:
    """A marker with no outline."""
    return {"color": colour, "line": {"width": 0}}


def hover(title: str, *lines: str) -> str:
    """Hover text from plain text. Empty lines are left out."""
    first, *rest = (escape_plotly(shorten(line, 80)) for line in (title, *filter(None, lines)))
    return "<br>".join([f"<b>{first}</b>", *rest])
