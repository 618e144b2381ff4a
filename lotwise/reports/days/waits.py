"""What a lot waits for, and so a late delivery: a component, a hold, a machine or a delivery."""

from typing import NamedTuple

import numpy as np

from lotwise.data.provenance import period_noun
from lotwise.reports.days.chains import Link, Node, chains_of
from lotwise.reports.days.dates import time_words, working_date
from lotwise.reports.shop.ways import in_rows
from lotwise.text.dates import day_words
from lotwise.text.formatting import count
from solver.model.purchases import receipt_lines
from solver.model.result import Result
from solver.timetable.calendar import clocks_of, leads_of, openings_of, steps_of

_CLOSE = 1e-4  # days, or shares of a period's hours
_MOST_LINKS = 3


class Wait(NamedTuple):
    text: str
    source: Node | None = None  # what is waited for, where that has a wait of its own or can be chased
    ready: float = np.inf  # when the part of it that is waited for is there


def lot_wait(result: Result, way: int, period: int, ready: float = np.inf) -> Wait:
    """Why the lot, or what of it is `ready` by a time, is not there sooner. There is no text if nothing holds it up."""
    rows, timetable = in_rows(result), result.evaluation.timetable
    problem, name = rows.problem, result.problem.items[rows.problem.product[way]]
    assert timetable
    runs = timetable.runs[timetable.runs["period"] == period]
    own = runs[(runs["way"] == way) & (runs["order"] < 0)]
    resource = next(iter(steps_of(problem)[way]), None)
    reading = float if resource is None else clocks_of(problem)[resource].at
    first = own[own["resource"] == resource]
    starts, ends = (first["making"], first["end"]) if len(first) else ([timetable.starts[way, period]],) * 2
    sources, until = chains_of(result).sources(Node("lot", way, period)), ready - problem.lead_days[way] + _CLOSE
    links = [each for each in sources if openings_of(problem)[period] < each.ready <= until]
    for link in sorted(links, key=lambda link: -link.ready):
        is_met = any(abs(reading(link.ready) - reading(time)) < _CLOSE for time in starts)
        if is_met or (
            leads_of(problem).flows[way] and reading(starts[0]) < reading(link.ready) <= reading(ends[-1]) + _CLOSE
        ):
            return Wait(f"{name} waits for {_arrival(result, link)}.", link.source, link.ready)
    for run in own[own["batch"] == 0][::-1]:
        clock, others = (
            clocks_of(problem)[run["resource"]],
            runs[(runs["resource"] == run["resource"]) & (runs["start"] < run["start"])],
        )
        if len(others) and abs(clock.at(others["end"].max()) - clock.at(run["start"])) < _CLOSE:
            last = others[others["end"].argmax()]
            what = (
                _order_name(result, last["order"])
                if last["order"] >= 0
                else result.problem.items[problem.product[last["way"]]]
            )
            until_words = time_words(problem, last["end"], True)
            return Wait(
                f"{name} waits for {problem.resources[run['resource']]}, which runs {what} until {until_words}."
            )
    if len(own) and reading(own["start"].min()) < period + _CLOSE:
        line = problem.resources[own["resource"][0]]
        return Wait(f"{name} is the first lot of its {period_noun(problem)} on {line}.")
    return Wait("")


def delivery_waits(result: Result, item: int, day: int) -> list[Wait]:
    """From what the item's delivery on this day waits for, down to the first cause."""
    links, problem = chains_of(result).suppliers_on(item, day), result.problem
    if not links:
        return []
    link = max(links, key=lambda each: each.ready)
    waits = [Wait(f"It waits for {_arrival(result, link)}.", link.source, link.ready)]
    while (source := waits[-1].source) and source.kind == "lot" and len(waits) <= len(problem.items):
        waits.append(lot_wait(result, source.number, source.period, waits[-1].ready))
    return waits


def waits_text(waits: list[Wait]) -> str:
    """A long chain is told by its ends."""
    texts = [wait.text for wait in waits if wait.text]
    return " ".join(texts if len(texts) <= _MOST_LINKS else [texts[0], *texts[1 - _MOST_LINKS :]])


def _arrival(result: Result, link: Link) -> str:
    problem, (kind, number, period), timetable = in_rows(result).problem, link.source, result.evaluation.timetable
    name, hold = result.problem.items[link.item], problem.hold_days[link.item]
    assert timetable
    is_made = (
        kind != "receipt" and not hold and (kind != "lot" or (problem.routed[number] and not problem.lead_days[number]))
    )
    ready = time_words(problem, link.ready, is_end=bool(is_made))
    free = f"free on {ready} after a hold of {count(hold, 'day')}" if hold else f"there on {ready}"
    if kind == "receipt":
        order, supplier = receipt_lines(problem)[["order", "supplier"]][number].tolist()
        return (
            f"the delivery {order + ' ' * bool(order)}of {name}{f' from {supplier}' * bool(supplier)}, which is {free}"
        )
    if kind == "production order":
        return f"{_order_name(result, number)} for {name}, which is {free}"
    start = float(timetable.starts[number, period])
    lead = f", with a lead time of {count(problem.lead_days[number], 'day')}," * bool(problem.lead_days[number])
    if leads_of(problem).is_bought[number]:
        return f"{name}, which is ordered on {day_words(working_date(problem, start))} and{lead} is {free}"
    if in_rows(result).plan.lots[number, period] > problem.largest_batch[number] + 1e-6:
        return f"a batch of {name} that{lead} is {free}"
    if time_words(problem, start) == ready and not hold:
        return f"the lot of {name} that is made on {ready}"
    return f"the lot of {name} that starts on {time_words(problem, start)} and{lead} is {free}"


def _order_name(result: Result, order: int | np.integer) -> str:
    name = str(result.problem.production_orders["order"][order])
    return f"the production order {name}" if name else "a production order"
