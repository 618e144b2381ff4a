"""A figure by month, beside another plan's."""

import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.reports.rivals import Rival
from lotwise.reports.worth.by_month import months_of
from lotwise.reports.worth.tail import tail_start
from lotwise.text.formatting import escape_plotly, money
from solver.model.result import Result


def month_bars(result: Result, table: pd.DataFrame, column: str, other: Rival) -> go.Figure:
    """`table` is `value_by_month` for these two plans. Sized for half the page's width."""
    months = list(table.iloc[:, 0])
    figure = theme.figure(280, barmode="group", xaxis=theme.period_axis(months, 55), yaxis={"title": column})
    for name, amounts, colour in (
        ("This plan", table[column], theme.PRIMARY),
        (other.title, table[f"{column}, {other.name}"], theme.BASELINE),
    ):
        about = [theme.hover(month, f"{name}: {money(amount)}") for month, amount in zip(months, amounts, strict=True)]
        figure.add_bar(
            name=escape_plotly(name), y=amounts, marker=theme.flat(colour), hovertext=about, hoverinfo="text"
        )
    tail = months_of(result.problem)[tail_start(result) :]
    return theme.shade_from(figure, months.index(tail[0]) if tail else len(months), len(months))
