"""The whole MIP, with (l,S) inequalities where it is small, handed to one solver."""

from solver.formulation.choice import formulate, too_many_arcs
from solver.formulation.cuts import INEQUALITY_CELLS, tighten
from solver.formulation.improve import bound_cost_alone, solve_whole
from solver.formulation.limits import within_cost
from solver.mip.highs import Effort, Engine, run_highs
from solver.run.search import Search

_NODES_PER_ITERATION = 100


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
    solve_whole(search, formulation, effort, program, engine)
