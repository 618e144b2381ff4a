"""How pages show charts, tables and long lists."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from lotwise.charts.theme import CONFIG
from lotwise.data.provenance import period_bounds, period_noun
from lotwise.text.dates import day_words, short_day
from lotwise.text.formatting import column_decimals, escape_markdown, number
from solver.model.problem import Problem

_TEXT_ROWS, _UNBROKEN_CHARACTERS = 6, 20


def kept(key: str) -> dict[str, Any]:
    """For a filter, which stays as it is set while the planner is on other pages."""
    return {"key": key, "persist_state": "session"}


def show_tabs(views: Mapping[str, Callable[..., None]], key: str, *arguments: Any) -> None:
    """Only the view of the open tab is called, with the arguments."""
    for tab, view in zip(st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view(*arguments)


def show_chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, theme=None, config=CONFIG, key=key, **options)


def show_grid(table: pd.DataFrame, **options: Any) -> None:
    """A table of any length that can be sorted, searched and copied from."""
    formats = {name: f"%,.{column_decimals(column)}f" for name, column in table.select_dtypes("number").items()}
    if "Utilisation" in table:
        table, formats["Utilisation"] = table.assign(Utilisation=100 * table["Utilisation"]), "%.0f%%"
    columns = {str(name): st.column_config.NumberColumn(format=form) for name, form in formats.items()}
    for name in table.columns[table.dtypes == "object"]:
        if isinstance(next(iter(table[name].dropna()), None), date):
            columns[str(name)] = st.column_config.DateColumn(format="ddd D MMM YYYY", width=125)
    st.dataframe(table.reset_index(drop=True), hide_index=True, column_config=columns, placeholder="", **options)


def show_text_table(table: pd.DataFrame, key: str) -> None:
    """A table whose sentences wrap, a few rows at a time."""
    place = st.container()
    shown = table.iloc[page_of(range(len(table)), _TEXT_ROWS, key, "Rows")]
    short = [name for name in shown if shown[name].astype(str).str.len().max() < _UNBROKEN_CHARACTERS]
    styled = shown.map(_cell_text).style.map(lambda _: "white-space: nowrap", subset=short)
    place.table(styled, hide_index=True, border="horizontal")


def page_of(entries: Sequence[int], size: int, key: str, noun: str) -> list[int]:
    """The entries of the chosen page. Draws the page buttons if there is more than one."""
    if len(entries) <= size:
        return list(entries)
    with st.container(horizontal=True, vertical_alignment="center"):
        pages = -(-len(entries) // size)
        page = st.pagination(pages, width=150 + 40 * min(pages, 7), key=f"{key}_page_{len(entries)}_{size}")
        first, end = (page - 1) * size, min(page * size, len(entries))
        st.caption(f"{noun} {number(first + 1)} to {number(end)} of {number(len(entries))}")
    return list(entries[first:end])


def _cell_text(value: str | float) -> str:
    return escape_markdown(value if isinstance(value, str) else number(value))


def item_names(problem: Problem) -> Callable[[str], str]:
    """For select boxes: an item with its description."""
    described = dict(zip(problem.items, problem.descriptions, strict=True))
    return lambda item: f"{item} · {described[item]}" if described.get(item) else item


def period_names(problem: Problem) -> Callable[[str], str]:
    """For select boxes: a period with its first day, where its name does not say that."""
    firsts = dict(zip(problem.periods, period_bounds(problem), strict=False)) if period_noun(problem) == "week" else {}
    return lambda label: f"{label} · {short_day(firsts[label])}" if label in firsts else label


def chosen_day(problem: Problem, label: str) -> str:
    """A day of a plan with a timetable, or nothing."""
    return st.selectbox(label, problem.days[problem.today :], None, day_words, placeholder="Choose a day") or ""
