"""Scenarios side by side: answers first, then the chart and the tables."""

from collections.abc import Sequence
from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from lotwise.charts.costs import scenario_costs
from lotwise.data.points import Case
from lotwise.exports.comparison import export_comparison
from lotwise.reports.comparisons.comparison import BOUND, by_resource, figures
from lotwise.reports.comparisons.moves import moved_lots
from lotwise.reports.comparisons.verdict import verdict
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, listing, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import (
    export_button,
    offer_better_plans,
    search_longer_button,
    show_failures,
    show_moved_work,
    show_verdict,
)
from lotwise.ui.common.progress import watch
from lotwise.ui.common.widgets import show_chart, show_grid
from solver.model.result import Result

_USUAL, _MOST = 4, 8

_moves = lru_cache(4)(moved_lots)


def show_comparison(current: Scenario) -> None:
    if len(scenarios := _comparable(current)) < 2:
        st.info("Nothing to compare yet. Ask a question, and keep the answer to compare it here.")
    elif len(chosen := _choose(current, scenarios)) < 2:
        st.info("Choose at least two scenarios.")
    else:
        _show_cases(chosen)


def _comparable(current: Scenario) -> list[Scenario]:
    """The kept scenarios, and the drafts that the answer on screen is made of."""
    shown = [] if current.is_base else [*asking.references(current), current]
    return sorted({*workspace.scenarios(current.data_set), *shown}, key=lambda scenario: scenario.id)


def _choose(current: Scenario, scenarios: Sequence[Scenario]) -> list[Scenario]:
    """At first the scenario that the current one was asked in, then the base, the current one and the newest others."""
    by_id = {scenario.id: scenario for scenario in scenarios}
    first = current.id if current.is_base else asking.references(current)[0].id
    others = list(dict.fromkeys([first, scenarios[0].id, current.id, *reversed(by_id)]))[1:_USUAL]
    usual = [first, *sorted(others)]
    label = "Scenarios (the others are measured against the first)"
    chosen = st.multiselect(label, by_id, usual, lambda key: by_id[key].name, max_selections=_MOST)
    return [by_id[key] for key in chosen]


def _show_cases(scenarios: Sequence[Scenario]) -> None:
    for scenario in scenarios:
        for message in workspace.variant(scenario).misfits.values():
            st.warning(escape_markdown(f"{scenario.name}: {message}"), icon=":material/link_off:")
    if runs := asking.active_runs(scenarios):
        watch(runs)
        return
    show_failures(scenarios)
    planned = [scenario for scenario in scenarios if asking.best_plan(scenario)]
    if len(planned) < len(scenarios):
        _show_unsolved(scenarios, [scenario for scenario in scenarios if scenario not in planned])
    if len(planned) < 2 or planned[0] != scenarios[0]:
        return
    cases = asking.fair_cases(planned)
    for case in cases[1:]:
        show_verdict(verdict(cases[0], case), f"{case.name}:")
    offer_better_plans(planned, cases)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        export_button("Comparison", partial(export_comparison, cases))
        search_longer_button(planned, cases)
    show_chart(scenario_costs(cases), "scenario_costs")
    _show_tables(cases)


def _show_unsolved(scenarios: Sequence[Scenario], unsolved: Sequence[Scenario]) -> None:
    names = listing([f"“{scenario.name}”" for scenario in unsolved], _MOST)
    st.warning(escape_markdown(f"No plan for the present data yet: {names}."), icon=":material/history:")
    if st.button("Solve and compare", type="primary", icon=":material/play_arrow:"):
        asking.search(scenarios)
        st.rerun()


def _show_tables(cases: Sequence[Case]) -> None:
    overall, resources, lots = st.tabs(["Figures", "Resources", "Moved lots"], key="compare_tab", on_change="rerun")
    if overall.open:
        table = figures(cases)
        texts = pd.DataFrame([_with_differences(row) for _, row in table.iterrows()], table.index.rename("Figure"))
        columns = {
            str(place): st.column_config.TextColumn(case.name, alignment="right") for place, case in enumerate(cases)
        }
        overall.dataframe(texts.rename(columns=str), column_config=columns, height="content")
    if resources.open:
        with resources:
            show_grid(by_resource(cases))
    if lots.open:
        with lots:
            label = escape_markdown(f"From “{cases[0].name}” to")
            place = st.selectbox(label, range(1, len(cases)), len(cases) - 2, lambda place: cases[place].name)
            show_moved_work(cases[0].result, cases[place].result)
            _show_moves(cases[0].result, cases[place].result)


def _with_differences(row: pd.Series) -> list[str]:
    def text(value: float) -> str:
        change = value - row.iloc[0]
        if row.name == BOUND or not abs(change) >= 0.005:
            return number(value)
        return f"{number(value)}  ({'+' if change > 0 else '−'}{number(abs(change))})"

    return [text(value) for value in row]


def _show_moves(before: Result, after: Result) -> None:
    moves = _moves(before, after)
    if moves.empty:
        st.write("No lot moved.")
    else:
        st.caption("Not every move is forced by the change: the search also swaps equally good lots.")
        show_grid(moves)
