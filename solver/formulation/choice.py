"""A formulation by the name that a caller gives, if there is room for it."""

from solver.formulation.plant_location import PlantLocation
from solver.formulation.standard import Formulation
from solver.model.problem import Instance
from solver.rules.shop.blocks import arc_count

_MOST_ARCS = 400_000  # HiGHS needs some kilobytes for each


def formulate(problem: Instance, model: str, name: str, shortage_limit: float) -> Formulation:
    return {"standard": Formulation, "plant-location": PlantLocation}[name](problem, model, shortage_limit)


def too_many_arcs(problem: Instance, model: str) -> str:
    """Why the whole program is too large to be written, or nothing if it is not."""
    count = arc_count(problem, model)
    return f"This plant has {count:,} possible changeovers, too many for one model." if count > _MOST_ARCS else ""
