"""The questions about the plant itself. Each is offered only where the data calls for it."""

import itertools
import math

import numpy as np
import streamlit as st

from lotwise.data.changes import AddLine, BuyIn, Change, ResizeStore, ShortenChangeovers, Variant
from lotwise.data.provenance import period_noun
from lotwise.text.formatting import number
from lotwise.ui.common.answers import usual_resource
from lotwise.ui.common.widgets import item_names
from lotwise.ui.what_if.fields import Form, amount
from solver.model.changeovers import changeovers_of
from solver.model.instance import instance_of
from solver.model.problem import Bools, Problem


def plant_questions(problem: Problem) -> dict[str, Form]:
    questions: list[tuple[str, Form, object]] = [
        ("Add a line", _add_line, _lines(problem)),
        ("Buy instead", _buy, _made(problem)),
        ("Shorter changeovers", _shorten, _changing_over(problem)),
        ("Store size", _resize_store, problem.stores),
    ]
    return {title: form for title, form, choices in questions if choices}


def _add_line(variant: Variant) -> list[Change]:
    problem, lines = variant.problem, _lines(variant.problem)
    busiest = problem.resources[usual_resource(problem)]
    advice = "The new line makes the same items, with the same hours, changeovers and crew."
    like = st.selectbox("Like", lines, lines.index(busiest) if busiest in lines else 0, help=advice)
    names = ("New line" + f" {copy}" * (copy > 1) for copy in itertools.count(1))
    name = st.text_input("Name", next(name for name in names if name not in problem.resources)).strip()
    cost = amount(
        f"Cost per {period_noun(problem)}",
        0,
        "Paid whether the line is used or not. Leave it at 0 to see what the line saves.",
    )
    if name in problem.resources:
        st.caption("A resource has this name already. Choose another.")
    return [AddLine(name, like, cost)] if name and name not in problem.resources else []


def _buy(variant: Variant) -> list[Change]:
    problem = variant.problem
    advice = "Each lot is then bought or made, whichever is better. A bought lot still takes the item's components."
    items = st.multiselect("Items", _made(problem), None, item_names(problem), help=advice, placeholder="Choose items")
    price = amount("Extra cost per unit", 1, "The supplier's price, less the materials and work that you save.")
    lead_time = st.number_input(f"Lead time ({period_noun(problem)}s)", 0, len(problem.periods), 1)
    fee = st.number_input("Cost of an order", 0.0, 1e12, None, 1.0, "%g", placeholder="The item's setup cost")
    return [BuyIn(tuple(items), price, lead_time, fee)] if items else []


def _shorten(variant: Variant) -> list[Change]:
    problem = variant.problem
    lines = st.multiselect("Lines", _changing_over(problem), placeholder="All resources")
    percent = st.number_input("Shorter by (%)", 1.0, 99.0, 25.0, 5.0, "%g")
    has_costs = problem.changeovers["cost"].any()
    cheaper = bool(has_costs and st.checkbox("Their costs fall as much", help="Those in the table Changeovers."))
    return [ShortenChangeovers(tuple(lines), percent, cheaper)]


def _resize_store(variant: Variant) -> list[Change]:
    problem = variant.problem
    store = st.selectbox("Store", problem.stores)
    now = problem.store_capacity[problem.stores.index(store)]
    return [ResizeStore(store, amount("Capacity", math.ceil(1.25 * now), f"Now: {number(now)}.", step=10))]


def _lines(problem: Problem) -> list[str]:
    return _named(problem.resources, instance_of(problem).holds.sum(1) > 0)


def _made(problem: Problem) -> list[str]:
    rows = instance_of(problem)
    return _named(problem.items, np.isin(np.arange(len(problem.items)), rows.product[rows.routed]))


def _changing_over(problem: Problem) -> list[str]:
    rows = instance_of(problem)
    return _named(problem.resources, (changeovers_of(rows).sequenced | (rows.setup_crew >= 0)) & rows.holds.any(1))


def _named(names: tuple[str, ...], chosen: Bools) -> list[str]:
    return list(itertools.compress(names, chosen))
