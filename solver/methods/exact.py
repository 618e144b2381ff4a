"""The whole MIP, handed to one solver."""

from solver.mip.formulation import formulate
from solver.mip.highs import Effort, Engine, run_highs
from solver.mip.improve import solve_whole
from solver.search import Search

_NODES_PER_ITERATION = 100


def run(search: Search) -> None:
    options = search.options
    engine: Engine = run_highs
    if options.engine != "highs":
        from solver.mip.pulp_io import pulp_engine

        engine = pulp_engine(options.engine)
    search.step = "Writing the whole problem for the exact solver"
    formulation = formulate(search.problem, search.model, options.formulation, search.best.evaluation.shortage)
    search.step = "Searching for the proven best plan"
    nodes = options.iterations and options.iterations * _NODES_PER_ITERATION
    solve_whole(
        search, formulation, Effort(search.remaining, search.over, nodes=nodes, seed=options.seed), None, engine
    )
