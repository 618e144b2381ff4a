"""A solve while it goes and after it has ended."""

import streamlit as st

from lotwise.charts.cost_curve import cost_curve
from lotwise.reports.headline import headline
from lotwise.reports.rivals import Baseline, baseline_of
from lotwise.store import packing
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import MODEL_NAMES, escape_markdown, method_title, money, number
from lotwise.ui.common import workspace
from lotwise.ui.common.figures import show_figures
from lotwise.ui.common.page import out_of_date_notice
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import show_chart
from solver.model.problem import Problem
from solver.model.result import Result


def show_live(run: Run) -> None:
    def show() -> None:
        if result := workspace.result(run):
            show_figures(headline(result, _baseline(result)))
            _show_curve(run, result)
            st.caption("The lots show when the search ends. Stop takes the best plan so far.")

    watch([run], show)


def show_ending(scenario: Scenario, runs: list[Run]) -> None:
    """Only what is amiss: a run that failed, a plan that is out of date, or a better one."""
    with st.container():
        ending_notice(runs[-1])
        run, result = next((run for run in runs if run.id == scenario.plan_id), None), workspace.plan(scenario)
        if run and result and not out_of_date_notice(scenario):
            _offer_better(run, result, runs)


def show_headline(run: Run, result: Result) -> None:
    """The headline figures, and how the search came to them."""
    show_figures(headline(result, _baseline(result)))
    ending = {"done": "Finished", "stopped": "Stopped"}.get(run.state, "Interrupted")
    label = f"{ending} after {number(result.seconds, 1)} s · {run.name} · {MODEL_NAMES[result.model]}"
    label += f" · {method_title(result.method)}"
    folded = st.container(key=f"outcome_{run.id}").expander(
        escape_markdown(label), icon=":material/trending_down:", key="search", on_change="rerun"
    )
    if folded.open:
        with folded:
            _show_curve(run, result)


def _show_curve(run: Run, result: Result) -> None:
    rival = _baseline(result).rival(result)
    show_chart(cost_curve(result, rival, run.time_limit if run.active else result.seconds), "cost_curve")


def _baseline(result: Result) -> Baseline:
    """By the plan's own problem, which has no timetable where its method gives none."""
    return _known_baseline(packing.digest(result.problem), result.model, result.problem)


@st.cache_resource(max_entries=8, show_spinner=False)
def _known_baseline(digest: str, model: str, _problem: Problem) -> Baseline:
    return baseline_of(_problem, model)


def _offer_better(run: Run, result: Result, runs: list[Run]) -> None:
    rivals = [
        other
        for other in runs
        if (other.digest, other.model) == (run.digest, run.model) and other.status in ("optimal", "feasible")
    ]
    best = min(rivals, key=lambda other: (other.overflow, other.shortage, other.cost), default=run)
    earlier = workspace.result(best)
    if earlier and earlier.evaluation.beats(result.evaluation):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = f"{best.name} is a better plan for the same data. It costs {money(earlier.cost.total)}."
            st.info(escape_markdown(words), icon=":material/lightbulb:")
            st.button("Use that plan", on_click=workspace.use_plan, args=(best,))
