"""A plan under way in the walk for shop rules."""

import numpy as np

from solver.model.changeovers import changeovers_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Problem, per_problem
from solver.model.uncertainty import has_target, surprises_of
from solver.rules.shop.crews import with_crews
from solver.search import tuning
from solver.search.cooling import Sizes, sizes_of
from solver.search.shop.layout import by_kind, plan_of, starts_in, state_of
from solver.search.shop.plant import numbering_of, plant_of, usual_need
from solver.search.shop.upkeep.records import KINDS, new_scratch
from solver.search.shop.walk import walk
from solver.search.weights import Weights


class Walker:
    def __init__(
        self, problem: Problem, model: str, start: Plan, weights: Weights, seed: int, within: Bools | None = None
    ) -> None:
        """It changes only the cells `within`, or else all."""
        self.problem, self.sizes, self.state = problem, _sizes(problem), state_of(problem, model, start)
        tidiness = tuning.TIDINESS * self.sizes.setup_cost / self.sizes.setup_hours.clip(1e-9)
        self._plant = plant_of(problem, model, weights, tidiness[: len(problem.resources), 0])
        self._work = new_scratch(self._plant, self.state, seed)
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

    def walk(self, moves: int) -> None:
        """The kinds of move that have lately changed most for their work are tried most."""
        work, changed = self._work.tally.T
        rate = (changed + 1e-3) / (work + 10)
        odds = tuning.MOVE_ODDS * np.sqrt(rate / rate.max())
        counts = np.maximum(odds / odds.sum(), tuning.LEAST_MOVE_ODDS) * 200
        self._work.tally[:] *= tuning.MOVE_MEMORY
        for price in ("price", "wall"):
            self._targets[price] = np.minimum(self._targets[price], self._targets["dearest"])
        stores = self._stores
        if (stays := (stores["price"] >= self._hopeless) & (self._stored > stores["limit"])).any():
            stores["room"][stays] = stores["limit"][stays] = self._stored[stays]
            stores["price"][stays] = 0
        walk(self._plant, self.state._replace(kinds=np.repeat(KINDS, counts.astype(int))), self._work, moves)

    def aim_at(self, slots: Bools) -> None:
        problem = self.problem
        hours, stores, targets = by_kind(problem, slots)
        loads = with_crews(problem, problem.uses.astype(float)).T @ hours > 0
        fills = np.vstack([stores, np.zeros(slots.shape[1], bool)])[problem.store[problem.product]]
        misses = np.isin(problem.product, np.flatnonzero(has_target(problem))[targets[:, 0]])
        self.state = self.state._replace(starts=starts_in(problem, loads | fills | misses[:, None]))

    def plan(self) -> Plan:
        return plan_of(self.problem, self.state)


@per_problem
def _sizes(problem: Problem) -> Sizes:
    """A store counts as a resource, and its space as hours. So do a target and its misses."""
    usual, (hours, cost), item = usual_need(problem), _mean_setups(problem), problem.product
    space = (problem.store[item] == np.arange(len(problem.stores))[:, None]) * problem.space[item]
    run = np.maximum(usual, np.maximum(problem.min_lot, problem.lot_multiple) / 2)
    setups = np.vstack([with_crews(problem, hours), np.zeros(space.shape)])
    holding = problem.holding_cost[item] * usual
    sizes = sizes_of(np.vstack([problem.unit_time, space]) * run, setups, cost, holding, usual > 0)
    missed = tuning.MISSED_PER_LOT * surprises_of(problem).spread[has_target(problem)].mean(1, keepdims=True)
    return sizes._replace(
        lot_hours=np.vstack([sizes.lot_hours, missed]),
        setup_hours=np.vstack([sizes.setup_hours, tuning.LEAST_SETUP * missed]),
        shares=np.append(sizes.shares, np.zeros(len(missed))),
    )


def _mean_setups(problem: Problem) -> tuple[Floats, Floats]:
    """The hours by resource and way, and the cost by way, over all that may have run before."""
    table, hours, cost = changeovers_of(problem), problem.setup_time.copy(), problem.setup_cost.copy()
    for resource in np.flatnonzero(table.sequenced & problem.uses.any(1)).tolist():
        ways = np.flatnonzero(problem.uses[resource])
        place = table.place(resource, ways[:, None], ways)
        hours[resource, ways] = np.where(table.time[place] < 0, hours[resource, ways], table.time[place]).mean(0)
        cost[ways] += table.cost[place].mean(0)
    return hours, cost
