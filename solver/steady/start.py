"""A search that starts from the current plan and keeps its freeze."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.first_plans.construct import best_of, first_plan, lot_for_lot, repaired
from solver.first_plans.fit import fit
from solver.first_plans.netting import net_lots
from solver.first_plans.thinning import beginning
from solver.formulation.freeze import effective_locks, freeze_of, freeze_warnings
from solver.formulation.setups import with_best_setups
from solver.model.current import change_cost_of, current_order, frozen_cells
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.evaluate import evaluate
from solver.rules.lot_sizes import lot_size
from solver.run.options import Options
from solver.run.search import Search
from solver.steady.disposals import with_best_disposals

_SETUPS_SHARE = 0.25  # of the time limit, for finding the current plan's carryovers


def steady_search(given: Instance, method: str, options: Options, started: float, counts_changes: bool) -> Search:
    """A method that cannot count changes gets the freeze, and does not see the current plan."""
    model, warnings = options.model, [*given.warnings, *freeze_warnings(given, options.model)]
    problem = given.replace(locked_lots=effective_locks(given, model), frozen_periods=0)
    if not counts_changes:
        problem = problem.replace(current_lots=np.nan, current_ways=problem.current_ways[:0])
        if change_cost_of(given):
            warnings.append(
                "This method does not count changes from the current plan, so it may make many. "
                "The method auto keeps the plan steady."
            )
    problem = problem.replace(warnings=warnings)
    first = lot_for_lot(problem) if method == "lot-for-lot" else first_plan(problem, model, options.start)
    if method != "lot-for-lot" or not evaluate(problem, "mlls", first).feasible:
        first = best_of(problem, model, [first, *_after_freeze(given, problem, model, net_lots)])
    if not counts_changes:
        return Search(problem, method, options, first, started)

    lots, seconds = np.nan_to_num(given.current_lots), _SETUPS_SHARE * options.time_limit
    current = with_best_setups(problem, model, lots, seconds, order=current_order(given))
    current = with_best_disposals(problem, model, current, seconds)
    refit = _with_setups_of(current, _refitted(problem))
    plans = [repaired(problem, model, plan) for plan in (current, refit)]
    first = best_of(problem, model, [*plans, *_after_freeze(given, problem, model, _refitted), first])
    return Search(problem, method, replace(options, start=options.start or refit), first, started)


def _refitted(problem: Instance) -> Floats:
    """The current plan's lots, each sized to last until the next. After its last period, lot for lot.

    Netting sizes only an item's own row. So a lot that is made another way stands in there, if the row is free and
    has the same lead time, and otherwise stays as it is.
    """
    if not (further := problem.supplies >= 0).any():
        return _resized(problem)
    current, locks, moved = problem.current_lots.copy(), problem.locked_lots.copy(), []
    for way, period in np.argwhere(further[:, None] & (current > 0) & np.isnan(locks)).tolist():
        own = problem.product[way], period
        if not current[own] and np.isnan(locks[own]) and problem.lead_time[way] == problem.lead_time[own[0]]:
            current[own] = current[way, period]
            moved.append((own, (way, period)))
        elif problem.arrives_in_time[way, period]:
            locks[way, period] = current[way, period]
    lots = _resized(problem.replace(current_lots=current, locked_lots=locks))
    for own, cell in moved:
        lots[cell], lots[own] = lots[own], 0
    return lots


def _resized(problem: Instance) -> Floats:
    def size(item: int, needed: Floats) -> Floats:
        free = np.isnan(problem.locked_lots[item]) & problem.arrives_in_time[item]
        runs = free & (problem.current_lots[item] != 0)
        if needed[-1] > 0 and not runs[: (first := int(np.argmax(needed > 0))) + 1].any():
            runs[first] = True
        starts, lots, made = np.flatnonzero(runs).tolist(), np.zeros(len(needed)), 0.0
        for start, end in zip(starts, [*starts[1:], len(needed)], strict=False):
            if needed[end - 1] > made * (1 + 1e-12):
                lots[start] = lot_size(problem, item, needed[end - 1] - made, up=True)
                made += lots[start]
        return lots

    return net_lots(problem, size)


def _with_setups_of(current: Plan, lots: Floats) -> Plan:
    """A new lot gets a setup of its own."""
    return Plan(lots, (current.setup | (lots > 0)) & ~current.carried, current.carried, current.order).trimmed()


def _after_freeze(given: Instance, problem: Instance, model: str, lots_for: Callable[[Instance], Floats]) -> list[Plan]:
    """Plans that begin as the freeze's proof does, for where frozen lots rely on carryovers or on released lots."""
    if (proof := freeze_of(given, model).proof) is None:
        return []
    early = np.arange(len(problem.periods)) <= np.flatnonzero(frozen_cells(given).any(0))[-1]
    pinned = problem.replace(locked_lots=np.where(early, proof.lots, problem.locked_lots))
    return [fit(pinned, model, lots_for(pinned), held=beginning(proof, early)), proof]
