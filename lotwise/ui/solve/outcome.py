"""A solve while it goes and after it has ended."""

import streamlit as st

from lotwise.charts.cost_curve import cost_curve
from lotwise.charts.theme import CONFIG
from lotwise.reports.headline import headline
from lotwise.reports.rivals import Baseline, baseline_of
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import MODEL_NAMES, escape_markdown, method_title, money, number
from lotwise.ui.common import workspace
from lotwise.ui.common.figures import show_alerts, show_figures
from lotwise.ui.common.page import out_of_date_notice, show_notes
from lotwise.ui.common.progress import ending_notice, watch
from solver.model.problem import Problem
from solver.model.result import Result


def show_live(run: Run) -> None:
    def show() -> None:
        if result := workspace.result(run):
            _show_result(run, result)

    watch([run], show)


def show_outcome(scenario: Scenario, runs: list[Run]) -> None:
    """The scenario's plan, under a word on how its last run ended."""
    with st.container(key=f"outcome_{runs[-1].id}"):
        ending_notice(runs[-1])
        run, result = next((run for run in runs if run.id == scenario.plan_id), None), workspace.plan(scenario)
        if not (run and result):
            return
        if not out_of_date_notice(scenario):
            _offer_better(run, result, runs)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_ending(run, result), width="stretch")
            if st.button("See the plan", type="primary", icon=":material/arrow_forward:", icon_position="right"):
                st.switch_page("pages/plan.py")
        _show_result(run, result)
        show_notes(result)


def _show_result(run: Run, result: Result) -> None:
    baseline = _baseline(run.digest, run.model, result.problem)
    show_figures(headline(result, baseline))
    if not run.active:
        show_alerts(result)
    figure = cost_curve(result, baseline.rival(result), run.time_limit if run.active else result.seconds)
    st.plotly_chart(figure, theme=None, config=CONFIG, key="cost_curve")


@st.cache_resource(max_entries=8, show_spinner=False)
def _baseline(digest: str, model: str, _problem: Problem) -> Baseline:
    return baseline_of(_problem, model)


def _ending(run: Run, result: Result) -> str:
    ending = {"done": "Finished", "stopped": "Stopped"}.get(run.state, "Interrupted")
    about = escape_markdown(f"{run.name} · {MODEL_NAMES[result.model]} · {method_title(result.method)}")
    return f"**{ending} after {number(result.seconds, 1)} s** · {about}"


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
