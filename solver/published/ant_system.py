"""The ant systems: Pitakaso et al.'s without capacity, and Summerauer's with it."""

from solver.formulation.window_polish import polish
from solver.model.models import has_capacity
from solver.published.pitakaso.ant_system import run_colonies
from solver.published.summerauer.ant_system import run_colony
from solver.run.compiled import wait_until_warm
from solver.run.search import Search


def run(search: Search) -> None:
    if not wait_until_warm(search, "published.pitakaso"):
        return
    if has_capacity(search.model):
        run_colony(search)
        polish(search)
    else:
        run_colonies(search)
