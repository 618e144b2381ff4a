"""Forecast errors, target fill rates and the reaction time: for all items at once, and item by item."""

import dataclasses
from collections.abc import Callable

import pandas as pd
import streamlit as st

from lotwise.data.findings import CONTROLS
from lotwise.data.limits import PERIODS
from lotwise.data.tables import Tables
from lotwise.reading.editing import decimal_in, shown_cell, typed_figure
from lotwise.reading.item_figures import item_figures, with_item_figures
from lotwise.reports.service.fill_rates import terms_sentence
from lotwise.store.records import DataSet
from lotwise.text.formatting import escape_markdown
from lotwise.ui.data.estimate import show_estimate
from solver.model.problem import Problem

_Save = Callable[[Tables], None]
_COLUMNS = {"forecast_error": "Own forecast error (%)", "fill_rate": "Own target (%)"}
_FOR_ALL = (
    ("forecast_error", "%", 1.0, 1000.0, "None", "How far a period's demand usually strays: its standard deviation."),
    ("fill_rate", "%", 2.0, 100.0, "None", "97 means that 97 of 100 units ship on time."),
    ("reaction_time", "periods", 1, PERIODS.most, "The whole horizon", "How long you need to make up for a surprise."),
)


def show_uncertainty(data_set: DataSet, tables: Tables, problem: Problem, save: _Save) -> None:
    st.caption(
        "With a forecast error and a target, the plan keeps buffers where they are needed. "
        "These figures hold for every item with demand that has none of its own."
    )
    for column, (name, unit, least, most, empty, about) in zip(st.columns(3), _FOR_ALL, strict=True):
        value = getattr(tables, name)
        key = f"data_{data_set.id}_{name}_{value}"
        column.number_input(
            f"{CONTROLS[name]} ({unit})", least, most, type(least)(value) if value else None, type(least)(1),
            "%g" if unit == "%" else "%d", key, about, _set, (tables, name, key, save), placeholder=empty,
        )  # fmt: skip
    if terms := terms_sentence(problem):
        st.write(escape_markdown(terms))
    items = [name for name, demand in zip(problem.items, problem.demand, strict=True) if demand.any()]
    with st.expander("Item by item", key="data_own_errors"):
        _edit_items(f"data_{data_set.id}_own", items, tables, save)
    show_estimate(data_set, tables, problem, items, save)


def _set(tables: Tables, name: str, key: str, save: _Save) -> None:
    save(dataclasses.replace(tables, **{name: st.session_state[key]}))


def _edit_items(scope: str, items: list[str], tables: Tables, save: _Save) -> None:
    own = {column: item_figures(tables, column) for column in _COLUMNS}
    cells = {title: [shown_cell(own[column].get(name)) for name in items] for column, title in _COLUMNS.items()}
    frame = pd.DataFrame({"Item": items} | cells, dtype="string")
    key = f"{scope}_{hash(str((items, cells)))}"  # a grid would replay its edits onto other figures

    def apply() -> None:
        edits, edited = st.session_state[key]["edited_rows"], tables
        decimal = decimal_in(text for change in edits.values() for text in change.values())
        for column, title in _COLUMNS.items():
            typed = {items[int(row)]: change[title] for row, change in edits.items() if title in change}
            figures = {name: typed_figure("items", column, text, decimal) for name, text in typed.items()}
            edited = with_item_figures(edited, column, figures)
        save(edited)

    st.caption("Type over a cell, or paste from Excel. A target of 0 leaves the item without one.")
    st.data_editor(frame, key=key, hide_index=True, disabled=["Item"], placeholder="", on_change=apply)
