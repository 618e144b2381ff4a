"""Where more hours help most, each with the plan that shows it."""

from functools import lru_cache

import streamlit as st

from lotwise.data.points import Case
from lotwise.data.provenance import period_noun
from lotwise.reports.comparisons.hours import Advice, Option, advise
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import count, escape_markdown, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import open_answer
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.whatif.advice import MOST_TRIALS, try_hours
from lotwise.whatif.quick import TRIAL, quick_seconds
from solver.model.result import Result

_USUAL_HOURS = 8.0
_AT_ONCE_SECONDS = 20


def show_advice(scenario: Scenario) -> None:
    result = asking.own_plan(scenario)
    if result is None or not result.evaluation.feasible or asking.active_runs([scenario]):
        st.info("This needs a finished plan that is up to date and fits. Solve first.", icon=":material/info:")
        return
    run, each = asking.latest_run(scenario, "hours"), TRIAL * quick_seconds(result.problem)
    seconds, top = each * (MOST_TRIALS + 1), st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hours = st.number_input(
            f"Hours to add in a {period_noun(result.problem)}", 0.25, 1e9, _USUAL_HOURS, 1.0, "%g", width=200
        )
        pressed = st.button("Find the best places", disabled=bool(run and run.active))
    st.caption(
        f"Plans again with the hours in up to {MOST_TRIALS} places, which takes about {number(seconds, 0)} s. "
        "Where late orders lack more hours than that, those are tried."
    )
    if pressed or (run is None and seconds <= _AT_ONCE_SECONDS):
        start = asking.best_plan(scenario)
        workspace.start_trials(scenario, "hours", try_hours, each, MOST_TRIALS + 1, start=start, hours=hours)
        st.rerun()
    with top:
        if run and run.active:
            watch([run])
        elif run:
            _show_ranking(scenario, run, asking.best_plan(scenario) or result)


def _show_ranking(scenario: Scenario, run: Run, present: Result) -> None:
    ending_notice(run)
    if run.state != "done":
        st.caption("The search ended early, so not every place was tried.")
    if not (cases := tuple(workspace.trials(run))[1:]) and run.state != "done":
        return
    advice = _advice(present, cases)
    st.markdown(f"**{escape_markdown(advice.headline)}**")
    for place, option in enumerate(advice.helpful, 1):
        _show_option(scenario, place, option)
    if advice.useless:
        with st.expander(f"No clear gain in {count(len(advice.useless), 'place')}"):
            for case, _, verdict in advice.useless:
                st.write(escape_markdown(f"{case.name}. {verdict.headline}"))


@lru_cache(4)
def _advice(present: Result, cases: tuple[Case, ...]) -> Advice:
    return advise(present, cases)


def _show_option(scenario: Scenario, place: int, option: Option) -> None:
    case, _, verdict = option
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="medium"):
        title, small = escape_markdown(f"{place}. {case.name}"), escape_markdown(verdict.detail)
        words = f"**{title}**  \n{escape_markdown(verdict.headline)}"
        st.markdown(words + (f"  \n:gray[:small[{small}]]" if small else ""), width="stretch")
        if st.button("Open this plan", f"hours-{scenario.id}-{place}", type="primary" if place == 1 else "secondary"):
            asking.show_trial(scenario, case)
            open_answer()
