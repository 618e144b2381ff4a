"""A cause as data: the limits that, lifted together, would let the plan do better."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Kind = Literal[
    "lead time", "freeze", "lock", "resource", "changeover", "shelf life", "store",  # rules that stand in the way
    "lot rule", "batch", "setup", "carryover", "components", "backlog", "steady", "stock",  # what makes a way dearer
]  # fmt: skip


class Limit(NamedTuple):
    """What holds back `item`, which may be a component of the item asked about. All are positions in the problem."""

    kind: Kind
    item: int
    periods: tuple[int, ...] = ()  # in which a lot would start; for a lead time, in which it is needed
    resource: int = -1
    hours: float = 0.0  # that the resource would have to give, beyond the plan's
    missing: int = -1  # a component for lack of which the item cannot use the free hours of another period
    unkept: Kind | None = None  # shelf life or store, where that keeps the item from using earlier free hours


class Cause(NamedTuple):
    """With no limits, nothing holds the plan back but the search."""

    limits: tuple[Limit, ...]
    text: str

    @property
    def kinds(self) -> set[Kind]:
        return {limit.kind for limit in self.limits}


def merged(limits: Iterable[Limit]) -> tuple[Limit, ...]:
    """One limit per kind, item and resource, in the order in which they first come."""
    found: dict[tuple[Kind, int, int], Limit] = {}
    for limit in limits:
        known = found.setdefault(key := (limit.kind, limit.item, limit.resource), limit)
        if not set(limit.periods) <= set(known.periods):
            periods = tuple(sorted({*known.periods, *limit.periods}))
            found[key] = known._replace(periods=periods, hours=known.hours + limit.hours)
    return tuple(found.values())
