"""The fields that several questions have."""

from collections.abc import Callable, Sequence

import streamlit as st

from lotwise.data.changes import Change, Variant
from lotwise.ui.common.answers import usual_resource
from lotwise.ui.common.widgets import period_names
from solver.model.problem import Problem

Form = Callable[[Variant], list[Change]]
_ALL = -1


def chosen_resources(problem: Problem) -> Sequence[str]:
    places = [*range(len(problem.resources)), *([_ALL] if len(problem.resources) > 1 else [])]
    names = (*problem.resources, "All resources")
    place = st.selectbox("Resource", places, usual_resource(problem), names.__getitem__, f"asked of {hash(names)}")
    return problem.resources if place == _ALL else [problem.resources[place]]


def span(problem: Problem) -> tuple[str, ...]:
    """The chosen periods; none if the planner leaves both ends open."""
    periods = problem.periods
    first = st.selectbox("From", periods, None, period_names(problem), placeholder="The start")
    periods = periods[periods.index(first) :] if first is not None else periods
    last = st.selectbox("To", periods, None, period_names(problem), placeholder="The end")
    periods = periods[: periods.index(last) + 1] if last is not None else periods
    return () if first is None and last is None else periods


def amount(label: str, usual: float, advice: str | None = None, step: float = 1) -> float:
    return st.number_input(label, 0.0, 1e12, float(usual), float(step), "%g", help=advice)
