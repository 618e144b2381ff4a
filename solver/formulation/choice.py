"""A formulation by the name that a caller gives."""

from solver.formulation.plant_location import PlantLocation
from solver.formulation.standard import Formulation
from solver.model.problem import Problem


def formulate(problem: Problem, model: str, name: str, shortage_limit: float) -> Formulation:
    return {"standard": Formulation, "plant-location": PlantLocation}[name](problem, model, shortage_limit)
