"""The top of a page about a plan: what is wrong with it, its headline figures and its export."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from lotwise.data.provenance import period_noun
from lotwise.reports.headline import Figure, shortage_sentence, violation_sentence
from lotwise.reports.monday.agenda import late_sentence
from lotwise.reports.report import Report
from lotwise.reports.service.fill_rates import missed_sentence
from lotwise.reports.shop.stores import overflow_sentence
from lotwise.reports.shop.ways import lot_count
from lotwise.risk.tables import Contender
from lotwise.store.records import Scenario
from lotwise.text.formatting import count, escape_markdown, money
from lotwise.ui.common import workspace
from lotwise.ui.common.page import show_notes
from lotwise.ui.common.widgets import show_text_table
from solver.model.result import Result
from solver.run.plan_warnings import miss_cause, missed_items

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_CAUSES = 2
_OUT_OF_DATE = (
    "Out of date: the data or the model was changed after this plan was made. This is the plan as it was made."
)
_UNFINISHED = "Unfinished: the search was still going on when this plan was exported, and may have found a better one."


def show_figures(figures: Sequence[Figure]) -> None:
    for column, figure in zip(st.columns(len(figures), border=True), figures, strict=True):
        column.metric(figure.label, figure.value)
        column.caption(escape_markdown(figure.note))


def show_alerts(result: Result, with_shortage: bool = True) -> None:
    if overflow := overflow_sentence(result):
        st.error(f"**Overflow.** {escape_markdown(overflow)}", icon=":material/warehouse:")
    if with_shortage and shortage_sentence(result):
        st.error(escape_markdown(late_sentence(result)), icon=":material/error:")
    if broken := violation_sentence(result):
        st.error(escape_markdown(broken), icon=":material/block:")
    if missed := missed_sentence(result.problem, result.evaluation):
        worst = missed_items(result.problem, result.evaluation)[:_MOST_CAUSES]
        why = [miss_cause(result.problem, result.model, result.evaluation, item) for item in worst]
        text = " ".join([missed, *why, "Accept that, lower the target, or lift what holds it back."])
        st.warning(f"**Target missed.** {escape_markdown(text)}", icon=":material/flag:")


def show_doubts(report: Report) -> None:
    """Lesser troubles, folded away."""
    below = report.safety_shortfalls
    if not below.empty:
        label = f"{count(below['Item'].nunique(), 'item falls', 'items fall')} below safety stock"
        with st.expander(label, icon=":material/warning:"):
            show_text_table(below.drop(columns="Description", errors="ignore"), "shortfalls")
    show_notes(report.result)


def show_export_bar(scenario: Scenario, report: Report, tested: tuple[Contender, ...] = ()) -> None:
    """One line on the plan, and the button that builds its workbook, with the stress test if given, when pressed."""
    result = report.result
    title = scenario.data_set.name + ("" if scenario.is_base else f" - {scenario.name}")
    lots = lot_count(result)
    is_old, posed = workspace.out_of_date(scenario), workspace.variant(scenario).problem
    whole = Report(replace(result, given=posed)) if posed.days and not (is_old or result.problem.days) else report
    run = workspace.latest_run(scenario)
    cautions = (_OUT_OF_DATE,) * is_old + (_UNFINISHED,) * bool(run and run.active and scenario.plan_id == run.id)
    build = partial(_workbook, whole, title, cautions, tested)
    about = f"{count(lots, 'lot')} in {count(len(result.periods), period_noun(result.problem))}"
    about += f" · cost {money(result.cost.total)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(escape_markdown(about))
        name = re.sub(r"[^\w -]+", "_", f"Plan {title}")[:100].strip()
        st.download_button(
            "Export to Excel",
            build,
            f"{name}.xlsx",
            _XLSX,
            on_click="ignore",
            icon=":material/download:",
        )


@lru_cache(1)
def _workbook(report: Report, title: str, cautions: tuple[str, ...], tested: tuple[Contender, ...]) -> bytes:
    """Kept, so that a second press gets a huge workbook for which the browser had stopped waiting."""
    from lotwise.exports.risk import risk_sheets
    from lotwise.exports.workbook import workbook_bytes

    return workbook_bytes(report, f"Production plan: {title}", cautions, risk_sheets(tested) if tested else None)
