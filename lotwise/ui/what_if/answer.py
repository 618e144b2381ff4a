"""The current scenario: its answer in a sentence, its changes, and then its figures."""

from collections.abc import Sequence

import streamlit as st

from lotwise.data.stand_ins import stand_ins
from lotwise.reports.comparisons.comparison import Case
from lotwise.reports.comparisons.verdict import verdict
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import search_longer_button, show_failures, show_moves, show_verdict
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import page_of
from lotwise.whatif.overrides import without_overrides

_CHANGES_SHOWN = 6


def show_answer(scenario: Scenario) -> None:
    group = [*asking.references(scenario), scenario]
    cases: Sequence[Case] = ()
    st.subheader(escape_markdown(scenario.name), anchor=False)
    with st.container():
        if runs := asking.active_runs(group[::-1]):
            watch(runs)
        elif all(map(asking.is_planned, group)):
            show_failures(group)
            cases = asking.fair_cases(group)
            _show_verdicts(scenario, cases)
        else:
            _show_unsolved(scenario, group)
    _show_changes(scenario)
    with st.container():
        if cases:
            _show_figures(cases[0], cases[-1])
            st.caption("For a fair answer the base is searched further too, so its cost may have fallen a little.")
            _show_next_steps(group, cases)


def show_missing_plan(scenario: Scenario) -> None:
    """For the tabs that work on a plan. Other scenarios than the base are solved from their answer."""
    st.info("This needs a finished plan for the present data.", icon=":material/hourglass_empty:")
    if not scenario.is_base:
        return
    if runs := asking.active_runs([scenario]):
        watch(runs)
    elif st.button("Solve now", type="primary"):
        asking.search([scenario])
        st.rerun()


def _show_unsolved(scenario: Scenario, group: Sequence[Scenario]) -> None:
    unsolved = next(other for other in reversed(group) if not asking.is_planned(other))
    run = workspace.latest_run(unsolved)
    if run and run.state == "failed" and not workspace.out_of_date(unsolved, run):
        ending_notice(run)
    elif unsolved.plan_id:
        st.warning("**The answer is out of date.** The data or the model has changed.", icon=":material/history:")
    if st.button("Solve this scenario", icon=":material/play_arrow:"):
        asking.answer(scenario)
        st.rerun()


def _show_verdicts(scenario: Scenario, cases: Sequence[Case]) -> None:
    nearest, base, case = cases[0], cases[-2], cases[-1]
    free = without_overrides(case.changes)
    overruled = free != case.changes
    if overruled and nearest.changes == free:
        show_verdict(verdict(nearest, case), "Price of overruling:")
    else:
        show_verdict(verdict(nearest, case), "" if nearest is base else f"Against “{nearest.name}”:")
    if nearest is not base:
        st.caption(escape_markdown(f"Against “{base.name}”: {verdict(base, case).headline}"))
    if overruled and nearest.changes != free and st.button("Show the price of overruling"):
        asking.ask(workspace.scenarios(scenario.data_set)[0], free)
        workspace.select(scenario)
        st.rerun()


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
                    asking.revise(scenario, changes[:place] + changes[place + 1 :])
                    st.rerun()


def _show_figures(reference: Case, case: Case) -> None:
    def figures(of: Case) -> dict[str, float]:
        evaluation = of.result.evaluation
        return {
            "Total cost": of.total,
            "Shortage (units × periods)": evaluation.shortage,
            "Overtime (h)": evaluation.overtime.sum(),
            "Setups": int(of.result.plan.setup.sum()),
        }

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
    before, after = cases[0].result, cases[-1].result
    moves = st.expander("Which lots moved", key="moves", on_change="rerun")
    if moves.open:
        with moves:
            show_moves(before, after)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.page_link("pages/plan.py", label="Open this plan", icon=":material/view_timeline:")
        st.page_link("pages/compare.py", label="Compare and export", icon=":material/compare_arrows:")
        search_longer_button(group, cases)
