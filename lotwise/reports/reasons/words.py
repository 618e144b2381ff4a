"""Limits in a planner's sentences. They are plain text."""

from collections.abc import Iterable, Sequence

import numpy as np

from lotwise.data.provenance import period_noun
from lotwise.reports.reasons.causes import Limit
from lotwise.reports.reasons.headroom import Headroom
from lotwise.reports.shop.ways import ways_of
from lotwise.text.formatting import count, listing, number, when
from solver.model.problem import Instance
from solver.timetable.calendar import leads_of

_MOST_SENTENCES = 3


def describe(room: Headroom, limits: Sequence[Limit], asked: int) -> str:
    """For someone who asked about the item `asked`. Limits of one kind on one resource share a sentence."""
    groups: dict[tuple[str, int, bool], list[Limit]] = {}
    for limit in limits:
        own_lead_time = limit.kind == "lead time" and limit.item == asked
        place = room.result.problem.store[limit.item] if limit.kind == "store" else limit.resource
        groups.setdefault((limit.kind, place, own_lead_time), []).append(limit)
    sentences = [_sentence(room, group, asked) for group in list(groups.values())[:_MOST_SENTENCES]]
    if more := len(groups) - len(sentences):
        sentences.append(f"{count(more, 'more limit stands', 'more limits stand')} in the way.")
    return " ".join(sentences)


def during(problem: Instance, periods: Iterable[int]) -> str:
    return when(*(problem.periods[period] for period in sorted(periods)))


def _sentence(room: Headroom, group: list[Limit], asked: int) -> str:
    problem, first = room.result.problem, group[0]
    periods = sorted({period for limit in group for period in limit.periods})
    names, then = _names(problem, [limit.item for limit in group], asked), during(problem, periods)
    if first.kind == "lead time":
        return _lead_time(problem, group, names, asked)
    if first.kind == "freeze":
        return f"The plan is frozen in {then}, so the lots of {names} cannot change there."
    if first.kind == "lock":
        return f"The lot of {names} in {then} is locked or forbidden."
    if first.kind == "steady":
        return f"It keeps the current plan steady: another way would add or cancel a lot of {names} in {then}."
    if first.kind == "shelf life":
        return f"Made any earlier, {names} would expire before it is used."
    if first.kind == "store":
        return f"{problem.stores[problem.store[first.item]]} has no space for more of {names} in {then}."
    resource = problem.resources[first.resource]
    if first.kind == "changeover":
        return f"{resource} cannot change over to {names} in {then}: it has one changeover a period, and other work."
    return _no_room(room, group, names, periods)


def _no_room(room: Headroom, group: list[Limit], names: str, periods: list[int]) -> str:
    problem, first = room.result.problem, group[0]
    resource, then = problem.resources[first.resource], during(problem, periods)
    free, needed = room.free[first.resource, periods].sum(), sum(limit.hours for limit in group)
    hours = f"that takes {number(needed)} h, and {number(free)} h are free" if free >= 0.005 else "no hours are free"
    if room.with_overtime and problem.max_overtime[first.resource, periods].any():
        hours += ", counting all allowed overtime"
    text = f"{resource} has no room for more of {names} in {then}: {hours}."
    runs = any(problem.uses[first.resource, room.ways[limit.item]].any() for limit in group)
    if first.resource in problem.setup_crew and not runs:
        text = f"The setup crew {resource} has no time to set up {names} in {then}: {hours}."
    if taken := problem.outside_hours[first.resource, periods].sum():
        text += f" Production orders take {number(taken)} h."
    if first.missing >= 0:
        text += f" Where it has room in time, component {problem.items[first.missing]} is missing."
    if first.unkept:
        fate = "expire" if first.unkept == "shelf life" else f"not fit {problem.stores[problem.store[first.item]]}"
        text += f" Where it has room earlier, the stock would {fate}."
    return text


def _lead_time(problem: Instance, group: list[Limit], names: str, asked: int) -> str:
    orders = problem.purchase_orders[
        (problem.purchase_orders["order"] != "") & (problem.purchase_orders["quantity"] > 0)
    ]
    later = [
        np.sort(orders[(orders["item"] == limit.item) & (orders["period"] > min(limit.periods))], order="period")[:1]
        for limit in group
    ]
    chased = [
        f"{order}{f' from {supplier}' * bool(supplier)}"
        for each in later
        for order, supplier in each[["order", "supplier"]].tolist()
    ]
    chase = f" Chase {listing([*dict.fromkeys(chased)])}." if chased else ""
    if len(group) > 1:
        return f"It lacks {names}, whose lead times let no new lot arrive in time.{chase}"
    lead = int(problem.lead_time[ways_of(problem)[group[0].item]].min())
    first = f"before {when(problem.periods[lead])}" if lead < len(problem.periods) else "within the horizon"
    subject = f"The lead time of {names}" if group[0].item == asked else f"It lacks {names}, whose lead time"
    if days := (problem.lead_days + problem.hold_days)[ways_of(problem)[group[0].item]].min() * (
        not leads_of(problem).periods[group[0].item]
    ):
        subject += " with its hold" * bool(problem.hold_days[group[0].item])
        return f"{subject} is {count(days, 'day')}, so no new lot of it arrives {first}.{chase}"
    return f"{subject} is {count(lead, period_noun(problem))}, so no new lot of it arrives {first}.{chase}"


def _names(problem: Instance, items: list[int], asked: int) -> str:
    others = [problem.items[item] for item in items if item != asked]
    components = [f"component{'s' * (len(others) > 1)} {listing(others)}"] if others else []
    return " and ".join([problem.items[asked]] * (asked in items) + components)
