"""The choices before a solve: the model and the time budget, with the rest folded away."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from lotwise.data.changes import apply_changes
from lotwise.runs.service import runner
from lotwise.store.records import Scenario
from lotwise.text.formatting import MODEL_NAMES, escape_markdown
from lotwise.ui.common import workspace
from solver.methods import METHODS
from solver.model.problem import Problem
from solver.run.offers import same_layout
from solver.run.options import DEFAULT_SECONDS, FORMULATIONS, VARIANTS

_USUAL_MODELS = {
    "mlclsp": "Each period starts afresh: an item needs a setup in every period in which it is made.",
    "clspl": "A resource stays set up for its last item, so that item can run on into the next period without a setup.",
}
_SPECIAL_MODELS = {
    "": "For plans that ignore capacity, or for very short periods.",
    "mlls": "Sizes lots as if capacity were unlimited, as classic MRP does. The load is still shown.",
    "plsp": "For short periods such as shifts: setups persist, and a resource changes over at most once a period.",
}
_VARIANTS = {
    1: "1: by item",
    2: "2: by item and resource",
    3: "3: by item and BOM line",
    4: "4: by item, resource and BOM line",
}
_FORMULATIONS = {"standard": "Standard", "plant-location": "Plant location (tighter, but larger)"}
_ENGINES = {"highs": "HiGHS", "gurobi": "Gurobi"}
_BUDGET = "time budget"
_LONGEST_SECONDS = 86_400


def solve_form(scenario: Scenario, busy: bool) -> None:
    """Starts a run when Solve is pressed."""
    saved, key = scenario.data_set.model, f"{scenario.data_set.id}_{scenario.data_set.model}"
    with st.container(border=True):
        models, budget = st.columns([3, 1], gap="large")
        folded = st.expander("More options", type="compact")
    left, middle, right = folded.columns(3, gap="medium")
    with left:
        special = _special_model(saved, key)
    with models:
        model = _usual_model(saved, key, disabled=bool(special))
        model = special or model
        posed = workspace.variant(scenario)
        if scenario.changes and model != saved:
            posed = apply_changes(workspace.base_problem(scenario.data_set), model, scenario.changes)
        if posed.model != model:
            st.caption(f"This scenario switches carryover, so it is solved as {MODEL_NAMES[posed.model]}.")
        if model != saved and len(workspace.scenarios(scenario.data_set)) > 1:
            st.caption("The model holds for all scenarios of this data set, so the others will need solving again.")
    with left:
        method = _method(posed.problem, posed.model)
    with middle:
        options = _method_options(method)
    with right:
        options |= _search_options(scenario, method)
        _model_download(posed.problem, posed.model, options.get("formulation", "standard"))
    with budget:
        seconds = _budget()
        pressed = st.button("Solve", type="primary", icon=":material/play_arrow:", width="stretch", disabled=busy)
        unusual = [MODEL_NAMES[special]] if special else []
        unusual += [f"Method: {METHODS[method].title}"] if method != "auto" else []
        if unusual:
            st.caption(escape_markdown(" · ".join(unusual)))
        if not (is_valid := 1 <= (seconds or 0) <= _LONGEST_SECONDS):
            st.error(f"Enter a time from 1 to {_LONGEST_SECONDS:,} seconds.")
    if pressed and seconds and is_valid:
        workspace.start_solve(workspace.set_model(scenario, model), seconds, method, **options)
        workspace.remember(_BUDGET, seconds)
        st.rerun()


def _usual_model(saved: str, key: str, disabled: bool) -> str:
    models = list(_USUAL_MODELS)
    return st.radio(
        "Model",
        models,
        models.index(saved) if saved in models else 0,
        MODEL_NAMES.__getitem__,
        f"model_{key}",
        captions=list(_USUAL_MODELS.values()),
        disabled=disabled,
        persist_state="session",
    )


def _special_model(saved: str, key: str) -> str:
    models = list(_SPECIAL_MODELS)
    model = st.selectbox(
        "Special model",
        models,
        models.index(saved) if saved in models else 0,
        lambda name: MODEL_NAMES.get(name, "None"),
        f"special_model_{key}",
        persist_state="session",
    )
    st.caption(_SPECIAL_MODELS[model])
    return model


def _budget() -> float | None:
    """Limits on the field itself would leave the last valid figure in force, unseen."""
    if "solve_seconds" not in st.session_state:
        st.session_state["solve_seconds"] = workspace.recall(_BUDGET) or int(DEFAULT_SECONDS)
    advice = "A first plan shows at once and keeps improving. Large plants gain from a minute or two."
    return st.number_input(
        "Time budget (seconds)", value=None, step=5, key="solve_seconds", help=advice, persist_state="session"
    )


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
        names = {choice: words.get(choice, str(choice).upper()) for choice in choices}
        choice = st.selectbox(
            label,
            names,
            format_func=names.__getitem__,
            key=f"solve_{option}",
            help=f"For the method {' or '.join(METHODS[name].title for name in methods)}.",
            disabled=method not in methods,
            persist_state="session",
        )
        if method in methods:
            options[option] = choice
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
    start = workspace.plan(scenario) or workspace.plan(workspace.scenarios(scenario.data_set)[0])
    fits = start is not None and same_layout(start.problem, workspace.variant(scenario).problem)
    possible = fits and METHODS[method].kind == "search"
    resume = st.checkbox(
        "Start from the current plan",
        possible and method == "auto",
        help="The result is then never worse than that plan, if it still fits. A new scenario starts from the base's.",
        disabled=not possible,
    )
    return {"seed": seed, "threads": threads, "start": start.plan if start and possible and resume else None}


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
