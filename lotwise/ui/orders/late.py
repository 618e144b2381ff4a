"""Who is late, by how long and why, and what can be done about each."""

from functools import lru_cache

import streamlit as st

from lotwise.data.changes import PromiseOrder, Protect
from lotwise.reports.customers.order_book import (
    late_named,
    late_sentence,
    late_table,
    line_sentence,
    line_title,
    order_table,
    why_late,
)
from lotwise.reports.late_orders import LateOrder
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import asking
from lotwise.ui.common.widgets import show_grid
from lotwise.ui.orders.promise import start_promise
from solver.model.records import PROTECTED
from solver.model.result import Result

_IN_FULL = 3  # more late lines are a list

_why = lru_cache(64)(why_late)


def show_late(scenario: Scenario, result: Result, ready: bool) -> None:
    """`ready` says that the plan is finished and up to date, as questions about it need."""
    late = late_named(result)
    alert, icon = (st.error, "error") if late else (st.success, "check_circle")
    alert(f"**{escape_markdown(late_sentence(result))}**", icon=f":material/{icon}:")
    chosen = list(range(len(late)))[:_IN_FULL]
    if len(late) > _IN_FULL:
        key = f"late_lines_{hash(result)}"
        show_grid(late_table(result, with_causes=False), key=key, on_select="rerun", selection_mode="single-row")
        st.caption("The longest wait comes first. Tick a line for its cause and its remedies.")
        chosen = st.session_state[key].selection.rows or [0]
    for place in chosen:
        with st.container(border=True, gap="xsmall", key=f"late_{place}"):
            _show_line(scenario, result, late[place], ready)


def show_all(scenario: Scenario, result: Result, ready: bool) -> None:
    """Also an order that is on time can be protected, ahead of a breakdown or a rush order."""
    orders = result.problem.customer_orders
    choices = {
        f"{noun} {name}": Protect(**{field: name})
        for noun, field in (("Customer:", "customer"), ("Order:", "order"))
        for name in sorted(set(orders[field][orders["priority"] != PROTECTED].tolist()) - {""})
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox("Order or customer", choices, None, placeholder="Choose one to protect", width=360)
        if st.button("Protect", icon=":material/shield:", disabled=not (ready and chosen)) and chosen:
            asking.ask(scenario, [choices[chosen]])
            st.rerun()
    show_grid(order_table(result))


def _show_line(scenario: Scenario, result: Result, late: LateOrder, ready: bool) -> None:
    title, what, why = map(escape_markdown, (line_title(late), line_sentence(result.problem, late), _why(result, late)))
    st.markdown(f"**{title}** · {what}  \n:gray[{why}]")
    orders, key = result.problem.customer_orders, f"{scenario.id}-{late.order}-{late.item}-{late.due}"
    with st.container(horizontal=True, gap="medium"):
        for field, name in (("order", late.order), ("customer", late.customer)):
            if name and (orders["priority"][orders[field] == name] != PROTECTED).any():
                label, icon = f"Protect this {field}", ":material/shield:"
                if st.button(label, f"{field}-{key}", icon=icon, type="tertiary", disabled=not ready):
                    asking.ask(scenario, [Protect(**{field: name})])
                    st.rerun()
        if st.button(
            "When can we promise it?", f"when-{key}", icon=":material/event:", type="tertiary", disabled=not ready
        ):
            due = result.periods[late.due - 1]
            start_promise(scenario, PromiseOrder(late.order, late.item, due, due, late.due_date or ""))
