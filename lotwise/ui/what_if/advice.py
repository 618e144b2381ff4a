"""Where one more hour is worth most, with a button to try it."""

import pandas as pd
import streamlit as st

from lotwise.data.changes import AddShift
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, money, number, when
from lotwise.ui.common import asking
from lotwise.ui.common.widgets import show_grid
from lotwise.whatif.advice import RELIEF, SAVING, Advice, advise
from solver.model.problem import ProblemError
from solver.model.result import Result

_TOP = 5
_SECONDS = 60
_AT_ONCE_CELLS = 20_000


def show_advice(scenario: Scenario, result: Result) -> None:
    asked = st.session_state.setdefault("advice asked", set())
    if result.plan.lots.size > _AT_ONCE_CELLS and scenario.key not in asked:
        st.caption("Ranks resources and periods by what one more hour is worth. On this plant that can take a minute.")
        st.button("Rank the hours", type="primary", on_click=asked.add, args=(scenario.key,))
        return
    advice = _advice(scenario, result)
    if isinstance(advice, str):
        st.info(escape_markdown(advice), icon=":material/info:")
        return
    st.markdown(f"**{escape_markdown(advice.headline)}**")
    st.caption(
        "An estimate for the current setups, and for the first hour only. Further hours may be worth less, or more "
        "if they allow other setups. Try one, or run a sweep, for the real answer."
    )
    if advice.periods.empty:
        return
    hours = st.number_input("Hours to try", 0.25, 1e9, 8.0, 1.0, "%g", width=180)
    once, always = st.columns(2, gap="large")
    with once:
        _show_ranking("One more hour in one period", advice.periods, scenario, hours)
    with always:
        _show_ranking("One more hour in every period", advice.resources, scenario, hours)
    with st.expander("The whole ranking"):
        show_grid(advice.periods)


@st.cache_resource(
    max_entries=8, show_spinner="Pricing every hour of this plan", show_time=True, hash_funcs={Scenario: hash}
)
def _advice(scenario: Scenario, _result: Result) -> Advice | str:
    """A refusal is cached too, so that no redraw waits for it again."""
    try:
        return advise(_result, _SECONDS)
    except ProblemError as error:
        return str(error)


def _show_ranking(title: str, table: pd.DataFrame, scenario: Scenario, hours: float) -> None:
    st.markdown(f"**{title}**")
    for place, row in enumerate(table.head(_TOP).to_dict("records")):
        if not (row[SAVING] or row.get(RELIEF)):
            break
        periods = (row["Period"],) if "Period" in row else ()
        worth = f"{number(row[RELIEF])} less shortage" if row.get(RELIEF) else f"saves {money(row[SAVING])}"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                escape_markdown(f"{' in '.join([row['Resource'], *map(when, periods)])}: {worth}"), width="stretch"
            )
            if st.button(f"Try {number(hours)} h more", f"try-{title}-{place}"):
                asking.ask(scenario, [AddShift(row["Resource"], hours, periods)])
                st.rerun()
