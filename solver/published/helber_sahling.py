"""Helber and Sahling's fix-and-optimize: free a few setups at a time, by product, resource and process."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.formulation.choice import formulate, too_many_arcs
from solver.formulation.improve import best_quantities, improve
from solver.formulation.neighbourhoods import cells, lots_around, with_carryovers
from solver.formulation.standard import Formulation
from solver.mip.builder import read
from solver.mip.highs import Effort
from solver.mip.ranked import solve_ranked
from solver.model.batches import mean_unit_time
from solver.model.current import change_cost_of
from solver.model.flows import per_item
from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Bools, Floats, Instance
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate, Search

Subproblems = Iterator[tuple[str, Bools]]
_WINDOW, _OVERLAP = 4, 2
_NODES = 200
_LARGEST_RELAXATION = 5_000  # item-periods; beyond, the best plan's costs order the products


def run(search: Search) -> None:
    problem, options = search.problem, search.options
    if reason := too_many_arcs(problem, search.model):
        search.warn(f"{reason} Fix and optimize shows only its starting plan: choose the method auto.")
        return
    search.step = "Ordering the items by their cost"
    formulation = formulate(problem, search.model, options.formulation, search.best.evaluation.shortage_limit)
    costs = per_item(problem, _item_costs(search, formulation))[problem.supplies < 0]
    order = np.argsort(-costs, kind="stable").tolist()
    current = search.best if options.start or change_cost_of(problem) else _set_up_everywhere(search, formulation)
    for sweep in itertools.count(1) if options.iterations is None else range(1, options.iterations + 1):
        before = current
        for name, setups in _subproblems(problem, order, options.variant):
            if search.over():
                return
            search.step = f"Pass {sweep}: {name}"
            if has_carryover(search.model):
                setups = with_carryovers(problem, current.plan, setups)
            found = improve(search, formulation, current, _effort(search), setups, lots_around(problem, setups))
            if _accepts(current, found):
                current = found
                search.offer(found.plan)
                formulation = formulation.tightened(found.evaluation.shortage_limit)
        if not current.evaluation.beats(before.evaluation):
            return


def _effort(search: Search) -> Effort:
    seconds = min(search.remaining, max(0.5, search.options.time_limit / 20))
    return Effort(seconds, search.over, quick=True, nodes=_NODES, gap=1e-5, seed=search.options.seed)


def _accepts(current: Candidate, found: Candidate) -> bool:
    """Once a plan without overtime is known, no plan with overtime replaces it, unless it delivers better."""
    old, new = current.evaluation, found.evaluation
    serves_better = any(mine < theirs - 1e-6 for mine, theirs in zip(new.service, old.service, strict=True))
    return found is not current and (serves_better or bool(old.overtime.any()) or not new.overtime.any())


def _set_up_everywhere(search: Search, formulation: Formulation) -> Candidate:
    """The paper's start, a setup for each item in each period; the best plan so far where those do not fit."""
    problem, best = search.problem, search.best
    possible = (formulation.largest_lot > 0) & (problem.min_lot + problem.min_after_setup == 0)[:, None]
    plan = replace(best.plan, setup=(best.plan.setup | possible) & ~best.plan.carried)
    start = Candidate(plan, evaluate(problem, search.model, plan))
    if not start.evaluation.feasible:
        return best
    if plan.lots.size <= _LARGEST_RELAXATION:
        return best_quantities(search, formulation, start, Effort(search.remaining, search.over))
    return start


def _item_costs(search: Search, formulation: Formulation) -> Floats:
    """Setup and holding cost in the LP relaxation, with each resource's overtime shared out by the time used."""
    problem, values = search.problem, formulation.values_of(*search.best)
    if problem.demand.size <= _LARGEST_RELAXATION:
        relaxed = solve_ranked(formulation.program.relaxed(), values, Effort(search.remaining / 4, search.over))
        values = values if relaxed is None else relaxed
    lots, setups, stock = (read(values, formulation.columns[name]).sum(1) for name in ("lot", "setup", "stock"))
    costs = problem.setup_cost * setups + problem.holding_cost * stock
    if has_capacity(search.model):
        overtime = problem.overtime_cost * read(values, formulation.columns["overtime"]).sum(1)
        hours = mean_unit_time(problem) * lots + problem.setup_time * setups
        costs += (hours * (overtime / hours.sum(1).clip(1e-12))[:, None]).sum(0)
    return costs


def _subproblems(problem: Instance, order: list[int], variant: int) -> Subproblems:
    yield from _by_product(problem, order)
    if variant in (2, 4):
        yield from _by_resource(problem)
    if variant in (3, 4):
        yield from _by_process(problem, order)


def _by_product(problem: Instance, order: list[int]) -> Subproblems:
    for done, item in enumerate(order, 1):
        yield f"item {done:,} of {len(order):,}", cells(problem, _ways(problem, [item]))


def _by_resource(problem: Instance) -> Subproblems:
    for resource, uses in enumerate(problem.uses):
        for first in range(0, max(1, len(problem.periods) - _OVERLAP), _WINDOW - _OVERLAP):
            setups = cells(problem, np.flatnonzero(uses).tolist(), first, first + _WINDOW)
            yield f"resource {resource + 1:,} of {len(problem.resources):,}", setups


def _by_process(problem: Instance, order: list[int]) -> Subproblems:
    pairs = [[item, parent] for item in order for parent, _ in problem.parents_of[item] if problem.supplies[parent] < 0]
    half = (len(problem.periods) + 1) // 2
    for done, pair in enumerate(pairs, 1):
        for first in (0, half):
            yield f"BOM line {done:,} of {len(pairs):,}", cells(problem, _ways(problem, pair), first, first + half)


def _ways(problem: Instance, items: list[int]) -> list[int]:
    """They are freed together, so that a lot can move to another line."""
    return np.flatnonzero(np.isin(problem.product, items)).tolist()
