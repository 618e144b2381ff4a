"""The ant systems: Pitakaso et al.'s without capacity, and Summerauer's with it."""

from solver.formulation.window_polish import polish
from solver.model.models import has_capacity, has_small_buckets
from solver.model.problem import ProblemError
from solver.published.pitakaso.ant_system import run_colonies
from solver.published.summerauer.ant_system import run_colony
from solver.run.compiled import wait_until_warm
from solver.run.search import Search


def run(search: Search) -> None:
    if has_small_buckets(search.model):
        raise ProblemError("The ant system does not plan small buckets (plsp): choose auto, fix-and-optimize or exact.")
    if not wait_until_warm(search, "published.pitakaso"):
        return
    if has_capacity(search.model):
        run_colony(search)
        polish(search)
    else:
        run_colonies(search)
