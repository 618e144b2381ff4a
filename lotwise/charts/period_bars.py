"""One figure per period, such as overtime hours or their cost."""

from collections.abc import Sequence

import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.text.formatting import number


def period_bars(periods: Sequence[str], amounts: Sequence[float], title: str, colour: str) -> go.Figure:
    """Sized for half the page's width."""
    figure = theme.figure(260, xaxis=theme.period_axis(periods, 55), yaxis={"title": title, "rangemode": "tozero"})
    about = [theme.hover(label, f"{title}: {number(amount)}") for label, amount in zip(periods, amounts, strict=True)]
    return figure.add_bar(y=amounts, marker=theme.flat(colour), hovertext=about, hoverinfo="text")
