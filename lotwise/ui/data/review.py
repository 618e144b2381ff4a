"""An upload that needs the planner's word before it is loaded."""

import dataclasses

import streamlit as st

from lotwise.data.account import doubts_of, open_questions, questions_of
from lotwise.data.findings import CONTROLS
from lotwise.reading import build_problem
from lotwise.text.formatting import count, escape_markdown
from lotwise.ui.common import workspace
from lotwise.ui.data.controls.settings import spelling_controls, time_controls
from lotwise.ui.data.controls.units import ask_units
from lotwise.ui.data.corrections import show_corrections
from lotwise.ui.data.intake import Intake, review
from lotwise.ui.data.mapping import show_mapping
from lotwise.ui.data.notices import show_errors, show_warnings

_MAPPING, _SETTINGS, _CELLS, _FILES = CONTROLS["table"], "Periods, dates and numbers", "Correct cells", "Files"


def show_review(intake: Intake) -> None:
    found = intake.found
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Review {intake.title}", anchor=False)
        st.button("Later", type="tertiary", on_click=review, args=(None,))
        st.button("Discard", on_click=intake.discard)
        st.button("Load data", type="primary", disabled=bool(found.errors), on_click=intake.load)
    target = intake.target
    st.caption(f"This goes into {escape_markdown(target.name)}." if target else "This becomes a new data set.")
    with st.container():
        _show_outcome(intake)
    first = st.session_state.setdefault(f"{intake.scope}_first_tab", _first_tab(intake))
    titles = [_MAPPING, _SETTINGS, _CELLS, *[_FILES] * bool(intake.upload.names)]
    mapping, settings, cells, *files = st.tabs(titles, default=first, key=f"{intake.scope}_tab")
    with settings:
        _show_settings(intake)
    with mapping:
        show_mapping(intake)
    with cells:
        show_corrections(intake)
    for at, name in enumerate(intake.upload.names):
        with files[0].container(horizontal=True, vertical_alignment="center"):
            st.markdown(escape_markdown(name), width="content")
            st.button("Remove", f"{intake.scope}_remove_{at}", type="tertiary", on_click=intake.remove, args=(name,))


def _show_outcome(intake: Intake) -> None:
    found = intake.found
    ask_units(found.tables, lambda new: intake.say(lambda said: said.with_settings({"unit_factors": new.unit_factors})))
    if found.errors:
        untouched = " Your loaded data is untouched." if workspace.current() else ""
        show_errors(f"Not loaded yet: {count(len(found.errors), 'problem')} to settle.{untouched}", found.errors)
        return
    problem = build_problem(found.tables)
    doubts = [*open_questions(questions_of(problem)), *doubts_of(problem)]
    show_warnings(doubts)
    if not doubts:
        st.success("Everything can be read. Check the preview, then press **Load data**.", icon=":material/check:")


def _show_settings(intake: Intake) -> None:
    now = intake.found.settings
    scope = f"{intake.scope}_{hash(str(now))}"  # no box holds on to what another tab has changed
    chosen = dataclasses.replace(now, **time_controls(now, scope), **spelling_controls(now, scope))
    if changed := {name: value for name, value in vars(chosen).items() if value != getattr(now, name)}:
        intake.say(lambda said: said.with_settings(changed))
        st.rerun()


def _first_tab(intake: Intake) -> str:
    errors = intake.found.errors
    if any(error.place in intake.upload.names and not error.setting for error in errors):
        return _FILES
    settings = {error.setting for error in errors}
    if not settings or settings & {"table", "column"}:
        return _MAPPING
    return _CELLS if settings == {""} else _SETTINGS
