"""Which open orders to expedite, defer or cancel, and trying that."""

import streamlit as st

from lotwise.reports.open_orders import EXPEDITE, Advice, advice_sentence, order_advice
from lotwise.store.records import Scenario
from lotwise.text.dates import day_words
from lotwise.text.formatting import escape_markdown, money, quantity, when
from lotwise.ui.common import asking
from lotwise.ui.common.answers import open_answer
from lotwise.ui.common.widgets import page_of
from solver.model.result import Result

_SHOWN = 6


def show_advice(scenario: Scenario, result: Result) -> None:
    if not (found := order_advice(result)):
        return
    is_ready = asking.is_planned(scenario) and not asking.active_runs([scenario])
    first = f"Chase {found[0].order}: {found[0].why} " * (found[0].action == EXPEDITE)
    with st.expander(escape_markdown(first + advice_sentence(result)), icon=":material/local_shipping:"):
        rows = st.container(gap="xsmall")
        for place in page_of(range(len(found)), _SHOWN, "order_advice", "Orders"):
            words, button = rows.columns([9, 1], vertical_alignment="center")
            words.markdown(_words(result, found[place]))
            if button.button("Try it", f"advice-{scenario.id}-{place}", disabled=not is_ready):
                _try(scenario, result, [found[place]])
        if len(found) > 1 and st.button("Try all of it", icon=":material/science:", disabled=not is_ready):
            _try(scenario, result, found)


def _words(result: Result, advice: Advice) -> str:
    problem, day = result.problem, advice.needed_on(result.problem)
    title = f"{advice.action.capitalize()} {advice.order}"
    if advice.needed is not None:
        title += f" to {day_words(day) if day else when(problem.periods[advice.needed])}"
    what = f"{quantity(advice.quantity, problem.units[advice.item])} of {problem.items[advice.item]}"
    period = when(problem.periods[advice.due]) if advice.due < len(problem.periods) else "a later period"
    due = f"on {day_words(advice.due_on)}" if advice.due_on else f"in {period}"
    facts = f"{what}{f' from {advice.supplier}' * bool(advice.supplier)}, due {due}."
    saves = f" That saves {money(advice.saving)}." if advice.saving >= 0.005 else ""
    return f"**{escape_markdown(title)}** · {escape_markdown(f'{facts} {advice.why}{saves}')}"


def _try(scenario: Scenario, result: Result, advice: list[Advice]) -> None:
    asking.ask(scenario, [each.change(result.problem) for each in advice])
    open_answer()
