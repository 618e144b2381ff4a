"""When an order can be promised: the enquiry's form, and the answer."""

import streamlit as st

from lotwise.data.changes import PromiseOrder, RushOrder
from lotwise.data.provenance import period_with
from lotwise.reports.customers.promises import Offer, Wish, enquiry_number, promise_of, safe_sentence, wished_sentence
from lotwise.store.records import Scenario
from lotwise.text.dates import due_words
from lotwise.text.formatting import escape_markdown, number
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import show_delays
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import chosen_day, item_names
from lotwise.whatif.promise import USUAL_SEARCHES, find_promise
from lotwise.whatif.quick import quick_seconds
from solver.model.problem import Problem
from solver.model.records import PROTECTED
from solver.model.result import Result


def start_promise(scenario: Scenario, wish: Wish) -> None:
    if plan := asking.own_plan(scenario):
        seconds = quick_seconds(plan.problem)
        workspace.start_trials(scenario, "promise", find_promise, seconds, USUAL_SEARCHES, start=plan, wish=wish)
    st.rerun()


def show_enquiry(scenario: Scenario, problem: Problem, ready: bool) -> None:
    sold_first = [problem.items[item] for item in (~problem.demand.any(1)).argsort(kind="stable")]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        item = st.selectbox("Item", sold_first, None, item_names(problem), placeholder="Choose an item")
        quantity = st.number_input("Quantity", 0.0, 1e12, 100.0, 10.0, "%g")
        day = (chosen_day(problem, "Wished for") or problem.days[problem.today]) if problem.days else ""
        period = period_with(problem, day) if day else st.selectbox("Wished for", problem.periods)
        order = st.text_input("Order number", usual := enquiry_number(problem), 40).strip() or usual
    if st.button("Find a date", type="primary", disabled=not (ready and item and quantity)) and item:
        start_promise(scenario, RushOrder(item, period, quantity, order, PROTECTED, day))


def show_promise(scenario: Scenario, result: Result) -> None:
    """The latest answer, for as long as the plan is the one that it was found for."""
    if (run := asking.latest_run(scenario, "promise")) is None:
        return
    if run.active:
        watch([run])
        return
    ending_notice(run)
    cases = workspace.trials(run)
    if len(cases) < 2 or (cases[0].result.plan.lots != result.plan.lots).any():
        return
    promise = promise_of(cases)
    wish = promise.wished.wish
    with st.container(border=True):
        amount = "" if isinstance(wish, PromiseOrder) else f"{number(wish.quantity)} of "
        st.subheader(
            escape_markdown(f"{wish.order}: {amount}{wish.item} for {due_words(wish.period, wish.day)}"), anchor=False
        )
        (st.success if promise.safe else st.warning)(
            f"**{escape_markdown(safe_sentence(promise))}**", icon=":material/event:"
        )
        if words := wished_sentence(promise):
            st.write(escape_markdown(words))
            show_delays(result.problem, promise.wished.displaced)
        if run.state == "stopped":
            st.caption("The search was stopped, so an earlier date may be possible.")
        with st.container(horizontal=True):
            if promise.safe and st.button("Promise this date", type="primary"):
                _take(scenario, promise.safe)
            if words and not promise.wished.late and st.button("Promise the wished date"):
                _take(scenario, promise.wished)
            if st.button("Close", type="tertiary"):
                workspace.discard_runs(scenario, "promise")
                st.rerun()


def _take(scenario: Scenario, offer: Offer) -> None:
    asking.adopt(scenario, offer.case, offer.wish.title())
    workspace.discard_runs(scenario, "promise")
    st.rerun()
