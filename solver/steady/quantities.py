"""Gives a plan back those quantities of the current plan that are as good as its own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.model.problem import Bools, Floats, Instance, Ints
from solver.model.result import Solution
from solver.rules.evaluate import evaluate

_MOST_CELLS = 3_000_000  # item-periods that are evaluated in all, which keeps this within a second or so
_TIMING = 100  # times as long as an evaluation by periods


def with_current_quantities(result: Solution) -> Solution:
    problem, plan, evaluation = result.problem, result.plan, result.evaluation
    current = np.where((problem.current_lots > 0) & (plan.lots > 0), problem.current_lots, plan.lots)
    tries = _MOST_CELLS // plan.lots.size // (_TIMING if problem.days else 1)
    for cells in _ties(problem, current - plan.lots, plan.lots):
        if tries and (plan.lots != current)[cells].any():
            trial, tries = replace(plan, lots=np.where(cells, current, plan.lots)), tries - 1
            found = evaluate(problem, result.model, trial)
            if found.feasible and not result.evaluation.beats(found):
                plan, evaluation = trial, found
    bound = result.lower_bound and min(result.lower_bound, evaluation.cost.total)
    return replace(result, plan=plan, evaluation=evaluation, lower_bound=bound)


def _ties(problem: Instance, back: Floats, lots: Floats) -> Iterator[Bools]:
    """Groups of lots that can change by `back` at no cost in holding, the largest kind of group first.

    A stretch is a run of an item's periods in which the two plans have not made the same so far. Stretches are joined
    along the BOM and an item's ways and over shared resources, or not over resources, or not at all.
    """
    differs = abs(back) > 1e-6 * lots
    yield ~differs
    yield differs
    apart = abs(np.where(differs, back, 0).cumsum(1)) > 1e-6 * lots.max(1, keepdims=True)
    before = np.column_stack([np.zeros(len(lots), bool), apart[:, :-1]])
    stretch = np.where(differs | apart, (differs & ~before).cumsum().reshape(lots.shape), 0)
    (parent, component, quantity), periods = problem.bom_arrays, np.arange(lots.shape[1])
    supplied = (periods - problem.lead_time[component, None]).clip(0)
    by_bom = np.array([stretch[parent], stretch[component[:, None], supplied]]).reshape(2, -1)
    further = np.flatnonzero(problem.supplies >= 0)
    by_bom = np.hstack([by_bom, np.array([stretch[further], stretch[problem.product[further]]]).reshape(2, -1)])
    (resource, item), slots = np.nonzero(problem.uses), stretch.max() + 1 + np.arange(problem.capacity.size)
    by_resource = np.array([(stretch * differs)[item], slots.reshape(problem.capacity.shape)[resource]]).reshape(2, -1)

    left, holding = len(periods) - periods, problem.holding_cost[problem.product]
    taken = np.bincount(parent, quantity * holding[component], len(holding))
    held = holding[:, None] * (left - problem.lead_time[:, None]) - taken[:, None] * left
    extra = (back * (held + problem.extra_cost[:, None]))[differs]
    for links in (np.hstack([by_bom, by_resource]), by_bom, by_bom[:, :0]):
        group = _joined(links, stretch.max() + 1 + len(slots))[stretch]
        net, gross = np.bincount(group[differs], extra), np.bincount(group[differs], abs(extra))
        for number in np.unique(group[differs]):
            if abs(net[number]) <= 1e-6 + 1e-7 * gross[number]:
                yield differs & (group == number)


def _joined(links: Ints, count: int) -> Ints:
    """Each node's group. Node 0 stands for none, and joins nothing."""
    one, other = links[:, links.all(0)]
    return connected_components(sparse.coo_array((np.ones(len(one)), (one, other)), (count, count)), False)[1]
