"""The resources of a cutout, with a shadow for each one on which a component must not run ahead of its parent.

Decoding cuts the lot that does not fit and makes the rest earlier. If that is a component dearer to hold than its
parent, the parent had better be cut. So the parent is also routed over a shadow of the component's resource, which
has the same room and free overtime: it limits lots, unless they are forced, and costs nothing.
"""

import numpy as np

from solver.model.flows import time_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Ints
from solver.search.records import Array, starts, table
from solver.search.vector import records
from solver.search.vector.draft import Draft, through
from solver.search.vector.lanes import ALL
from solver.search.vector.records import INDEX


class Routing:
    """Resource x member arrays. The first `real` rows are the plant's resources, the deepest in the BOM last."""

    def __init__(self, draft: Draft, members: Ints, chosen: Bools, lines: Array, current: Plan) -> None:
        problem = self._problem = draft.problem
        uses = draft.uses[:, members] & chosen
        used = np.flatnonzero(uses.any(1))
        used = used[np.argsort((uses[used] * problem.level[members]).sum(1) / uses[used].sum(1), kind="stable")]
        self.real, self._used = len(used), used
        unit_time = problem.unit_time[np.ix_(used, members)] * chosen
        setup_time = problem.setup_time[np.ix_(used, members)] * chosen
        tied_unit, tied_setup = _ties(unit_time, setup_time, problem.holding_cost[members], lines)
        shadowed = np.flatnonzero(tied_unit.any(1))
        self.unit_time = np.vstack([unit_time, tied_unit[shadowed]])
        self.setup_time = np.vstack([setup_time, tied_setup[shadowed]])
        self.uses = (self.unit_time > 0) | (self.setup_time > 0)

        self.slots = np.zeros((len(problem.periods), len(self.uses)), records.SLOT)
        real, uses = self.slots[:, : self.real], self.uses[: self.real]
        real["room"] = (problem.capacity[used] - draft.load[used] + self.hours(current)[: self.real]).T
        real["overtime"] = problem.max_overtime[used].T.clip(max=1e30)
        real["busy"] = ALL * (draft.setups_on[used] > time_of(uses, current.setup)).T
        real["taken"] = ALL * (draft.carried_on[used] > time_of(uses, current.carried)).T
        self.slots["room"][:, self.real :], self.slots["overtime"][:, self.real :] = real["room"][:, shadowed], 1e30
        # Where a setup that is not the block's passes through a period, nothing can be set up in it.
        passing = draft.through_on[used] > time_of(uses, through(current.carried))
        self.closed = time_of(uses.T, passing) > 0

    def hours(self, plan: Plan) -> Floats:
        return time_of(self.unit_time, plan.lots) + time_of(self.setup_time, plan.setup)

    def routes(self, items: Array) -> Array:
        """The routes by item, whose places it notes in `items`."""
        item, resource = np.nonzero(self.uses.T)
        items["routes"] = starts(item, len(items) - 1)
        items["ties"][:-1] = items["routes"][:-1] + self.uses[: self.real].sum(0)
        unit_time, setup_time = self.unit_time[resource, item], self.setup_time[resource, item]
        speed = 1 / np.maximum(unit_time, 1e-30)
        return table(records.ROUTE, resource=resource, unit_time=unit_time, speed=speed, setup_time=setup_time)

    def resources(self, items: Array) -> tuple[Array, Array]:
        """The resource records, and the items on each."""
        resources, (resource, item) = np.zeros(len(self.uses) + 1, records.RESOURCE), np.nonzero(self.uses)
        resources["items"] = starts(resource, len(self.uses))
        resources["overtime_cost"][: self.real] = self._problem.overtime_cost[self._used]
        resources["tiny"] = 1e-9
        resources["tiny"][: self.real] += 1e-10 * self._problem.capacity[self._used].max(1)
        per_period = items["total"] / len(self.slots)
        hours = (self.unit_time * per_period + self.setup_time).sum(1)
        resources["worth"][:-1] = (self.uses * items["worth"] * per_period).sum(1).clip(1e-9) / hours.clip(1e-9)
        return resources, item.astype(INDEX)


def _ties(unit_time: Floats, setup_time: Floats, holding_cost: Floats, lines: Array) -> tuple[Floats, Floats]:
    """The hours that an item's dearer components, and theirs, take in the same period. `lines` run parents first."""
    tied_unit, tied_setup = np.zeros((2, *unit_time.shape))
    dearer = lines["quantity"] * holding_cost[lines["component"]] > holding_cost[lines["parent"]]
    for parent, component, quantity, _ in lines[dearer & (lines["lead_time"] == 0)][::-1].tolist():
        tied_unit[:, parent] += quantity * (unit_time[:, component] + tied_unit[:, component])
        tied_setup[:, parent] += setup_time[:, component] + tied_setup[:, component]
    return tied_unit, tied_setup
