"""The quick actions: a few fields each, which make the changes of one question."""

import math
from collections.abc import Sequence
from functools import partial

import streamlit as st

from lotwise.data import changes as kinds
from lotwise.data.changes import Change, Variant
from lotwise.data.provenance import period_noun, period_with
from lotwise.store.records import Scenario
from lotwise.text.formatting import MODEL_NAMES, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.widgets import chosen_day, item_names
from lotwise.ui.what_if.answer import show_answer
from lotwise.ui.what_if.fields import Form, amount, chosen_resources, span
from lotwise.ui.what_if.plant import plant_questions
from lotwise.whatif.overrides import freeze
from solver.model.models import has_carryover
from solver.model.problem import Problem
from solver.model.records import PROTECTED
from solver.model.result import Result

_USUAL, _OTHER = ("Resource down", "Extra shift", "Rush order", "Scale demand"), "Something else"


def show_questions(scenario: Scenario) -> None:
    """Under the answer to the scenario's own. The rarer ones are in a list."""
    with st.container(border=not scenario.is_base):
        if scenario.is_base:
            st.caption("Try a change and see what it would cost. Your data and your plans stay as they are.")
        else:
            show_answer(scenario)
    variant = workspace.variant(scenario)
    forms = (_ON_CAPACITY if variant.problem.resources else {}) | _ON_DEMAND | plant_questions(variant.problem)
    forms |= {"Freeze the start": partial(_freeze, plan)} if (plan := asking.own_plan(scenario)) else {}
    offered, rare = [title for title in forms if title in _USUAL], [title for title in forms if title not in _USUAL]
    offered += [_OTHER] * bool(rare)
    question = st.pills("Question", offered, default=offered[0], required=True, label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        changes = forms[st.selectbox("What if", rare) if question == _OTHER else question](variant)
    with st.container(horizontal=True):
        on_top = None if scenario.is_base else "On top of this scenario's changes, and measured against it."
        if st.button("Get the answer", type="primary", disabled=not changes, help=on_top):
            asking.ask(scenario, changes)
            st.rerun()
        instead = "In place of this draft's question, in the scenario that it was asked in."
        if not scenario.kept and st.button("Ask this instead", disabled=not changes, help=instead):
            asked_in = asking.asked_in(scenario)
            asking.discard(scenario)
            asking.ask(asked_in, changes)
            st.rerun()


def _down(variant: Variant) -> list[Change]:
    resources, periods = chosen_resources(variant.problem), variant.problem.periods
    if variant.problem.days:
        return _down_on_days(variant.problem, resources)
    first = st.selectbox("Down from", periods, None, placeholder="Choose a period")
    length = st.number_input("Number of periods", 1, len(periods))
    if first is None:
        return []
    return [kinds.TakeDown(resource, periods[periods.index(first) :][:length]) for resource in resources]


def _down_on_days(problem: Problem, resources: Sequence[str]) -> list[Change]:
    first = chosen_day(problem, "Down from")
    length = st.number_input("Number of days", 1, len(problem.days), help="Days off count too.")
    days = problem.days[problem.days.index(first) :][:length] if first else ()
    periods = tuple(dict.fromkeys(period_with(problem, day) for day in days))
    return [kinds.TakeDown(resource, periods, days) for resource in resources if days]


def _shift(variant: Variant) -> list[Change]:
    resources, hours = chosen_resources(variant.problem), amount(f"Hours per {period_noun(variant.problem)}", 8)
    advice = "Each is paid whether it is used or not. Leave it at 0 to learn what a shift may cost."
    cost, periods = amount("Cost of one shift", 0, advice), span(variant.problem)
    return [kinds.AddShift(resource, hours, periods, cost) for resource in resources if hours]


def _scale_capacity(variant: Variant) -> list[Change]:
    resources, percent = chosen_resources(variant.problem), amount("Capacity (% of now)", 110, step=5)
    periods = span(variant.problem)
    return [kinds.ScaleCapacity(resource, percent, periods) for resource in resources]


def _limit_overtime(variant: Variant) -> list[Change]:
    problem = variant.problem
    resources = chosen_resources(problem)
    most = max(problem.max_overtime[problem.resources.index(resource)].max() for resource in resources)
    now = "no limit" if most == float("inf") else f"up to {number(most)} h"
    advice = f"Now: {now}. 0 forbids overtime, and an empty field lifts the limit."
    hours = st.number_input(
        f"Most hours per {period_noun(problem)}", 0.0, None, None, 1.0, "%g", help=advice, placeholder="No limit"
    )
    periods = span(problem)
    return [kinds.LimitOvertime(resource, hours, periods) for resource in resources]


def _price_overtime(variant: Variant) -> list[Change]:
    resources = chosen_resources(variant.problem)
    cost = amount("Cost per hour", variant.problem.overtime_cost[variant.problem.resources.index(resources[0])])
    return [kinds.PriceOvertime(resource, cost) for resource in resources]


def _carryover(variant: Variant) -> list[Change]:
    if variant.model not in ("mlclsp", "clspl"):
        st.caption(f"Carryover cannot be switched in the model {MODEL_NAMES[variant.model]}.")
        return []
    on = has_carryover(variant.model)
    now, then = ("keep", "lost") if on else ("lose", "kept")
    noun = period_noun(variant.problem)
    st.write(f"Machines now {now} their setup from one {noun} to the next. What if they {then} it?")
    return [kinds.SwitchCarryover(not on)]


def _scale_demand(variant: Variant) -> list[Change]:
    problem = variant.problem
    sold = [item for item, demanded in zip(problem.items, problem.demand.sum(1), strict=True) if demanded]
    items = st.multiselect("Items", sold, format_func=item_names(problem), placeholder="All items")
    return [kinds.ScaleDemand(amount("Demand (% of now)", 110, step=5), tuple(items), span(problem))]


def _rush_order(variant: Variant) -> list[Change]:
    problem = variant.problem
    item = st.selectbox("Item", problem.items, None, item_names(problem), placeholder="Choose an item")
    quantity = amount("Quantity", 100, step=10)
    day = chosen_day(problem, "Due on") if problem.days else ""
    period = (
        (day and period_with(problem, day))
        if problem.days
        else st.selectbox("Due in", problem.periods, None, placeholder="Choose a period")
    )
    order = st.text_input("Order number", "Rush order", 40).strip() or "Rush order"
    ranks = sorted({PROTECTED, *problem.customer_orders["priority"].tolist(), math.inf})
    words = {PROTECTED: "Protected: first of all", math.inf: "None: behind orders with one"}
    rank = st.selectbox("Priority", ranks, len(ranks) - 1, lambda rank: words.get(rank) or number(rank))
    if item is None or not period or not quantity:
        return []
    return [kinds.RushOrder(item, period, quantity, order, None if rank == math.inf else rank, day)]


def _freeze(plan: Result, variant: Variant) -> list[Change]:
    about = "Their lots stay as now planned and none is added, whatever you ask on top of this."
    label = f"{period_noun(variant.problem).capitalize()}s to freeze"
    return [freeze(plan, st.number_input(label, 1, len(plan.periods), help=about))]


_ON_CAPACITY: dict[str, Form] = {
    "Resource down": _down,
    "Extra shift": _shift,
    "Scale capacity": _scale_capacity,
    "Overtime limit": _limit_overtime,
    "Overtime price": _price_overtime,
    "Setup carryover": _carryover,
}
_ON_DEMAND: dict[str, Form] = {"Scale demand": _scale_demand, "Rush order": _rush_order}
