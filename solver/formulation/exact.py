"""The whole MIP, with (l,S) inequalities where it is small, handed to one solver."""

import time
from dataclasses import replace

import numpy as np

from solver.formulation.choice import formulate, too_many_arcs
from solver.formulation.cuts import INEQUALITY_CELLS, tighten
from solver.formulation.improve import bound_cost_alone, improve, refitted, solve_whole
from solver.formulation.lean import LeanFormulation
from solver.formulation.limits import delivers_best, within_cost
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort, Engine, run_highs
from solver.mip.program import Program
from solver.model.problem import Floats
from solver.model.uncertainty import has_target
from solver.rules.evaluate import evaluate
from solver.rules.misses.tangents import levels_in, with_tangents
from solver.rules.surplus import without_surplus
from solver.run.search import Search

_NODES_PER_ITERATION = 100
_FIRST_SHARE, _MOST_ROUNDS = 0.3, 25


def run(search: Search) -> None:
    options = search.options
    engine: Engine = run_highs
    if options.engine != "highs":
        from solver.mip.pulp_io import pulp_engine

        engine = pulp_engine(options.engine)
    if reason := too_many_arcs(search.problem, search.model):
        search.warn(f"{reason} The exact method shows only its starting plan: choose the method auto.")
        return
    search.step = "Writing the whole problem for the exact solver"
    known = search.best.evaluation
    formulation = formulate(within_cost(search.problem, known), search.model, options.formulation, known.shortage_limit)
    program = formulation.program
    if options.formulation == "standard" and search.problem.demand.size <= INEQUALITY_CELLS:
        bound_cost_alone(search, Effort(search.remaining / 10, search.over))
        _, program = tighten(formulation, known.shortage, known.shortfall, Effort(search.remaining / 10, search.over))
    search.step = "Searching for the proven best plan"
    nodes = options.iterations and options.iterations * _NODES_PER_ITERATION
    effort = Effort(search.remaining, search.over, nodes=nodes, seed=options.seed)
    solve_exactly(search, formulation, effort, program, engine)


def solve_exactly(
    search: Search, formulation: Formulation, effort: Effort, program: Program, engine: Engine = run_highs
) -> None:
    """With target fill rates, chords find plans. Tangents prove them, and are added wherever a solution lies."""
    deadline, everywhere = time.perf_counter() + effort.seconds, np.ones(search.problem.shape, bool)

    def rest(share: float = 1.0) -> Effort:
        return replace(effort, seconds=share * (deadline - time.perf_counter()))

    if not has_target(search.problem).any():
        solution = solve_whole(search, formulation, effort, program, engine)
        if solution is not None and rest().seconds > 0 and not effort.over() and _has_surplus(formulation, solution):
            lean = LeanFormulation(formulation.problem, search.model, formulation.shortage_limit)
            solve_whole(search, lean, rest(), lean.program, engine)
        return
    search.offer(refitted(search, formulation, search.best, rest()).plan)
    search.offer(improve(search, formulation, search.best, rest(_FIRST_SHARE), everywhere, everywhere).plan)
    levels, seen = None, set()
    for _ in range(_MOST_ROUNDS):
        known = search.best.evaluation
        limit = known.shortfall if delivers_best(search.problem, known) else np.inf
        if levels is not None or (limit < np.inf and formulation.most_late.any()):
            program = with_tangents(formulation, program, levels, limit)
        own = levels_in(formulation, formulation.values_of(*search.best))
        program = with_tangents(formulation, program, own, limit)
        solution = solve_whole(search, formulation, rest(), program, engine)
        if solution is None or effort.over() or time.perf_counter() > deadline:
            return
        levels = levels_in(formulation, solution)
        if (key := (levels.round(6) + 0.0).tobytes()) in seen:
            break
        seen.add(key)
    search.offer(improve(search, formulation, search.best, rest(), everywhere, everywhere).plan)


def _has_surplus(formulation: Formulation, solution: Floats) -> bool:
    problem, plan = formulation.problem, formulation.plan_of(solution)
    return without_surplus(problem, plan, evaluate(problem, formulation.model, plan)) is not plan
