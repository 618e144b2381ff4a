"""How the walk numbers a problem's items, ways and routes."""

import numpy as np

from solver.model.flows import mean_need
from solver.model.problem import Floats, Instance, per_problem
from solver.search.records import starts


class Numbering:
    """The problem's row of each item and each way in the walk, and the resource and way of each route."""

    def __init__(self, problem: Instance) -> None:
        self.items = np.array([row for row in problem.parents_first if problem.supplies[row] < 0])
        self.item_of = np.argsort(self.items)[problem.product]  # by row
        self.ways = np.argsort(self.item_of, kind="stable")
        self.route_way, self.route_resource = np.nonzero(problem.uses.T[self.ways])
        self.route_row = self.ways[self.route_way]
        self.queues = starts(self.route_resource, len(problem.resources)).astype(np.int64)


@per_problem
def numbering_of(problem: Instance) -> Numbering:
    return Numbering(problem)


@per_problem
def usual_need(problem: Instance) -> Floats:
    """By way: what its item needs in a period."""
    return np.maximum(mean_need(problem), problem.safety_stock / len(problem.periods))[problem.product]
