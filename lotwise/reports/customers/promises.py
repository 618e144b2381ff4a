"""What can be promised, and what putting an order first displaces."""

from collections.abc import Sequence
from typing import NamedTuple

from lotwise.data.changes import Change, PromiseOrder, Protect, RushOrder
from lotwise.data.points import Case
from lotwise.reports.comparisons.verdict import Verdict
from lotwise.reports.customers.delays import (
    FORECAST,
    Delay,
    completed,
    delay_words,
    delays,
    late_lines,
    line_of,
    order_count,
)
from lotwise.reports.late_orders import LateOrder
from lotwise.reports.service.fill_rates import is_about_targets
from lotwise.text.dates import due_words, on_or_in
from lotwise.text.formatting import count, listing, number
from solver.model.problem import Problem
from solver.model.result import Result
from solver.run.offers import differs

Wish = RushOrder | PromiseOrder


class Offer(NamedTuple):
    """A plan that aims to deliver an order in one period."""

    case: Case
    wish: Wish
    late: LateOrder | None  # the order itself, if it misses that period
    displaced: list[Delay]
    takes: str  # a sentence on overtime and safety stock, if it needs more of them


class Promise(NamedTuple):
    safe: Offer | None  # the earliest that was found to delay nobody
    wished: Offer


def offer_of(before: Result, case: Case) -> Offer:
    (wish,) = case.changes
    assert isinstance(wish, Wish)
    line = wish.order, wish.item, before.periods.index(wish.period) + 1
    displaced = [
        delay for delay in delays(before, case.result) if line_of(delay.now) != line and delay.now.customer != FORECAST
    ]
    return Offer(
        case,
        wish,
        late_lines(case.result).get(line),
        displaced,
        (_takes(before, case.result) + _of_forecast(before, case.result)).strip(),
    )


def _of_forecast(before: Result, after: Result) -> str:
    items = [delay.now.item for delay in delays(before, after) if delay.now.customer == FORECAST]
    return f" Some of the forecast for {listing([*dict.fromkeys(items)])} waits for it." if items else ""


def promise_of(cases: Sequence[Case]) -> Promise:
    """The first case is the present plan, and each of the others aims at a period."""
    before = cases[0].result
    offers = [offer_of(before, case) for case in cases[1:]]
    offers.sort(key=lambda offer: (before.periods.index(offer.wish.period), offer.wish.day or "~"))
    return Promise(next((offer for offer in offers if not offer.late and not offer.displaced), None), offers[0])


def safe_sentence(promise: Promise) -> str:
    if promise.safe is None:
        return "No date in the horizon was found that delays nobody."
    wished = ", as wished" if promise.safe is promise.wished else ""
    due = due_words(promise.safe.wish.period, promise.safe.wish.day)
    return f"Promise {due}{wished}: that delays nobody. {promise.safe.takes}".rstrip()


def wished_sentence(promise: Promise) -> str:
    """Nothing where the wished date is safe."""
    offer, problem = promise.wished, promise.wished.case.result.problem
    if offer is promise.safe:
        return ""
    date = on_or_in(offer.wish.period, offer.wish.day)
    if not offer.late:
        return f"Delivering {date} would delay {delay_words(problem, offer.displaced)}. {offer.takes}".rstrip()
    end = (
        f"it is complete {on_or_in(completed(problem, offer.late), offer.late.delivery_date)}"
        if offer.late.delivered
        else "it stays incomplete"
    )
    others = f", which would delay {delay_words(problem, offer.displaced)}" if offer.displaced else ""
    return f"No way was found to deliver it all {date}. Ahead of other orders, {end}{others}."


def protection_verdict(before: Result, after: Result, changes: Sequence[Change]) -> Verdict | None:
    """The answer where the changes do nothing but put orders first. Totals of lateness say little there."""
    first = [change for change in changes if isinstance(change, Protect | PromiseOrder)]
    if not first or len(first) < len(changes):
        return None
    orders = {change.order for change in first} - {""}
    customers = {change.customer for change in first if isinstance(change, Protect) and not change.order}

    def is_own(late: LateOrder) -> bool:
        return late.order in orders or late.customer in customers

    own = [late for late in late_lines(after).values() if is_own(late)]
    displaced = [delay for delay in delays(before, after) if not is_own(delay.now)]
    if not own:
        state = f"Every order of {listing(sorted(customers))} is" if customers else f"{listing(sorted(orders))} is"
        state += " on time."
    else:
        names = listing(list(dict.fromkeys(late.order for late in own)))
        state = f"Even protected, {count(order_count(own), 'order')} would be late ({names})."
    others = f"That delays {delay_words(after.problem, displaced)}." if displaced else "Nobody else is delayed."
    return Verdict("trouble" if own else "worse" if displaced else "better", f"{state} {others}", _takes(before, after))


def _takes(before: Result, after: Result) -> str:
    was, now = (float(result.evaluation.overtime.sum()) for result in (before, after))
    needs = [f"takes {number(now - was)} h more overtime"] if now > was + 0.005 else []
    was, now = before.evaluation.shortfall, after.evaluation.shortfall
    is_missed = is_about_targets(after.evaluation, before.evaluation)
    needs += (
        ["falls short of target fill rates" if is_missed else "dips into safety stock"]
        if now > was and differs(now, was)
        else []
    )
    return f"The plan {listing(needs)}." if needs else ""


def enquiry_number(problem: Problem) -> str:
    """A number that no order has, for an enquiry that is given none."""
    taken = set(problem.customer_orders["order"].tolist())
    return next(name for at in range(len(taken) + 1) if (name := f"Enquiry {at + 1}" if at else "Enquiry") not in taken)
