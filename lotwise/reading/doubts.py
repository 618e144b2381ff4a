"""Data that can be planned but is probably not what the planner meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotwise.formatting import number, percent
from lotwise.reading.checks import Register, folded
from lotwise.reading.findings import quoted, some
from solver.evaluate import time_of
from solver.problem import Floats, Problem


class RoughCut(NamedTuple):
    """Net requirements exploded through the BOM, with no lot sizing and no regard to capacity."""

    lots: Floats  # item x start period
    too_early: Floats  # by item, what would have to start before the first period
    run_hours: Floats  # resource x period
    setup_hours: Floats  # with a setup for every lot


def rough_cut(problem: Problem) -> RoughCut:
    need, lots, too_early = problem.demand.copy(), np.zeros(problem.shape), np.zeros(len(problem.items))
    length = len(problem.periods)
    supply = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    parent, component, quantity = problem.bom_arrays
    with np.errstate(over="ignore", invalid="ignore"):
        for level in range(problem.level.max() + 1):
            items = np.flatnonzero(problem.level == level)
            gross = need[items].cumsum(1)
            due = np.maximum.accumulate(np.maximum(gross - supply[items] - 1e-9 * gross, 0), 1)
            lead = np.minimum(problem.lead_time[items], length)[:, None]
            started = np.take_along_axis(due, np.minimum(np.arange(length) + lead, length - 1), 1)
            lots[items] = np.diff(started, prepend=0)
            too_early[items] = np.take_along_axis(due, np.maximum(lead - 1, 0), 1)[:, 0] * (lead[:, 0] > 0)
            lines = problem.level[parent] == level
            np.add.at(need, component[lines], quantity[lines, None] * lots[parent[lines]])
        return RoughCut(lots, too_early, time_of(problem.unit_time, lots), time_of(problem.setup_time, lots > 1e-6))


def doubts(problem: Problem, has_holding_costs: bool) -> Iterator[str]:
    items, holding = problem.items, problem.holding_cost
    dearer = [
        f"{items[component]} in {items[parent]}"
        for parent, component, quantity in problem.bom
        if has_holding_costs and holding[component] * min(quantity, 1) > holding[parent] * (1 + 1e-9)
    ]
    if dearer:
        yield f"A component is dearer to hold than its parent: {some(dearer)}. Check the holding costs."
    rough = rough_cut(problem)
    for name, load, capacity in zip(problem.resources, rough.run_hours.sum(1), problem.capacity.sum(1), strict=True):
        if load > capacity * (1 + 1e-6) + 1e-9:
            share = f" ({percent(load / capacity, 0)})" if capacity else ""
            hours = f"{number(load)} hours of work before any setup, against {number(capacity)}{share}"
            yield f"{name} is loaded above its capacity over the whole horizon: {hours}. Check times and capacity."
    if early := [f"{items[at]} ({number(rough.too_early[at])})" for at in np.flatnonzero(rough.too_early > 1e-6)]:
        yield f"Demand falls inside the lead time, and stock and receipts do not cover it: {some(early)}. It will be late."
    if not problem.demand.any():
        yield "There is no demand inside the horizon."
    for resource, item in enumerate(problem.initial_setup.tolist()):
        if item >= 0 and not problem.starts_set_up[item]:
            reason = "is not on all its resources" if problem.uses[resource, item] else "does not run there"
            yield f"The initial setup of {problem.resources[resource]} has no effect, as {items[item]} {reason}."


def name_doubts(problem: Problem, register: Register) -> Iterator[str]:
    """With no Items table to check against, a misspelt name silently becomes another item."""
    spellings: dict[str, list[str]] = {}
    for name in problem.items:
        spellings.setdefault(folded(name), []).append(quoted(name))
    if alike := [" / ".join(names) for names in spellings.values() if len(names) > 1]:
        yield f"These names are nearly the same, but count as different items: {some(alike)}."
    demanded = problem.demand.any(1)
    unused = [
        name
        for at, name in enumerate(problem.items)
        if problem.components_of[at] and not problem.parents_of[at] and not demanded[at]
    ]
    alone = [
        problem.items[at]
        for at in np.flatnonzero(demanded)
        if not problem.components_of[at] and not problem.parents_of[at]
    ]
    if unused and alone:
        nearest = [(name, register.nearest(name, unused)) for name in alone]
        listed = some([quoted(name) + (f" (did you mean {quoted(near)}?)" if near else "") for name, near in nearest])
        yield f"Demanded but not in the BOM, so planned without components: {listed}."
