"""The sections of the Capacity page."""

import pandas as pd
import streamlit as st

from lotwise.charts import theme
from lotwise.charts.resource_load import period_bars, resource_load
from lotwise.charts.resource_map import utilisation_map
from lotwise.charts.shop_rules import crew_load, store_chart
from lotwise.data.provenance import period_noun
from lotwise.reports.load import busiest_first, excess_label, load_by_period, load_by_resource, load_in_detail
from lotwise.reports.report import Report
from lotwise.reports.shop.stores import fullest_first, store_fill
from lotwise.reports.worth.tail import tail_sentence
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common.widgets import kept, page_of, show_chart, show_grid, show_text_table
from solver.model.models import has_capacity
from solver.model.result import Result

_ROWS = 20


def show_utilisation(result: Result) -> None:
    st.subheader("Utilisation", anchor=False)
    orange = f"Orange: {excess_label(result).lower()}."
    st.caption(f"Hours worked against regular hours, the busiest first. {orange} {tail_sentence(result)}")
    order = busiest_first(result)
    show_chart(utilisation_map(result, page_of(order, _ROWS, "map", "Resources")), "utilisation")
    _folded("Totals by resource", load_by_resource(result).iloc[order])


def show_resource(result: Result) -> None:
    st.subheader("Hours against capacity", anchor=False)
    resources, horizon = result.problem.resources, len(result.periods)
    names = [resources[at] for at in busiest_first(result)]
    resource = resources.index(st.selectbox("Resource", names, width=400, **kept(f"loaded_{hash(resources)}")))
    show_chart(resource_load(result, resource), "load")
    _folded(
        f"Hours by {period_noun(result.problem)}",
        load_in_detail(result).iloc[resource * horizon : (resource + 1) * horizon],
    )


def show_crews(report: Report) -> None:
    result, problem = report.result, report.result.problem
    if crews := [problem.resources[at] for at in busiest_first(result) if at in problem.setup_crew]:
        crew = problem.resources.index(_one_of("Setup crew", crews))
        show_chart(crew_load(result, report.jobs, crew), "crew")


def show_stores(result: Result) -> None:
    if stores := result.problem.stores:
        store, horizon = (
            stores.index(_one_of("Store", [stores[at] for at in fullest_first(result)])),
            len(result.periods),
        )
        show_chart(store_chart(result, store), "store")
        _folded(
            f"Space by {period_noun(result.problem)}", store_fill(result).iloc[store * horizon : (store + 1) * horizon]
        )


def show_overtime(report: Report) -> None:
    st.subheader("Overtime", anchor=False)
    result, peaks = report.result, report.overtime_peaks
    if not has_capacity(result.model):
        st.info(
            "This model ignores capacity, so it plans no overtime. Solve with MLCLSP or CLSPL for a plan that fits."
        )
    elif peaks.empty:
        st.success("This plan needs no overtime.", icon=":material/check_circle:")
    else:
        totals, bars = load_by_period(result), {"Overtime (h)": theme.OVERTIME, "Overtime cost": theme.PRIMARY}
        for column, (name, colour) in zip(st.columns(2, gap="large"), bars.items(), strict=True):
            with column:
                show_chart(period_bars(result.periods, totals[name].tolist(), name, colour), name)
        st.markdown("**Why it is needed**, the largest peaks first")
        show_text_table(peaks, "peaks")


def _one_of(noun: str, names: list[str]) -> str:
    """A section's heading, with a choice only where there is one."""
    st.subheader(f"{noun}s" if len(names) > 1 else f"{noun}: {escape_markdown(names[0])}", anchor=False)
    return (
        st.selectbox(noun, names, width=400, **kept(f"{noun}_{hash(frozenset(names))}")) if len(names) > 1 else names[0]
    )


def _folded(label: str, table: pd.DataFrame) -> None:
    """The browser gets the table only once it is unfolded."""
    fold = st.expander(label, key=label, on_change="rerun")
    if fold.open:
        with fold:
            show_grid(table)
