"""Improves a plan by solving a slice of the program, or the whole of it."""

from dataclasses import replace

import numpy as np

from solver.formulation.cuts import tighten
from solver.formulation.limits import within_cost
from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, COST, read
from solver.mip.highs import Effort, Engine, run_highs
from solver.mip.program import Program
from solver.mip.ranked import Proof, solve_ranked
from solver.model.current import change_cost_of
from solver.model.flows import per_item, time_of, with_components, with_crews
from solver.model.models import has_carryover
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.rules.evaluate import evaluate
from solver.rules.shop.changeovers import has_changeovers
from solver.run.search import Candidate, Search

_MOST_ROUNDS, _SETTLED_PER_COLUMN = 6, 5e-8  # a round of chords that gains a smaller share is the last
_MENDING_NODES, _MENDING_GAP = 20, 1e-3


def free_columns(
    formulation: Formulation, values: Floats, setups: Bools, lots: Bools, counted: Bools | bool = False
) -> Bools:
    """The columns that may change when these item x period cells may change their setups and lots.

    Lots in whole multiples change only with their setups, or in the `counted` rows: many free batch counts make a
    slice too hard.
    """
    problem, (parent, component) = formulation.problem, formulation.problem.links
    ready = read(values, formulation.setup) + read(values, formulation.carried) > 0.5
    stocked = lots.any(1) & problem.perishes
    lots = setups | (lots & ready & ((problem.lot_multiple == 0) | counted)[:, None])
    moved = lots.any(1)
    stocked[problem.product[moved]] = stocked[component[moved[parent]]] = True
    tied = {"setup": setups, "item": per_item(problem, setups.astype(float)) > 0, "lot": lots, "stock": stocked}
    tied["resource"] = with_crews(problem, problem.uses[:, moved].sum(1).astype(float)) > 0
    tied["store"] = np.isin(np.arange(len(problem.stores)), problem.store[stocked])
    if has_changeovers(problem).any():
        tied["order"] = _reordered(problem, formulation.model, setups, read(values, formulation.setup) > 0.5)
    free = np.zeros(len(values) + 1, bool)
    for name, columns in formulation.columns.items():
        free[columns[tied[formulation.ties[name]][formulation.resources.get(name, slice(None))]]] = True
    return free[:ABSENT]


def _reordered(problem: Instance, model: str, freed: Bools, set_up: Bools) -> Bools:
    """Resource x period: where setups are free, and with carryover up to the next setup, whose changeover follows."""
    reordered = time_of(problem.uses, freed) > 0
    if has_carryover(model):
        passes_on, idle = reordered.copy(), time_of(problem.uses, set_up) == 0
        for period in range(1, reordered.shape[1]):
            reordered[:, period] |= passes_on[:, period - 1]
            passes_on[:, period] |= passes_on[:, period - 1] & idle[:, period]
    return reordered


def improve(
    search: Search, formulation: Formulation, current: Candidate, effort: Effort, setups: Bools, lots: Bools
) -> Candidate:
    """Frees some setups and lots of a plan, and returns the better of it and what the solver makes of that."""
    values = formulation.values_of(*current)
    free = free_columns(formulation, values, setups, lots)
    program, start = formulation.sliced(free, values)
    solution = solve_ranked(program, start, effort)
    if solution is None or np.allclose(program.score(solution), program.score(start), rtol=1e-9, atol=1e-7):
        return current
    values[free] = solution[: free.sum()]
    # A MIP that ran out of time after improving the service has not even looked at the cost of its quantities.
    careless = program.integer.any() and program.score(solution)[COST] > program.score(start)[COST]
    found = settle(search, formulation, values, free, bool(careless), current.plan.order)
    return found if found.evaluation.beats(current.evaluation) else current


def best_quantities(search: Search, formulation: Formulation, current: Candidate, effort: Effort) -> Candidate:
    """The linear program over all lots, for the plan's setups and batch counts."""
    everywhere = np.ones(formulation.problem.shape, bool)
    return improve(search, formulation, current, effort, ~everywhere, everywhere)


def refitted(search: Search, formulation: Formulation, given: Candidate, effort: Effort) -> Candidate:
    """The same for a plan that may break limits. It comes back as it is if no quantities can keep them."""
    found = _refitted(search, formulation, given, effort)
    counted = with_components(formulation.problem, found.evaluation.beyond_target > 0)[formulation.problem.product]
    if not formulation.problem.lot_multiple[counted].any():
        return found
    mending = replace(effort, seconds=effort.seconds / 10, nodes=_MENDING_NODES, gap=_MENDING_GAP, rounding=True)
    return _refitted(search, formulation, found, mending, counted)


def _refitted(
    search: Search, formulation: Formulation, given: Candidate, effort: Effort, counted: Bools | bool = False
) -> Candidate:
    values, everywhere = formulation.values_of(*given), np.ones(formulation.problem.shape, bool)
    free = free_columns(formulation, values, ~everywhere, everywhere, counted)
    program, start = formulation.sliced(free, values)
    solution = solve_ranked(program, start, effort)  # this skips the goals that the plan meets in full
    if solution is start and not given.evaluation.feasible:
        solution = solve_ranked(program, None, effort)
    if solution is None or solution is start:
        return given
    values[free] = solution[: free.sum()]
    found = settle(search, formulation, values, free, held_order=given.plan.order)
    return found if found.evaluation.feasible and not given.evaluation.beats(found.evaluation) else given


def bound_cost_alone(search: Search, effort: Effort) -> None:
    """With a change cost the program's bounds include its charge, so the bound on cost takes a program of its own."""
    if change_cost_of(search.problem):
        known = search.best.evaluation
        plain = Formulation(
            within_cost(search.problem, known).replace(change_cost=0), search.model, known.shortage_limit
        )
        if (bound := tighten(plain, known.shortage, known.shortfall, effort)[0]) >= 0:
            search.offer_bound(bound, known.shortage, known.shortfall)


def solve_whole(
    search: Search, formulation: Formulation, effort: Effort, program: Program, engine: Engine = run_highs
) -> Floats | None:
    """Solves the whole program, or a tightened one, from the best plan, offering each plan and bound on the way."""

    def offer(values: Floats) -> None:
        search.offer(settle(search, formulation, values, np.ones(len(values), bool)).plan)

    def prove(proof: Proof) -> None:
        # Large buffers cost much and save next to nothing, so here a bound must not be for a hair less shortfall.
        best = search.best.evaluation
        if not (proof.service[-1] and best.beyond_target.any() and best.shortfall > proof.service[-1] + 1e-7):
            search.offer_bound(proof.cost, *proof.service, with_changes=True)
        if proof.least:
            search.offer_least_service(*proof.service)

    start: Floats | None = formulation.values_of(*search.best)
    if start is not None and np.any(start > program.upper * (1 + 1e-9) + 1e-6):
        start = None  # a lot beyond any use, as a plan for other data may have
    solution = solve_ranked(program, start, replace(effort, on_solution=offer), engine, prove)
    if solution is not None:
        offer(solution)
    return solution


def settle(
    search: Search,
    formulation: Formulation,
    values: Floats,
    free: Bools,
    always: bool = False,
    held_order: Ints | None = None,
) -> Candidate:
    """The plan in a solution. Where tolerances or tangents have bent it, its quantities are solved again."""
    program = formulation.program
    found = _candidate(formulation, values, held_order)
    evaluation = found.evaluation
    traces = (evaluation.overtime > 0) & (evaluation.overtime < 1e-5 * (1 + search.problem.capacity))
    as_claimed = np.all(evaluation.rank <= program.score(values) * (1 + 1e-8) + 1e-7)
    values, free = np.where(program.integer, values.round(), values), free & ~program.integer
    if not evaluation.feasible or not as_claimed or traces.any() or always:
        solution = solve_ranked(formulation.sliced(free, values)[0], None, Effort(search.remaining + 0.3))
        if solution is None:
            return found
        values[free] = solution[: free.sum()]
        settled = _candidate(formulation, values, held_order)
        if evaluation.beats(settled.evaluation):
            return found
        found = settled
    return _sharpened(search, formulation, found, values, free)


def _sharpened(search: Search, formulation: Formulation, found: Candidate, values: Floats, free: Bools) -> Candidate:
    """Draws the chords anew around the plan's levels for as long as that gains. What is 0 stays so, for speed."""
    moves = np.append(free, False)[formulation.beyond_target[:, 0]]
    own = np.zeros(len(values) + 1, bool)
    for name in ("lot", "stock", "late", "missed", "beyond_target"):
        own[formulation.columns[name][moves]] = True
    for _ in range(_MOST_ROUNDS if moves.any() else 0):
        near = free & (own[:ABSENT] | (values != 0))
        solution = solve_ranked(*formulation.sliced(near, values), Effort(search.remaining, search.over))
        if solution is None:
            break
        values[near] = solution[: near.sum()]
        before, sharper = found.evaluation, _candidate(formulation, values, found.plan.order)
        if not sharper.evaluation.beats(before):
            break
        found = sharper
        if np.allclose(found.evaluation.rank, before.rank, rtol=_SETTLED_PER_COLUMN * near.sum()):
            break
    return found


def _candidate(formulation: Formulation, values: Floats, held_order: Ints | None) -> Candidate:
    """Idle setups stay: they are room to move for the slices that follow."""
    plan = formulation.plan_of(values, held_order)
    return Candidate(plan, evaluate(formulation.problem, formulation.model, plan))
