"""The ant systems: Pitakaso et al.'s without capacity, and Summerauer's with it."""

from solver.ants.capacitated import run_colony
from solver.ants.uncapacitated import run_colonies
from solver.compiled import wait_until_warm
from solver.mip.window_polish import polish
from solver.model import has_capacity, has_small_buckets
from solver.problem import ProblemError
from solver.search import Search


def run(search: Search) -> None:
    if has_small_buckets(search.model):
        raise ProblemError("The ant system does not plan small buckets (plsp): choose auto, fix-and-optimize or exact.")
    if not (wait_until_warm(search, "ants") and wait_until_warm(search, "uncapacitated")):
        return
    if has_capacity(search.model):
        run_colony(search)
        polish(search)
    else:
        run_colonies(search)
