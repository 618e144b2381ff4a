"""The choices before a solve: the model and the time budget, and for analysts the method."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from lotwise.data.changes import apply_changes
from lotwise.data.provenance import period_noun
from lotwise.runs.service import runner
from lotwise.store.records import Scenario
from lotwise.text.formatting import MODEL_NAMES
from lotwise.ui.common import workspace
from lotwise.ui.common.frame import is_analyst
from lotwise.ui.common.widgets import kept
from solver.methods import METHODS
from solver.model.problem import Problem
from solver.run.options import FORMULATIONS, VARIANTS

_MEANINGS = {
    "mlclsp": "A machine is set up again for each item in every {period} in which it makes it.",
    "clspl": "A machine stays set up, so its last item can run on into the next {period}.",
    "mlls": "Sizes lots as classic MRP does. The load is still shown.",
    "plsp": "For periods as short as a shift. Setups carry over.",
}
_USUAL_MODELS = ("mlclsp", "clspl")
_VARIANTS = {
    1: "1: by item",
    2: "2: by item and resource",
    3: "3: by item and BOM line",
    4: "4: by item, resource and BOM line",
}
_FORMULATIONS = {"standard": "Standard", "plant-location": "Plant location (tighter, but larger)"}
_ENGINES = {"highs": "HiGHS", "gurobi": "Gurobi"}
_LONGEST_SECONDS = 86_400


def solve_form(scenario: Scenario, busy: bool) -> None:
    """One row. It starts a run when Solve is pressed."""
    saved = scenario.data_set.model
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        model, posed = _model(scenario), workspace.variant(scenario)
        if scenario.changes and model != saved:
            posed = apply_changes(workspace.base_problem(scenario.data_set), model, scenario.changes)
        options: dict[str, Any] = {"method": "auto", "start": workspace.plan_to_start_from(scenario)}
        if is_analyst():
            with st.popover("Method"):
                options = _analysts_options(scenario, posed.problem, posed.model)
        seconds = _budget()
        is_due = scenario.plan_id is None or model != saved or workspace.out_of_date(scenario)
        look: Literal["primary", "secondary"] = "primary" if is_due else "secondary"
        pressed = st.button("Solve", type=look, icon=":material/play_arrow:", disabled=busy)
    with st.container():  # one element whatever it holds, so that the page's widgets keep their places
        if posed.model != model:
            st.caption(f"This scenario switches carryover, so it is solved as {MODEL_NAMES[posed.model]}.")
        if model != saved and len(workspace.scenarios(scenario.data_set)) > 1:
            st.caption("The model holds for all scenarios of this data set, so the others will need solving again.")
        if not (is_valid := 1 <= (seconds or 0) <= _LONGEST_SECONDS):
            st.error(f"Enter a time from 1 to {_LONGEST_SECONDS:,} seconds.")
    if pressed and seconds and is_valid:
        workspace.start_solve(workspace.set_model(scenario, model), seconds, **options)
        workspace.remember(workspace.TIME_BUDGET, seconds)
        st.rerun()


def _model(scenario: Scenario) -> str:
    """Before the first plan, each comes with a sentence on what it means."""
    saved, period = scenario.data_set.model, period_noun(workspace.variant(scenario).problem)
    models = [model for model in _MEANINGS if model in (*_USUAL_MODELS, saved) or is_analyst()]
    return st.radio(
        "Model",
        models,
        models.index(saved),
        lambda model: MODEL_NAMES[model].replace("period", period),
        f"model_{scenario.data_set.id}_{saved}",
        captions=None if scenario.plan_id else [_MEANINGS[model].format(period=period) for model in models],
        horizontal=bool(scenario.plan_id),
        label_visibility="collapsed",
        width="stretch",
        persist_state="session",
    )


def _budget() -> float | None:
    """Limits on the field itself would leave the last valid figure in force, unseen."""
    if "solve_seconds" not in st.session_state:
        st.session_state["solve_seconds"] = workspace.time_budget()
    st.caption("Seconds", width="content", help="A first plan shows at once. Large plants gain from a minute or two.")
    return st.number_input(
        "Time budget (seconds)", value=None, step=5, key="solve_seconds", label_visibility="collapsed", width=100,
        persist_state="session",
    )  # fmt: skip


def _analysts_options(scenario: Scenario, problem: Problem, model: str) -> dict[str, Any]:
    method = _method(problem, model)
    options = {"method": method} | _method_options(method) | _search_options(scenario, method)
    _model_download(problem, model, options.get("formulation", "standard"))
    return options


def _method(problem: Problem, model: str) -> str:
    methods = [name for name, entry in METHODS.items() if not entry.refusal(problem, model)]
    method = st.selectbox(
        "Method", methods, format_func=lambda name: METHODS[name].title, key="solve_method", persist_state="session"
    )
    entry = METHODS[method]
    st.caption(entry.description + (" It does not look at capacity." if entry.kind == "rule" else ""))
    return method


def _method_options(method: str) -> dict[str, Any]:
    offered: list[tuple[str, str, Any, dict[Any, str], tuple[str, ...]]] = [
        ("variant", "What is re-planned at a time", VARIANTS[::-1], _VARIANTS, ("fix-and-optimize",)),
        ("formulation", "Formulation", FORMULATIONS, _FORMULATIONS, ("exact", "fix-and-optimize", "ant-system")),
        ("engine", "Solver", _engines() if method == "exact" else ["highs"], _ENGINES, ("exact",)),
    ]
    options = {}
    for option, label, choices, words, methods in offered:
        if method in methods:
            names = {choice: words.get(choice, str(choice).upper()) for choice in choices}
            options[option] = st.selectbox(label, names, format_func=names.__getitem__, **kept(f"solve_{option}"))
    return options


def _engines() -> list[str]:
    from solver.mip.pulp_io import engines

    return engines()


def _search_options(scenario: Scenario, method: str) -> dict[str, Any]:
    seed_help, cores_help = "Another seed tries other paths.", "Left empty, the run gets its share of the cores."
    seed = st.number_input("Seed", 0, 2**31 - 1, key="solve_seed", help=seed_help, persist_state="session")
    threads = st.number_input(
        "Threads", 1, runner().cores, None, key="solve_threads", help=cores_help, placeholder="Automatic",
        persist_state="session",
    )  # fmt: skip
    start = workspace.plan_to_start_from(scenario)
    possible = start is not None and METHODS[method].kind == "search"
    resume = st.checkbox(
        "Start from the current plan",
        possible and method == "auto",
        help="The result is then never worse than that plan, if it still fits. A new scenario starts from the base's.",
        disabled=not possible,
    )
    return {"seed": seed, "threads": threads, "start": start if possible and resume else None}


def _model_download(problem: Problem, model: str, formulation: str) -> None:
    def written(suffix: str) -> bytes:
        from solver.formulation.model_file import write_model

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"model.{suffix}"
            write_model(problem, model, path, formulation)
            return path.read_bytes()

    with st.container(horizontal=True):
        for suffix in ("mps", "lp"):
            st.download_button(
                f"Model as {suffix.upper()}",
                partial(written, suffix),
                f"{model}.{suffix}",
                "text/plain",
                help="The mathematical model, for an analyst's own solver.",
                on_click="ignore",
                icon=":material/download:",
            )
