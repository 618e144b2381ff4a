"""How a released plan's changes enter the data, and how they leave it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lotwise.data import changes as kinds
from lotwise.data.changes import Change, periods_named
from lotwise.data.clock import today
from lotwise.data.entries import Entry, spans_of
from lotwise.week.news import News
from solver.model.problem import Problem
from solver.model.records import PROTECTED

_OF_AN_ORDER = (kinds.Protect, kinds.PromiseOrder)
_REMEDIES = (kinds.UseSafetyStock, kinds.ForbidBacklog, kinds.BuyIn)


def with_changes(earlier: Sequence[Entry], changes: Sequence[Change], problem: Problem) -> tuple[Entry, ...]:
    """A new date for a promised enquiry takes the old one's place.

    Lifting the freeze was for this plan only, so it is entered only where there are locks to lift.
    """
    known = [*changes, *filter(None, (entry.in_terms_of(problem) for entry in earlier))]
    down = [label for change in known if isinstance(change, kinds.TakeDown) for label in change.periods]
    entries = list(earlier)
    for change in changes:
        is_void = isinstance(change, kinds.LiftFreeze) and problem.is_default("locked_lots")
        for at, rush in enumerate(entry.change for entry in entries):
            if isinstance(change, kinds.PromiseOrder) and isinstance(rush, kinds.RushOrder):
                moved = replace(rush, period=change.period, priority=PROTECTED)
                if (rush.order, rush.item) == (change.order, change.item):
                    entries[at], is_void = _entry(moved, problem, down), True
        if not (is_void or isinstance(change, kinds.SwitchCarryover)):
            entries.append(_entry(change, problem, down))
    return tuple(entries)


def _entry(change: Change, problem: Problem, down: Sequence[str]) -> Entry:
    """A change with no periods of its own holds to the end of the horizon, and a remedy to the end of its breakdown."""
    if isinstance(change, kinds.Protect) and change.order:
        return Entry(change, str(today()))
    own = [change.period] if isinstance(change, kinds.PromiseOrder) else periods_named(change)
    labels, spans = own or (down if isinstance(change, _REMEDIES) else []), spans_of(problem)
    until = next((label for label in reversed(problem.periods) if label in labels), problem.periods[-1])
    dated = {label: list(spans[label]) for label in (*periods_named(change), until) if label in spans}
    return Entry(change, str(today()), until, dated)


def still_open(entries: Sequence[Entry], earlier: Sequence[Entry], news: News) -> tuple[Entry, ...]:
    """Without those of the `earlier` ones that the data now holds itself. One that is merely over stays."""
    kept, promised = [], []
    for entry in entries:
        change = entry.in_terms_of(news.now) or entry.change
        if entry not in earlier:
            kept.append(entry)
        elif isinstance(change, kinds.RushOrder) and (number := news.order_for(change, claim=True)) is not None:
            kept += [Entry(kinds.Protect(number), entry.entered)] if number and change.priority == PROTECTED else []
        elif isinstance(change, kinds.RushOrder):
            promised.append((len(kept), change))
            kept.append(entry)
        elif not news.has_overtaken(change):
            kept.append(replace(entry, change=news.without_ordered(entry.change)))
    for at, rush in promised:  # once every promise has claimed its order
        kept[at] = replace(kept[at], suspects=news.suspects(rush) or kept[at].suspects)
    known = {"", *(name for name, _ in news.lines)}
    known |= {entry.change.order for entry in kept if isinstance(entry.change, kinds.RushOrder)}
    return tuple(each for each in kept if not isinstance(each.change, _OF_AN_ORDER) or each.change.order in known)
