"""What only the finished problem shows: gaps in a matrix that matter, and shop data that has no effect."""

from collections import Counter

import numpy as np

from lotwise.data.findings import Findings, in_all, quoted, some
from lotwise.reading.shop.changeovers import ChangeoverList, Entry, described
from lotwise.text.formatting import number
from solver.model.changeovers import changeovers_of
from solver.model.instance import instance_of
from solver.model.problem import Problem

_GAPS_SHOWN = 10


def check_shop(problem: Problem, listed: ChangeoverList, findings: Findings) -> None:
    items = np.array(problem.items, object)
    for idle, message in (
        (np.isfinite(problem.unmet_cost) & ~problem.may_lapse, "An unmet_cost counts only beside a backlog_cost"),
        (problem.importance == 0, "With an importance of 0, a shortage does not count at all"),
    ):
        if idle.any():
            findings.warn("", f"{message}: {some(items[idle].tolist())}.")
    if listed.given or listed.gaps:
        made = _made_on(problem)
        _check_gaps(listed, made, findings)
        _check_coverage(listed, made, findings)
        _check_resources(problem, listed, findings)


Made = dict[str, dict[str, set[str]]]  # by resource: the items that each name stands for there


def _made_on(problem: Problem) -> Made:
    rows, made = instance_of(problem), Made()
    for resource, holds in zip(problem.resources, rows.holds, strict=True):
        own = made[resource] = {}
        for item in set(rows.product[holds].tolist()):
            for name in {"", problem.items[item], *problem.families[item : item + 1]}:
                own.setdefault(name, set()).add(problem.items[item])
    return made


def _can_occur(gap: Entry, made: Made) -> bool:
    resource, before, after = gap.pair
    meeting = (own for name, own in made.items() if resource in ("", name) and before in own and after in own)
    return any(len(own[before] | own[after]) > 1 for own in meeting)


def _check_gaps(listed: ChangeoverList, made: Made, findings: Findings) -> None:
    """A cell may be empty where the two never meet on a resource, or where another table has the figure."""
    gaps = [
        gap
        for gap in listed.gaps
        if not any(gap.figure in listed.given.get((on, *gap.pair[1:]), ()) for on in ("", gap.pair[0]))
        and _can_occur(gap, made)
    ]
    off = [gap for gap in gaps if gap.pair[1] != gap.pair[2]]
    for gap in off[:_GAPS_SHOWN]:
        message = f"The matrix has no {gap.figure} for the changeover {described(gap.pair)}{in_all(len(off), 'cell')}."
        findings.error(str(gap.spot), f"{message} Enter one; 0 if there is none.")
    for gap in [gap for gap in gaps if gap.pair[1] == gap.pair[2] and gap.figure == "time"][:1]:
        message = f"With no time here, a change within the family {quoted(gap.pair[1])} takes the routing's setup_time."
        findings.warn(str(gap.spot), f"{message} Enter 0 if it takes none.")


def _check_coverage(listed: ChangeoverList, made: Made, findings: Findings) -> None:
    """A row or a column that is missing from a matrix is a gap too."""
    entries = [entry for given in listed.given.values() for entry in given.values()]
    places = {entry.pair[0]: entry.spot.table.place for entry in entries if entry.spot.table.wide}
    for resource, own in made.items():
        pairs = [pair for pair in listed.given if pair[0] in ("", resource)]
        place = places.get(resource, places.get(""))
        sides = [set().union(*(own.get(name, ()) for name in {pair[at] for pair in pairs})) for at in (1, 2)]
        if place is not None and any(sides) and len(own[""]) > 1 and (lacking := own[""] - (sides[0] & sides[1])):
            message = f"The matrix lacks a row or a column for {some(sorted(lacking))} on {resource}"
            findings.warn(place, f"{message}, so the routing's setup_time holds there. Add the item or its family.")


def _check_resources(problem: Problem, listed: ChangeoverList, findings: Findings) -> None:
    named, table = Counter(pair[0] for pair in listed.given), changeovers_of(instance_of(problem))
    for at, name in enumerate(problem.resources):
        longest = table.time[table.first[at] : table.first[at] + table.size[at] ** 2].max(initial=0)
        if named[name] and not problem.holds_setup[at]:
            findings.warn("", f"{name} holds no setup, so its changeovers have no effect. Delete them, or holds_setup.")
        elif longest > problem.capacity[at].max() > 0:
            message = f"A changeover on {name} takes {number(longest)} hours, which is more than a period has."
            findings.warn("", f"{message} If the times are minutes, put (min) into their heading or title.")
