"""A plan under way in the general annealer."""

import numpy as np

from solver.model.batches import mean_unit_time
from solver.model.changeovers import changeovers_of
from solver.model.flows import with_crews
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, per_problem
from solver.model.uncertainty import has_target, surprises_of
from solver.search.general.days import NO_DAYS, NO_TIMES
from solver.search.general.layout import by_kind, plan_of, starts_in, state_of
from solver.search.general.numbering import numbering_of, usual_need
from solver.search.general.plant import plant_of
from solver.search.general.upkeep.records import KINDS, new_scratch
from solver.search.general.upkeep.timed_records import Days, Times
from solver.search.general.walk import walk
from solver.search.objective import Weights
from solver.search.sizes import LEAST_SETUP, Sizes, sizes_of

MISSED_PER_LOT = 0.5  # in spreads of demand: gives the scale of a target fill rate
TIDINESS = 0.02  # what the hours of a setup cost where they are free, in what the setup is worth
MOVE_ODDS, LEAST_MOVE_ODDS, MOVE_MEMORY = np.array([4, 3, 1, 1, 1, 1, 0]), 0.03, 0.9  # by kind, before they adapt


class Walker:
    move_odds = MOVE_ODDS

    def __init__(
        self,
        problem: Instance,
        model: str,
        start: Plan,
        weights: Weights,
        seed: int,
        within: Bools | None = None,
        timing: tuple[Days, Times, Floats | float] = (NO_DAYS, NO_TIMES, 0.0),
    ) -> None:
        """It changes only the cells `within`, or else all."""
        self.problem, self.sizes, self.state = problem, sizes_in(problem), state_of(problem, model, start, *timing[1:])
        tidiness = TIDINESS * self.sizes.setup_cost / self.sizes.setup_hours.clip(1e-9)
        self._plant = plant_of(problem, model, weights, tidiness[: len(problem.resources), 0], timing[0])
        self._work = new_scratch(self._plant, self.state, seed)
        is_ordered = self._plant.resources["is_ordered"].any()
        shares_setups = len(problem.changeovers) > 0 or np.isfinite(problem.shelf_life).any()
        self._applies = np.array([True, True, shares_setups, *[is_ordered] * 3, timing[0].is_timed])  # by kind of move
        _, self._stores, self._targets = by_kind(problem, self.state.slots)
        self._stored, self._hopeless = self._stores["limit"].copy(), np.inf
        self._targets["dearest"] = weights.shortfall
        if within is not None:
            self.state.lots["is_free"] &= within[numbering_of(problem).ways]
            self.state = self.state._replace(starts=starts_in(problem, within))
        self.cells = problem.demand.size if within is None else int(within.sum())

    def allow_overflow(self, stored: Floats, price: float) -> None:
        """The start has `stored`. Where that overflows and no price of space up to this one cures it, it may stay."""
        self._stored, self._hopeless = stored, price

    def walk(self, moves: int, thorough: float) -> None:
        """The kinds of move that have lately changed most for their work are tried most."""
        work, changed = self._work.tally.T
        rate = (changed + 1e-3) / (work + 10)
        odds = self.move_odds * self._applies * np.sqrt(rate / rate.max())
        counts = np.maximum(odds / odds.sum(), LEAST_MOVE_ODDS) * self._applies * 200
        self._work.tally[:] *= MOVE_MEMORY
        for price in ("price", "wall"):
            self._targets[price] = np.minimum(self._targets[price], self._targets["dearest"])
        stores = self._stores
        if (stays := (stores["price"] >= self._hopeless) & (self._stored > stores["limit"])).any():
            stores["room"][stays] = stores["limit"][stays] = self._stored[stays]
            stores["price"][stays] = 0
        walk(self._plant, self.state._replace(kinds=np.repeat(KINDS, counts.astype(int))), self._work, moves, thorough)

    def settle(self, progress: float) -> None:
        """After each stage of a run, for a walk that has prices of its own."""

    def aim_at(self, slots: Bools) -> None:
        """Lets moves start only where they bear on these resources and periods."""
        problem = self.problem
        hours, stores, targets = by_kind(problem, slots)
        loads = with_crews(problem, problem.uses.astype(float)).T @ hours > 0
        for way in reversed(problem.parents_first):  # a component's lot can shrink only if its parents' do
            for component in problem.below[way]:
                arrivals = loads[way, problem.lead_time[component] :]
                arrivals |= loads[component, : len(arrivals)]
        fills = np.vstack([stores, np.zeros(slots.shape[1], bool)])[problem.store[problem.product]]
        misses = np.isin(problem.product, np.flatnonzero(has_target(problem))[targets[:, 0]])
        self.state = self.state._replace(starts=starts_in(problem, loads | fills | misses[:, None]))

    def plan(self) -> Plan:
        """It may exceed the limits, above all before the end."""
        return plan_of(self.problem, self.state)


@per_problem
def sizes_in(problem: Instance) -> Sizes:
    """A store counts as a resource, and its space as hours. So do a target and its misses."""
    usual, (hours, cost), item = usual_need(problem), _mean_setups(problem), problem.product
    space = (problem.store[item] == np.arange(len(problem.stores))[:, None]) * problem.space[item]
    run = np.maximum(usual, np.maximum(problem.min_lot, problem.lot_multiple) / 2)
    setups = np.vstack([with_crews(problem, hours), np.zeros(space.shape)])
    holding = problem.holding_cost[item] * usual
    sizes = sizes_of(np.vstack([mean_unit_time(problem), space]) * run, setups, cost, holding, usual > 0)
    missed = MISSED_PER_LOT * surprises_of(problem).spread[has_target(problem)].mean(1, keepdims=True)
    return sizes._replace(
        lot_hours=np.vstack([sizes.lot_hours, missed]),
        setup_hours=np.vstack([sizes.setup_hours, LEAST_SETUP * missed]),
        shares=np.append(sizes.shares, np.zeros(len(missed))),
    )


def _mean_setups(problem: Instance) -> tuple[Floats, Floats]:
    """The hours by resource and way, and the cost by way, over all that may have run before."""
    table, hours, cost = changeovers_of(problem), problem.setup_time.copy(), problem.setup_cost.copy()
    for resource in np.flatnonzero(table.sequenced & problem.uses.any(1)).tolist():
        ways = np.flatnonzero(problem.uses[resource])
        place = table.place(resource, ways[:, None], ways)
        hours[resource, ways] = np.where(table.time[place] < 0, hours[resource, ways], table.time[place]).mean(0)
        cost[ways] += table.cost[place].mean(0)
    return hours, cost
