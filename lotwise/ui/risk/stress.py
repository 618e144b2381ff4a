"""The stress test: what needs a decision, and then the ranges, orders, resources and stock behind it."""

from functools import lru_cache

import numpy as np
import pandas as pd
import streamlit as st

from lotwise.charts.resource_map import overtime_chances
from lotwise.charts.spread import cost_ranges, fill_ranges, stock_fan
from lotwise.data.provenance import period_noun
from lotwise.reports.customers.order_book import has_named_orders
from lotwise.risk import tables, words
from lotwise.risk.simulation import Stress, simulate
from lotwise.risk.tables import Contender
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, listing
from lotwise.ui.common import workspace
from lotwise.ui.common.figures import show_alerts, show_export_bar, show_figures
from lotwise.ui.common.page import require_plan
from lotwise.ui.common.widgets import item_names, page_of, show_chart, show_grid
from lotwise.ui.common.workspace import report_of
from lotwise.ui.risk.controls import choose_variation

_RESOURCES, _RIVALS, _ROWS = 20, 4, 8
_simulated = lru_cache(8)(simulate)


def show_stress(_: Scenario) -> None:
    scenario, result = require_plan()
    export_bar = st.container()
    show_alerts(result)
    variation, draws = choose_variation(scenario, result)
    with st.spinner("Playing the plan through the draws"):
        stress = _simulated(result, variation, draws)
    _show_findings(stress)
    show_figures(words.stress_figures(stress))
    about = escape_markdown(f"{words.assumptions(stress)} {words.caveat(stress)}")
    if stress.reaction_time == len(result.periods) > 1 and (
        variation.errors(result.problem).any() or variation.yield_loss
    ):
        about += " If you plan again as demand comes in, enter a **Reaction time**."
    if result.evaluation.timetable:
        about += f" The test goes by {period_noun(result.problem)}s, so its cost leaves out"
        about += " overtime that only the timetable needs."
    st.caption(about)
    contenders = _show_ranges(scenario, stress)
    with export_bar:
        show_export_bar(scenario, report_of(result), tuple(contenders))
    _show_orders(stress)
    if result.problem.resources:
        _show_overtime(stress)
    _show_items(stress)


def _show_findings(stress: Stress) -> None:
    if found := words.findings(stress):
        st.warning("\n\n".join(map(escape_markdown, found)), icon=":material/warning:")
    else:
        st.success(words.all_clear(stress), icon=":material/check_circle:")


def _show_ranges(scenario: Scenario, stress: Stress) -> list[Contender]:
    st.subheader("Fill rate and cost", anchor=False)
    contenders = [Contender(scenario.name, stress, workspace.variant(scenario).extra_cost)]
    for rival in _choose_rivals(scenario):
        if plan := workspace.plan(rival):
            with st.spinner("Playing the other plans through the same draws"):
                theirs = _simulated(plan, stress.variation, stress.draws)
            contenders.append(Contender(rival.name, theirs, workspace.variant(rival).extra_cost))
    for column, chart in zip(st.columns(2, gap="large"), (fill_ranges, cost_ranges), strict=True):
        with column:
            show_chart(chart(contenders), chart.__name__)
    if len(contenders) > 1:
        show_grid(tables.scenario_table(contenders))
        st.caption(f"{words.RANGES} The last two columns say how often a scenario beats the first on the same draw.")
    if any(each.extra_cost for each in contenders):
        st.caption("These costs include the hours that a scenario adds.")
    return contenders


def _choose_rivals(scenario: Scenario) -> list[Scenario]:
    others = {
        each.id: each for each in workspace.scenarios(scenario.data_set) if each.plan_id and each.id != scenario.id
    }
    if not others:
        return []
    label, key = "Compare with other scenarios, on the same draws", f"stress_rivals_{scenario.id}"
    chosen = st.multiselect(label, others, None, lambda each: others[each].name, key, max_selections=_RIVALS, width=600)
    if stale := [others[each].name for each in chosen if workspace.out_of_date(others[each])]:
        st.warning(
            escape_markdown(f"Out of date, and tested as it was made: {listing(stale)}."), icon=":material/history:"
        )
    return [others[each] for each in chosen]


def _show_orders(stress: Stress) -> None:
    st.subheader(
        "Orders most at risk" if has_named_orders(stress.result.problem) else "Deliveries most at risk", anchor=False
    )
    if (table := tables.order_table(stress)).empty:
        st.caption("None is late in as many as 1 of 100 draws.")
    else:
        st.caption(f"Late means not shipped in full in the {period_noun(stress.result.problem)} in which it is due.")
        _show_table(table)


def _show_overtime(stress: Stress) -> None:
    st.subheader("Chance of overtime", anchor=False)
    chances, variation = tables.chance_beyond_hours(stress), stress.variation
    about = "How often the work does not fit the regular hours. What exceeds the overtime limit has to wait."
    if not chances.any():
        about = "The work fits the regular hours in every draw."
    if not (variation.setup_spread or variation.breakdowns):
        about += (
            " The lots are fixed, so demand does not change the hours: add **Setup times** or **Breakdowns** above."
        )
    st.caption(about)
    if chances.any():
        order = [at for at in np.argsort(-chances.sum(1), kind="stable").tolist() if chances[at].any()]
        show_chart(overtime_chances(stress, page_of(order, _RESOURCES, "chances", "Resources")), "overtime_chances")


def _show_items(stress: Stress) -> None:
    st.subheader("Stock and fill rate by item", anchor=False)
    problem, table = stress.result.problem, tables.item_table(stress)
    items = list(dict.fromkeys([*table["Item"], *problem.items]))
    label = "Item (the lowest fill rate first)"
    item = st.selectbox(label, items, format_func=item_names(problem), key="stress_item", width=500)
    show_chart(stock_fan(stress, problem.items.index(item)), "stock_fan")
    _show_table(table)
    st.caption(words.RANGES)


def _show_table(table: pd.DataFrame) -> None:
    show_grid(table, height="auto" if len(table) <= _ROWS else 38 + 35 * _ROWS)
