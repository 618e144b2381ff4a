"""The planner's choice of what goes wrong. A kind's figure shows only while the kind is chosen."""

from typing import Any

import streamlit as st

from lotwise.risk.variation import USUAL_DRAWS, USUAL_FORECAST_ERROR, Variation
from lotwise.store.records import Scenario
from lotwise.ui.common import workspace
from solver.model.problem import Problem
from solver.model.result import Result

_DEMAND, _YIELD, _SETUPS, _BREAKDOWNS = "Demand", "Yield", "Setup times", "Breakdowns"
_MOST_DRAWS = 10_000
# A kind's figures: the field of `Variation`, its label, a typical value and its help.
_FIGURES = {
    _YIELD: [("yield_loss", "Loss per lot (%)", 2.0, "On average, beyond the scrap that is planned for.")],
    _SETUPS: [("setup_spread", "Setups vary by (%)", 25.0, "Two of three setups are within this of the planned time.")],
    _BREAKDOWNS: [
        ("breakdowns", "Breakdown chance (%)", 5.0, "For each resource in each period."),
        ("breakdown_length", "Hours lost (%)", 20.0, "Of the period's regular hours, in an average breakdown."),
    ],
}


def choose_variation(scenario: Scenario, result: Result) -> tuple[Variation, int]:
    """And the number of draws. The choices hold for all scenarios of the data set."""
    problem, chosen = result.problem, dict[str, Any](forecast_error=0.0)
    offered = {_DEMAND: True, _YIELD: True, _SETUPS: result.evaluation.setup_time.any(), _BREAKDOWNS: problem.resources}

    place = f"stress_{scenario.data_set.id}"

    def kept(name: str, usual: Any) -> dict[str, Any]:
        key = f"{place}_{name}"

        def save() -> None:
            workspace.remember(place, (workspace.recall(place) or {}) | {name: st.session_state[key]})

        if key not in st.session_state:
            st.session_state[key] = (workspace.recall(place) or {}).get(name, usual)
        return {"key": key, "on_change": save}

    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"):
            choices = [kind for kind, applies in offered.items() if applies]
            kinds = st.pills("What varies", choices, selection_mode="multi", **kept(f"kinds_{choices}", [_DEMAND]))
            with st.popover("Draws"):
                draws = st.number_input("Number of draws", 100, _MOST_DRAWS, step=100, **kept("draws", USUAL_DRAWS))
                chosen["seed"] = st.number_input(
                    "Seed", 0, help="The same seed gives the same draws.", **kept("seed", 0)
                )
        with st.container(horizontal=True):
            if _DEMAND in kinds:
                error = None if problem.forecast_error.any() else USUAL_FORECAST_ERROR
                chosen["forecast_error"] = _forecast_error(kept(f"error_{error}", error))
            for name, label, usual, about in (
                figure for kind in choices if kind in kinds for figure in _FIGURES.get(kind, ())
            ):
                chosen[name] = st.number_input(
                    label, 0.0, 100.0, "min", 1.0, "%g", help=about, width=150, **kept(name, usual)
                )
            if {_DEMAND, _YIELD} & set(kinds):
                chosen["reaction_time"] = _reaction_time(problem, kept("reaction", None))
    return Variation(**chosen), draws


def _forecast_error(state: dict[str, Any]) -> float | None:
    about = (
        "In two of three periods, an item's demand is within this of its forecast. A figure here holds for all items."
    )
    shown: dict[str, Any] = {"help": about, "placeholder": "From data", "width": 150}
    return st.number_input("Forecast error (%)", 0.0, 1000.0, None, 5.0, "%g", **shown, **state)


def _reaction_time(problem: Problem, state: dict[str, Any]) -> int | None:
    about = "The periods that the plant needs to make up for a surprise in demand or yield. Empty: as in the data."
    own = str(problem.reaction_time or "Never")
    return st.number_input("Reaction time", 1, value=None, help=about, placeholder=own, width=150, **state)
