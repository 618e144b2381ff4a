"""What one plan makes at another time or in another way than another plan."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotwise.text.formatting import count, listing, quantity
from solver.model.instance import instance_of
from solver.model.problem import Floats
from solver.model.result import Result
from solver.model.ways import has_ways, plan_by_way, way_names

_MOST_SENTENCES = 3


class _Way(NamedTuple):
    alternative: str
    resources: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.alternative or " + ".join(self.resources) or "Bought in"


class _Difference(NamedTuple):
    item: int
    ways: list[_Way]  # those of either plan
    lots: Floats  # way x period: how much more the second plan starts
    noise: float


def moved_lots(before: Result, after: Result) -> pd.DataFrame:
    """What an item starts less of is paired with what it starts more of: within a period, and then in time order."""
    problem = after.problem
    labels: dict[Any, str] = {None: "", **dict(enumerate(problem.periods))}
    rows = []
    for item, ways, lots, noise in _differences(before, after):
        for size, source, target in _moves(lots, noise):
            (was_in, was), (now_in, now) = (end or (None, None) for end in (source, target))
            lines = ["" if way is None else ways[way].name for way in (was, now)]
            what = problem.items[item], problem.descriptions[item], size
            rows.append((*what, labels[was_in], labels[now_in], *lines, _move(was_in, now_in, was != now)))
    table = pd.DataFrame(rows, columns=["Item", "Description", "Quantity", "From", "To", "Was on", "Now on", "Move"])
    unused = ["Description"] * (not any(problem.descriptions))
    return table.drop(columns=unused + ["Was on", "Now on"] * (not has_ways(before.problem) and not has_ways(problem)))


def moved_work(before: Result, after: Result, first: tuple[str, ...] = ()) -> str:
    """What the lines give up to one another over the whole horizon, in words.

    Where the `first` lines give up work, that alone is told: the search also swaps lots that the question leaves alone.
    """
    problem, flows = after.problem, dict[tuple[str, str], list[tuple[float, int]]]()
    leading = set()
    for item, ways, lots, noise in _differences(before, after):
        for size, source, target in _pairs(lots.sum(1), noise):
            if source is not None and target is not None:
                ends = _apart(ways[source], ways[target]), _apart(ways[target], ways[source])
                flows.setdefault(ends, []).append((size, item))
                leading |= {ends} if {*first} & {*ways[source].resources} - {*ways[target].resources} else set()
    sentences = []
    for ends in sorted(flows, key=lambda ends: (ends not in leading, -sum(size for size, _ in flows[ends]))):
        amounts = [
            f"{quantity(size, problem.units[at])} of {problem.items[at]}" for size, at in sorted(flows[ends])[::-1]
        ]
        sentences.append(f"From {ends[0]} to {ends[1]}: {listing(amounts)}.")
    if len(sentences) > (most := min(len(leading) or _MOST_SENTENCES, _MOST_SENTENCES)):
        sentences[most:] = ["The moved lots show the rest."]
    return " ".join(sentences)


def _apart(way: _Way, other: _Way) -> str:
    """What tells a way from another."""
    if not way.resources:
        return "buying" if other.resources else way.name
    return " + ".join(name for name in way.resources if name not in other.resources) or way.name


def _differences(before: Result, after: Result) -> Iterator[_Difference]:
    lots: list[dict[str, list[Floats]]] = [{} for _ in after.problem.items]
    ways = {}
    for sign, result in ((-1, before), (1, after)):
        problem, made = instance_of(result.problem), plan_by_way(result.problem, result.plan).lots
        for row, (item, name) in enumerate(way_names(result.problem)):
            lots[item].setdefault(name, []).append(sign * made[row])
            ways[item, name] = _Way(name, tuple(problem.resources[at] for at in problem.resources_of[row]))
    noise = 1e-6 + 1e-7 * (before.plan.lots + after.plan.lots).sum(1)
    for item, each in enumerate(lots):
        if (abs(difference := np.array([sum(parts) for parts in each.values()])) > noise[item]).any():
            yield _Difference(item, [ways[item, name] for name in each], difference, noise[item])


def _moves(lots: Floats, noise: float) -> Iterator[tuple[float, tuple[int, int] | None, tuple[int, int] | None]]:
    """Each with the period and the way at either end."""
    left = lots.T.copy()
    for period in np.flatnonzero((lots > noise).any(0) & (lots < -noise).any(0)).tolist():
        for size, source, target in _pairs(lots[:, period], noise):
            if source is not None and target is not None:
                left[period, [source, target]] += size, -size
                yield size, (period, source), (period, target)
    for size, *ends in _pairs(left.ravel(), noise):
        was, now = (None if end is None else divmod(end, len(lots)) for end in ends)
        yield size, was, now


def _pairs(difference: Floats, noise: float) -> Iterator[tuple[float, int | None, int | None]]:
    left = abs(difference).tolist()
    sources, targets = (np.flatnonzero(sign * difference > noise).tolist()[::-1] for sign in (-1, 1))
    while sources or targets:
        ends = [periods for periods in (sources, targets) if periods]
        size = min(left[periods[-1]] for periods in ends)
        yield size, sources[-1] if sources else None, targets[-1] if targets else None
        for periods in ends:
            left[periods[-1]] -= size
            if left[periods[-1]] <= noise:
                periods.pop()


def _move(source: int | None, target: int | None, changes_way: bool) -> str:
    if source is None or target is None:
        return "Added" if source is None else "Dropped"
    if source == target:
        return "Other line"
    time = f"{count(abs(target - source), 'period')} {'earlier' if target < source else 'later'}"
    return f"{time}, other line" if changes_way else time
