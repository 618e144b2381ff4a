"""The ranked remedies for a scenario that delivers later than the one that it was asked in."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st

from lotwise.data.changes import TakeDown
from lotwise.data.points import Case
from lotwise.reports.customers.remedies import Remedy, effect_sentence, list_notes, price_basis, ranked
from lotwise.store import names
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import count, escape_markdown, listing, shorten
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.whatif.quick import TRIAL, quick_seconds
from lotwise.whatif.remedies.search import USUAL_SEARCHES, find_remedies
from solver.model.result import Result

_CHANGES_NAMED = 4

_ranked = lru_cache(4)(ranked)


def show_remedies(scenario: Scenario, before: Result, troubled: Result) -> None:
    """After a breakdown the search starts by itself."""
    run = asking.latest_run(scenario, "remedies")
    if run is None and any(isinstance(change, TakeDown) for change in asking.new_changes(scenario)):
        run = _start(scenario, before, troubled)
    if run is None:
        _search_button("Search remedies", scenario, before, troubled)
        return
    st.markdown("**Remedies**, ranked by orders saved and then by cost")
    if run.active:
        watch([run], partial(_show_so_far, run, before))
        return
    ending_notice(run)
    trials = tuple(workspace.trials(run)[1:])
    remedies = _ranked(before, troubled, trials)
    for place, remedy in enumerate(remedies, 1):
        _show_remedy(scenario, troubled, place, remedy)
    if not remedies and run.state == "done":
        st.write(
            "No remedy was found. Keep this answer to plan with the delay, or protect the orders that matter most."
        )
    stopped = ["The search was stopped, so there may be more."] * (run.state == "stopped")
    st.caption(escape_markdown(" ".join([*stopped, *list_notes(troubled, trials, remedies)])))
    if run.state != "done":
        _search_button("Search remedies again", scenario, before, troubled)


def _start(scenario: Scenario, before: Result, troubled: Result) -> Run:
    each = TRIAL * quick_seconds(troubled.problem)
    return workspace.start_trials(
        scenario, "remedies", find_remedies, each, USUAL_SEARCHES, before=before, start=troubled
    )


def _search_button(label: str, scenario: Scenario, before: Result, troubled: Result) -> None:
    if st.button(label, icon=":material/healing:"):
        _start(scenario, before, troubled)
        st.rerun()


def _show_so_far(run: Run, before: Result) -> None:
    cases: Sequence[Case] = workspace.trials(run)
    if cases and (remedies := _ranked(before, cases[0].result, tuple(cases[1:]))):
        st.caption(escape_markdown(f"The best so far: {remedies[0].title}. {effect_sentence(remedies[0])}"))


def _show_remedy(scenario: Scenario, troubled: Result, place: int, remedy: Remedy) -> None:
    changes = [change.describe() for change in remedy.case.changes]
    steps = [f"{count(len(changes), 'change')}: {listing(changes, _CHANGES_NAMED)}."] * (changes != [remedy.title])
    small = escape_markdown(" ".join([*steps, *price_basis(troubled.problem, remedy)]))
    with st.container(border=True, key=f"remedy_{place}"):
        words, choice = st.columns([4, 1], gap="medium", vertical_alignment="center")
        lead = f"**{escape_markdown(f'{place}. {remedy.title}')}**  \n{escape_markdown(effect_sentence(remedy))}"
        words.markdown(lead + (f"  \n:gray[:small[{small}]]" if small else ""))
        if choice.button(
            "Choose this remedy", f"choose-{scenario.id}-{remedy.title}", type="primary" if place == 1 else "secondary"
        ):
            asking.adopt(scenario, remedy.case, f"{shorten(scenario.name, names.LONGEST - 12)}, remedy {place}")
            st.rerun()
