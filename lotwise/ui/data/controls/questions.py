"""Statuses that Lotwise does not know, each answered with a click and remembered for later uploads."""

import dataclasses
from collections.abc import Callable, Sequence

import streamlit as st

from lotwise.data.account import Question
from lotwise.data.settings import SKIP, USE
from lotwise.data.tables import Tables
from lotwise.keeping.preview import ANSWERS
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import workspace

_ANSWERS, _MOST_ASKED = ANSWERS["statuses"], 6
_CHOICES = {USE: "Count them", SKIP: "Leave them out"}


def ask(questions: Sequence[Question], tables: Tables, save: Callable[[Tables], None]) -> None:
    """The open questions, those with the most at stake first."""
    waiting = sorted((each for each in questions if not each.answer), key=lambda each: -(each.quantity or each.rows))
    if not waiting:
        return
    with st.container(border=True):
        st.markdown("**Do these rows count?** Lotwise does not know their status. They are counted until you answer.")
        _offer(waiting[:_MOST_ASKED], tables, save)
        if len(waiting) > _MOST_ASKED:
            st.caption(f"{len(waiting) - _MOST_ASKED:,} more follow as you answer these.")


def show_answers(questions: Sequence[Question], tables: Tables, save: Callable[[Tables], None]) -> None:
    if answered := [each for each in questions if each.answer]:
        st.markdown("**Statuses that you have answered**")
        _offer(answered, tables, save)


def _offer(questions: Sequence[Question], tables: Tables, save: Callable[[Tables], None]) -> None:
    def answer(question: Question, choice: str) -> None:
        given = {f"{question.kind}:{question.word}": choice}
        workspace.remember(_ANSWERS, (workspace.recall(_ANSWERS) or {}) | given)
        save(dataclasses.replace(tables, statuses={**tables.statuses, **given}))

    for at, question in enumerate(questions):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"{escape_markdown(question.subject)} :gray[{escape_markdown(question.place)}]", width="stretch"
            )
            for choice, label in _CHOICES.items():
                st.button(
                    label,
                    f"status_{at}_{question.kind}_{question.word}_{choice}_{question.answer}",
                    type="primary" if question.answer == choice else "secondary",
                    on_click=answer,
                    args=(question, choice),
                )
