"""The current scenario: its answer in a sentence, its changes, and then its figures."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from lotwise.data.changes import TakeDown
from lotwise.data.points import Case
from lotwise.data.provenance import stand_ins
from lotwise.reports.comparisons.comparison import OVERFLOW
from lotwise.reports.comparisons.verdict import verdict
from lotwise.reports.customers.delays import delay_words, delays
from lotwise.reports.customers.promises import protection_verdict
from lotwise.reports.customers.remedies import needs_remedy
from lotwise.reports.report import Report
from lotwise.reports.shop.ways import setup_count
from lotwise.reports.week.actions import against, change_sentence
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money, number, shortage_unit
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.actions import show_actions
from lotwise.ui.common.answers import (
    draft_buttons,
    offer_better_plans,
    search_longer_button,
    show_delays,
    show_failures,
    show_moved_work,
    show_verdict,
)
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import page_of
from lotwise.ui.what_if.remedies import show_remedies
from lotwise.whatif.overrides import without_overrides
from lotwise.whatif.remedies.levers import lift_freeze
from solver.model.current import has_current
from solver.model.result import Result

_CHANGES_SHOWN = 6


def show_answer(scenario: Scenario) -> None:
    group = [*asking.references(scenario), scenario]
    cases: Sequence[Case] = ()
    st.subheader(escape_markdown(scenario.name), anchor=False)
    if asking.is_planned(scenario):
        asking.search_references(scenario)
    with st.container():
        if runs := asking.active_runs(group[::-1]):
            watch(runs)
        elif asking.is_planned(scenario) and all(map(asking.best_plan, group)):
            show_failures(group)
            cases = asking.fair_cases(group)
            _show_verdicts(scenario, cases)
            down = tuple(change.resource for change in asking.new_changes(scenario) if isinstance(change, TakeDown))
            _show_lot_changes(_against(cases[-1].result, own := asking.own_plan(group[0])))
            show_moved_work(own or cases[0].result, cases[-1].result, down)
            _show_lateness(scenario, own or cases[0].result, cases)
        else:
            _show_unsolved(scenario, group)
    _show_changes(scenario)
    with st.container():
        if cases:
            _show_figures(cases[0]._replace(result=asking.own_plan(group[0]) or cases[0].result), cases[-1])
            offer_better_plans(group, cases)
            _show_next_steps(group, cases)
        if not scenario.kept:
            draft_buttons(scenario)


def _show_unsolved(scenario: Scenario, group: Sequence[Scenario]) -> None:
    unsolved = next(other for other in reversed(group) if not asking.is_planned(other))
    run = asking.latest_run(unsolved, "plan")
    if run and run.state == "failed":
        ending_notice(run)
        if (lift := lift_freeze(workspace.variant(scenario).problem)) and st.button("Lift the freeze and the locks"):
            asking.ask(scenario, lift)
            st.rerun()
    elif unsolved.plan_id:
        st.warning("**The answer is out of date.** The data or the model has changed.", icon=":material/history:")
    if st.button("Solve this scenario", icon=":material/play_arrow:"):
        asking.answer(scenario)
        st.rerun()


def _show_verdicts(scenario: Scenario, cases: Sequence[Case]) -> None:
    nearest, *others, case = cases
    free = without_overrides(case.changes)

    def about(reference: Case) -> str:
        return "Price of overruling:" if reference.changes == free != case.changes else f"Against “{reference.name}”:"

    answer = protection_verdict(nearest.result, case.result, asking.new_changes(scenario)) or verdict(nearest, case)
    show_verdict(answer, about(nearest) if others or free != case.changes else "")
    for other in others:
        st.caption(escape_markdown(f"{about(other)} {verdict(other, case).headline}"))
    if all(other.changes != free for other in cases) and st.button("Show the price of overruling"):
        asking.price_overrides(scenario)
        st.rerun()


@lru_cache(4)
def _against(result: Result, own: Result | None) -> Report:
    return Report(against(result, own))


def _show_lot_changes(report: Report) -> None:
    """The price is against the best plan known, but the shop changes from the plan that it has."""
    if not has_current(report.result.problem):
        return
    changed = st.expander(change_sentence(report.result, report.actions), key="moves", on_change="rerun")
    if changed.open:
        with changed:
            st.caption("Not every change is forced by the question: the search also improves what it can.")
            show_actions(report)


def _show_lateness(scenario: Scenario, own: Result, cases: Sequence[Case]) -> None:
    before, after = cases[0].result, cases[-1].result
    if later := delays(own, after):
        st.markdown(escape_markdown(f"Later than before: {delay_words(after.problem, later)}."))
        show_delays(after.problem, later)
    if needs_remedy(before, after):
        show_remedies(scenario, before, after)


def _show_changes(scenario: Scenario) -> None:
    changes, misfits = scenario.changes, workspace.variant(scenario).misfits
    for message in misfits.values():
        st.warning(escape_markdown(message), icon=":material/link_off:")
    with st.container(gap=None):
        st.caption("Changes against the base" if changes else "This scenario has no changes. Add one below.")
        for place in page_of(range(len(changes)), _CHANGES_SHOWN, f"changes_{scenario.id}", "Changes"):
            with st.container(horizontal=True, vertical_alignment="center"):
                words = escape_markdown(changes[place].describe())
                st.markdown(f"~~{words}~~ (not applied)" if place in misfits else words, width="content")
                key = f"undo-{scenario.id}-{scenario.revision}-{place}"
                if st.button("Undo", key, icon=":material/undo:", type="tertiary"):
                    asking.undo(scenario, place)
                    st.rerun()


def _show_figures(reference: Case, case: Case) -> None:
    """Against the plan that the planner has."""
    overflows = reference.result.evaluation.overflow or case.result.evaluation.overflow

    def figures(of: Case) -> dict[str, float]:
        evaluation = of.result.evaluation
        return {
            "Total cost": of.total,
            f"Shortage ({shortage_unit(case.result.problem)})": evaluation.shortage,
            "Overtime (h)": evaluation.overtime.sum(),
            "Setups": setup_count(of.result),
        } | ({OVERFLOW: evaluation.overflow} if overflows else {})

    before = figures(reference)
    for column, (label, value) in zip(st.columns(len(before)), figures(case).items(), strict=True):
        text = money if label == "Total cost" else number
        unpriced = label == "Total cost" and stand_ins(case.result.problem)
        change = round(float(value - before[label]), 2)
        delta = f"{'+' if change > 0 else '-'}{text(abs(change))}" if change and not unpriced else None
        column.metric(
            label, text(value), delta, "off", delta_description=f"from {text(before[label])}" if change else "no change"
        )


def _show_next_steps(group: Sequence[Scenario], cases: Sequence[Case]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.page_link("pages/plan.py", label="Open this plan", icon=":material/view_timeline:")
        search_longer_button(group, cases)
