"""What to do to get from the current plan to a new one, lot by lot."""

import base64
import hashlib
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotwise.data.provenance import stand_ins
from lotwise.reports.shop.running_order import running_ranks
from lotwise.reports.shop.ways import in_rows, lots_of
from lotwise.reports.week.facts import Cell, current_ids, ids_in_use
from lotwise.text.formatting import count, listing, money, number, percent
from solver.model.current import has_current
from solver.model.instance import instance_of
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.model.ways import with_current
from solver.rules.evaluate import evaluate

NEW, PULL_IN, PUSH_OUT, RESIZE, CANCEL, KEEP = "New", "Pull in", "Push out", "Resize", "Cancel", "Keep"
REROUTE, SET_UP = "Reroute", "Set up only"
_DONE = {NEW: "new", PULL_IN: "pulled in", PUSH_OUT: "pushed out", REROUTE: "rerouted"}
_DONE |= {RESIZE: "resized", CANCEL: "cancelled"}


class Action(NamedTuple):
    """A new lot has no `was_in`. A cancelled one stays in its period, with the quantity 0. A setup with no lot has
    neither, and no ID."""

    item: int
    period: int
    quantity: float
    was_in: int | None = None
    was: float = 0.0
    id: str = ""
    way: int = -1
    was_way: int = -1

    @property
    def kind(self) -> str:
        if self.was_in is None:
            return NEW if self.quantity else SET_UP
        if not self.quantity:
            return CANCEL
        if self.was_in != self.period:
            return PULL_IN if self.period < self.was_in else PUSH_OUT
        if self.way != self.was_way:
            return REROUTE
        return KEEP if abs(self.quantity - self.was) <= 1e-6 + 1e-9 * self.was else RESIZE


def actions(result: Result) -> list[Action]:
    """One for every lot of either plan and setup with no lot, in running order. A lot keeps its ID as it changes."""
    problem, lots = result.problem, result.plan.lots
    before, known, taken = np.nan_to_num(problem.current_lots), current_ids(problem), ids_in_use(problem)
    totals = (action for item in range(len(problem.items)) for action in _paired(item, before[item], lots[item]))
    found = list(_by_way(result, totals, known))
    rows, ranks = in_rows(result), running_ranks(result).tolist()
    empty = np.argwhere(rows.plan.setup & (rows.plan.lots <= 0)).tolist()
    found += [Action(int(rows.problem.product[way]), period, 0.0, way=way) for way, period in empty]
    found.sort(key=lambda one: (one.period, ranks[one.way][one.period], not one.quantity))
    with_id = (pair for pair in enumerate(found) if pair[1].kind != SET_UP)
    for at, action in sorted(with_id, key=lambda pair: pair[1].was_in is None):
        first = problem.periods[action.period if action.was_in is None else action.was_in]
        found[at] = action._replace(id=action.id or _new_id(problem.items[action.item], first, taken))
    return found


def against(result: Result, own: Result | None) -> Result:
    """The result with the plan that the planner has as its current plan: the released one, or else `own`."""
    if own is None or has_current(result.problem):
        return result
    return replace(result, problem=with_current(result.problem, own))


def change_sentence(result: Result, found: list[Action]) -> str:
    """Nothing where there is no current plan."""
    if not has_current(result.problem):
        return ""
    kinds = Counter(action.kind for action in found)
    if not (parts := [f"{kinds[kind]:,} {done}" for kind, done in _DONE.items() if kinds[kind]]):
        return "Every lot of the current plan stays as it is."
    return f"Lots against the current plan: {listing([*parts, f'{kinds[KEEP]:,} kept'], 7)}."


def steadiness_sentence(steady: Result, free: Result) -> str:
    """`free` is the plan of a search in which changes cost nothing and nothing was frozen."""
    mine, theirs = steady.evaluation.changes, evaluate(steady.problem, steady.model, free.plan).changes
    saved = steady.cost.total - free.cost.total
    makes = f"makes {count(theirs, 'change')} against this plan's {mine:,}"
    if free.shortage < steady.shortage * (1 - 1e-7) - 1e-6:
        late = f"{number(free.shortage)} against {number(steady.shortage)}"
        return f"A plan that may change anything is less short ({late}), and {makes}."
    if saved <= 1e-6 * steady.cost.total or free.shortage > steady.shortage * (1 + 1e-7) + 1e-6:
        return (
            "Steadiness costs nothing that a search could find: with every lot free to change, it found no better plan."
        )
    amount = percent(saved / steady.cost.total) + ("" if stand_ins(steady.problem) else f" ({money(saved)})")
    return f"Steadiness costs {amount}: a plan that may change anything is that much cheaper, and {makes}."


def _paired(item: int, before: Floats, after: Floats) -> Iterator[Action]:
    """A lot that is gone has moved if one was added with no lasting lot between them. The nearest pairs come first."""
    old, new = set(np.flatnonzero(before).tolist()), set(np.flatnonzero(after).tolist())
    sizes, were = after.tolist(), before.tolist()
    yield from (Action(item, period, sizes[period], period, were[period]) for period in old & new)
    gone, added = old - new, new - old
    neighbours = itertools.pairwise(sorted(old | new)) if gone and added else iter(())
    for pair in sorted(neighbours, key=lambda pair: pair[1] - pair[0]):
        source, target = pair if pair[0] in gone else pair[::-1]
        if source in gone and target in added:
            gone.remove(source)
            added.remove(target)
            yield Action(item, target, sizes[target], source, were[source])
    yield from (Action(item, period, sizes[period]) for period in added)
    yield from (Action(item, period, 0.0, period, were[period]) for period in gone)


def _by_way(result: Result, totals: Iterable[Action], known: dict[Cell, list[str]]) -> Iterator[Action]:
    """An action for each of the lots behind an item's total. One that is gone has been rerouted if another is new."""
    current = _current_ways(result.problem)
    for total in totals:
        cell = total.item, -1 if total.was_in is None else total.was_in
        now = lots_of(result, total.item, total.period) if total.quantity else {}
        were = current.get(cell) or ({next(iter(now), total.item): total.was} if total.was else {})
        ids = dict(zip(reversed(were), reversed(known.get(cell, [])), strict=False))
        added = [way for way in now if way not in were]
        for old, was in were.items():
            way = added.pop(0) if added and old not in now else old
            period = total.period if way in now else cell[1]
            yield Action(total.item, period, now.get(way, 0.0), total.was_in, was, ids.get(old, ""), way, old)
        yield from (Action(total.item, total.period, now[way], way=way) for way in added)


def _current_ways(problem: Problem) -> dict[Cell, dict[int, float]]:
    """The current lots by way, where the current plan names it."""
    rows, found = instance_of(problem), dict[Cell, dict[int, float]]()
    for way, period in rows.current_ways[["item", "period"]].tolist():
        if period < len(problem.periods) and rows.current_lots[way, period] > 0:
            found.setdefault((int(rows.product[way]), period), {})[way] = float(rows.current_lots[way, period])
    return found


def _new_id(item: str, period: str, taken: set[str]) -> str:
    """Ten characters, as ERPs' order numbers are short, and the same for the same item and period."""
    for attempt in itertools.count():
        digest = hashlib.sha256(f"{item}\0{period}\0{attempt}".encode(errors="replace")).digest()
        if (name := f"LW{base64.b32encode(digest[:5]).decode()}") not in taken:
            break
    taken.add(name)
    return name
