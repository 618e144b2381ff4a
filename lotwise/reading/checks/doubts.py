"""Data that can be planned but is probably not what the planner meant."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lotwise.data.findings import quoted, some
from lotwise.reading.checks.cells import Register, folded
from lotwise.text.formatting import number, percent
from solver.first_plans.rough_cut import rough_cut
from solver.model.batches import mean_unit_time
from solver.model.changeovers import changeovers_of
from solver.model.flows import shortest_lead
from solver.model.instance import instance_of, order_flows
from solver.model.problem import Problem
from solver.model.ways import has_ways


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
    rows = instance_of(problem)
    has_choice = np.bincount(rows.product) > 1
    bound = mean_unit_time(rows)[:, : len(items)] @ (rough.lots.sum(1) * ~has_choice) + order_flows(problem).run.sum(1)
    for name, load, capacity in zip(problem.resources, bound, problem.capacity.sum(1), strict=True):
        if load > capacity * (1 + 1e-6) + 1e-9:
            share = f" ({percent(load / capacity, 0)})" if capacity else ""
            hours = f"{number(load)} hours of work before any setup, against {number(capacity)}{share}"
            yield f"{name} is loaded above its capacity over the whole horizon: {hours}. Check times and capacity."
    too_early = rough_cut(rows.replace(lead_time=shortest_lead(rows)) if has_ways(problem) else problem).too_early
    if early := [f"{items[at]} ({number(too_early[at])})" for at in np.flatnonzero(too_early > 1e-6)]:
        yield f"Demand inside the lead time will be late, as stock and receipts do not cover it: {some(early)}."
    if not problem.demand.any():
        yield "There is no demand inside the horizon."
    for resource, item in enumerate(problem.initial_setup.tolist()):
        own = (rows.product == item) & rows.uses[resource]
        if item >= 0 and not (own & rows.starts_set_up).any() and not changeovers_of(rows).sequenced[resource]:
            reason = "is not on all its resources" if own.any() else "does not run there"
            yield f"The initial setup of {problem.resources[resource]} has no effect, as {items[item]} {reason}."


def name_doubts(problem: Problem, register: Register) -> Iterator[str]:
    """With no Items table to check against, a misspelt name silently becomes another item."""
    spellings: dict[str, list[str]] = {}
    for name in problem.items:
        spellings.setdefault(folded(name), []).append(quoted(name))
    if alike := [" / ".join(names) for names in spellings.values() if len(names) > 1]:
        yield f"These names are nearly the same, but count as different items: {some(alike)}."
    demanded = problem.demand.sum(1) > 0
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
