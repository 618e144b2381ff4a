"""Limits in a planner's sentences. They are plain text."""

from collections.abc import Iterable, Sequence

from lotwise.reports.reasons.causes import Limit
from lotwise.reports.reasons.headroom import Headroom
from lotwise.text.formatting import count, listing, number, when
from solver.model.problem import Problem
from solver.rules.production_orders import order_flows

_MOST_SENTENCES = 3


def describe(room: Headroom, limits: Sequence[Limit], asked: int) -> str:
    """For someone who asked about the item `asked`. Limits of one kind on one resource share a sentence."""
    groups: dict[tuple[str, int, bool], list[Limit]] = {}
    for limit in limits:
        own_lead_time = limit.kind == "lead time" and limit.item == asked
        groups.setdefault((limit.kind, limit.resource, own_lead_time), []).append(limit)
    sentences = [_sentence(room, group, asked) for group in list(groups.values())[:_MOST_SENTENCES]]
    if more := len(groups) - len(sentences):
        sentences.append(f"{count(more, 'more limit stands', 'more limits stand')} in the way.")
    return " ".join(sentences)


def during(problem: Problem, periods: Iterable[int]) -> str:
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
    resource = problem.resources[first.resource]
    if first.kind == "changeover":
        return f"{resource} cannot change over to {names} in {then}: it has one changeover a period, and other work."
    free, needed = room.free[first.resource, periods].sum(), sum(limit.hours for limit in group)
    hours = f"that takes {number(needed)} h, and {number(free)} h are free" if free >= 0.005 else "no hours are free"
    if room.with_overtime and problem.max_overtime[first.resource, periods].any():
        hours += ", counting all allowed overtime"
    text = f"{resource} has no room for more of {names} in {then}: {hours}."
    if taken := order_flows(problem).hours[first.resource, periods].sum():
        text += f" Production orders take {number(taken)} h."
    if first.missing >= 0:
        text += f" Where it has room in time, component {problem.items[first.missing]} is missing."
    return text


def _lead_time(problem: Problem, group: list[Limit], names: str, asked: int) -> str:
    if len(group) > 1:
        return f"It lacks {names}, whose lead times let no new lot arrive in time."
    lead = int(problem.lead_time[group[0].item])
    first = f"before {when(problem.periods[lead])}" if lead < len(problem.periods) else "within the horizon"
    subject = f"The lead time of {names}" if group[0].item == asked else f"It lacks {names}, whose lead time"
    return f"{subject} is {count(lead, 'period')}, so no new lot of it arrives {first}."


def _names(problem: Problem, items: list[int], asked: int) -> str:
    others = [problem.items[item] for item in items if item != asked]
    components = [f"component{'s' * (len(others) > 1)} {listing(others)}"] if others else []
    return " and ".join([problem.items[asked]] * (asked in items) + components)
