"""`lotwise promise`: the date that delays nobody, and what the wished one would displace."""

import json
import math
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from lotwise.cli import output
from lotwise.cli.naming import known_name, known_period
from lotwise.cli.progress import progress
from lotwise.data.changes import PromiseOrder, RushOrder
from lotwise.data.points import Case
from lotwise.reports.customers.order_book import line_sentence, line_title
from lotwise.reports.customers.promises import Offer, Wish, enquiry_number, promise_of, safe_sentence, wished_sentence
from lotwise.whatif.promise import find_promise
from lotwise.whatif.quick import REFERENCE, quick_seconds
from solver.model.problem import Problem, ProblemError
from solver.model.records import PROTECTED
from solver.solve import solve
from solver.timetable.deliveries import due_days


def answer(options: Namespace, problem: Problem, search: dict[str, Any], stop: Callable[[], bool]) -> list[Case]:
    """Prints the answer, and returns the present plan followed by those with the order."""
    wish = _enquiry(options, problem) if options.quantity is not None or not options.order else _order(options, problem)
    model, usual = search.pop("model"), None if options.iterations else quick_seconds(problem)
    given = search.pop("time_limit", None)
    with progress(math.inf) as show:
        show(0, "Planning the present orders")
        before = solve(problem, model, time_limit=given or (usual and usual * REFERENCE), stop=stop, **search)
        show(0, "Searching for a date")
        cases = find_promise(before, wish, time_limit=given or usual, stop=stop, **search)
    output.warn(warning for warning in before.warnings if warning not in problem.warnings)
    output.warn(["The search was stopped, so an earlier date may be possible."] * stop())
    promise = promise_of(cases)
    if options.json:
        record = {"order": wish.order, "item": wish.item, "periods": problem.periods}
        output.answer(json.dumps(record | {"promise": _record(promise.safe), "wished": _record(promise.wished)}))
    else:
        displaced = [f"  {line_title(now)}: {line_sentence(problem, now)}" for now, _ in promise.wished.displaced]
        output.answer("\n".join(filter(None, [safe_sentence(promise), wished_sentence(promise), *displaced])))
    return cases


def _enquiry(options: Namespace, problem: Problem) -> Wish:
    if None in (options.item, options.quantity, options.due):
        raise ProblemError("Give --item, --quantity and --due for an enquiry, or --order for an order in the data.")
    if not 0 < options.quantity < math.inf:
        raise ProblemError(f"--quantity must be above 0, not {options.quantity:g}.")
    item, due = known_name("item", problem.items, options.item, "--item"), known_period(problem, options.due, "--due")
    day = options.due * (options.due in problem.days)
    return RushOrder(item, due, options.quantity, options.order or enquiry_number(problem), PROTECTED, day)


def _order(options: Namespace, problem: Problem) -> Wish:
    orders = problem.customer_orders
    name = known_name("order", sorted(set(orders["order"].tolist()) - {""}), options.order, "--order")
    own = orders[orders["order"] == name]
    lines = {(problem.items[line["item"]], problem.periods[line["period"]]) for line in own}
    due = options.due and known_period(problem, options.due, "--due")
    chosen = [line for line in lines if options.item in (None, line[0]) and due in (None, line[1])]
    if len(chosen) != 1:
        choices = ", ".join(f"--item {item} --due {period}" for item, period in sorted(lines))
        raise ProblemError(f"Name one line of the order {name}: {choices}.")
    is_line = (orders["order"] == name) & (orders["item"] == problem.items.index(chosen[0][0]))
    is_line &= orders["period"] == problem.periods.index(chosen[0][1])
    return PromiseOrder(
        name, *chosen[0], chosen[0][1], problem.days[due_days(problem)[is_line].max()] if problem.days else ""
    )


def _record(offer: Offer | None) -> dict[str, Any] | None:
    if offer is None:
        return None
    period = offer.case.result.periods.index(offer.wish.period) + 1
    return {
        "period": period,
        **({"date": offer.wish.day} if offer.wish.day else {}),
        "delivered": offer.late.delivered if offer.late else period,
        "delayed": [delay.now.record() for delay in offer.displaced],
        "plan": output.plan_record(offer.case.result),
    }
