"""An upload that needs the planner's word before it is loaded."""

import dataclasses

import streamlit as st

from lotwise.data.account import doubts_of, open_questions, questions_of
from lotwise.data.findings import CONTROLS
from lotwise.reading import build_problem
from lotwise.text.formatting import count, escape_markdown, listing
from lotwise.ui.common import workspace
from lotwise.ui.data import intake as data_intake
from lotwise.ui.data.editor import edit_tables
from lotwise.ui.data.intake import Intake
from lotwise.ui.data.mapping import show_mapping
from lotwise.ui.data.notices import show_errors, show_warnings
from lotwise.ui.data.settings import spelling_controls, time_controls
from lotwise.ui.data.units import ask_units

_MAPPING, _SETTINGS, _CELLS = CONTROLS["table"], "Periods, dates and numbers", "Correct cells"


def show_review(intake: Intake) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(escape_markdown(f"Review {listing(list(intake.files))}"), anchor=False)
        st.button("Discard" if intake.errors else "Cancel", on_click=data_intake.discard)
        st.button("Load data", type="primary", disabled=bool(intake.errors), on_click=intake.load)
    outcome = st.container()
    with outcome:
        ask_units(intake.upload.tables, intake.answer)
        if intake.errors:
            untouched = " Your loaded data is untouched." if workspace.current() else ""
            show_errors(f"Not loaded yet: {count(len(intake.errors), 'problem')} to settle.{untouched}", intake.errors)
        else:
            problem = build_problem(intake.upload.tables)
            doubts = [*open_questions(questions_of(problem)), *doubts_of(problem)]
            show_warnings(doubts)
            if not doubts:
                st.success(
                    "Everything can be read. Check the preview, then press **Load data**.", icon=":material/check:"
                )
    if not intake.sheets:
        return
    first = st.session_state.setdefault(f"{intake.scope}_first_tab", _first_tab(intake))
    mapping, settings, cells = st.tabs([_MAPPING, _SETTINGS, _CELLS], default=first, key=f"{intake.scope}_tab")
    with settings:
        chosen = dataclasses.replace(
            intake.settings,
            **time_controls(intake.settings, intake.scope),
            **spelling_controls(intake.settings, intake.scope),
        )
        if chosen != intake.settings:
            intake.set(chosen)
            st.rerun()
    with mapping:
        show_mapping(intake)
    with cells:
        st.caption("Corrections apply to this upload, not to your file. Changing a mapping or setting undoes them.")
        edit_tables(intake.upload.tables, None, intake.scope, intake.correct)


def _first_tab(intake: Intake) -> str:
    settings = {error.setting for error in intake.errors}
    if not settings or settings & {"table", "column"}:
        return _MAPPING
    return _CELLS if settings == {""} else _SETTINGS
