"""What flags cost at least, found far sooner than by their linear program."""

import numpy as np

from solver.model.flows import ways_parents_first
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.search.flags.ascent import Hours, Space, ascend
from solver.search.flags.paths import CLOSED, WAY, Flows, Network

ASCENT_STEPS, ENTRIES_PER_CELL = 200, 16  # fewer where the space has many entries, of which so many cost as one cell
PRICE_TIE = 0.6  # how far the prices of neighbouring periods move together at first


class FlagBounds:
    """It leaves out lot limits, safety stock, shelf life and stores. With none and no stock it can be exact."""

    def __init__(self, problem: Instance, flag_of: Ints, hours: Floats, cost: Floats, late_cost: Floats) -> None:
        """`hours` are resource x flag, `cost` is flag x period and `late_cost` item x period."""
        self._problem, self._setup_hours, self._cost = problem, hours, cost
        self._network = _network(problem, flag_of, late_cost)
        unlimited, horizon = np.isinf(problem.max_overtime).ravel(), len(problem.periods)
        overtime_cost = problem.overtime_cost.repeat(horizon)
        overtime = np.where(unlimited, 0, problem.max_overtime.ravel())
        self._overtime = overtime, overtime_cost, np.where(unlimited, overtime_cost, CLOSED)
        apart = abs(np.subtract.outer(range(horizon), range(horizon)))
        usual = problem.capacity.mean(1)
        tied = np.linalg.cholesky(PRICE_TIE**apart)
        self._basis: Floats = np.kron(np.diag(1 / np.where(usual > 0, usual, 1)), tied).astype(float)
        paths = problem.demand.size * ENTRIES_PER_CELL
        self.steps = 1 + ASCENT_STEPS * paths // (paths + self._basis.size)  # that are worth their time

    def least(self, flags: Bools, prices: Floats, limit: float, steps: int) -> tuple[float, int]:
        """Improves the resource x period prices until the bound reaches `limit`. Returns it, and the steps taken."""
        problem, setups = self._problem, float(self._cost[flags].sum())
        hours = Hours((problem.capacity - self._setup_hours @ flags).ravel(), *self._overtime)
        space = Space(prices.flatten(), self._basis.copy(), *np.zeros((3, prices.size)), *np.empty((2, *prices.shape)))
        worth, need = np.empty((2, *problem.shape))
        flows = Flows(worth, np.empty(problem.shape, int), need, np.empty(flags.shape[1]))
        bound, taken = ascend(self._network, np.ascontiguousarray(flags), hours, space, flows, limit - setups, steps)
        return bound + setups, taken


def _network(problem: Instance, flag_of: Ints, late_cost: Floats) -> Network:
    order = [way for ways in reversed(ways_parents_first(problem).values()) for way in ways]
    ways, item = np.zeros(len(order), WAY), problem.product[order]
    ways["item"], ways["flag"], ways["lead"] = item, flag_of[order], problem.lead_time[order]
    ways["extra_cost"] = problem.extra_cost[order]
    ways["is_first"], ways["is_last"] = np.diff(item, prepend=-1) != 0, np.diff(item, append=-1) != 0
    unit_time = problem.unit_time.T[order]
    user, resource = np.nonzero(unit_time)
    lines = [(place, *line) for place, way in enumerate(order) for line in problem.components_of[way]]
    parent, component, quantity = np.reshape(lines, (-1, 3)).T
    for name, places in (("route", user), ("line", parent)):
        ways[f"first_{name}"] = np.searchsorted(places, np.arange(len(ways)))
        ways[f"end_{name}"] = np.searchsorted(places, np.arange(len(ways)), "right")
    net = problem.demand - problem.receipts
    net[:, 0] -= problem.initial_stock
    routes = resource.copy(), unit_time[user, resource]
    bill = component.astype(int), quantity.copy()
    return Network(ways, *routes, *bill, problem.holding_cost.copy(), np.minimum(late_cost, CLOSED).copy(), net.copy())
