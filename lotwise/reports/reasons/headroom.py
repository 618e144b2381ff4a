"""What a plan leaves free, and in which period one more lot of an item would meet the least resistance."""

import math
from functools import cache, lru_cache

import numpy as np

from lotwise.reports.reasons.causes import Limit
from solver.model.current import frozen_cells
from solver.model.flows import time_of
from solver.model.models import has_capacity, has_small_buckets
from solver.model.problem import Bools, Problem, per_problem
from solver.model.result import Result
from solver.rules.changes import lot_charges
from solver.rules.lot_sizes import lot_size
from solver.rules.production_orders import net_of_orders

# Of several ways, the one that a planner can open most easily is named.
_RESISTANCE = {"resource": 1.0, "changeover": 2.0, "freeze": 2.0, "lock": 2.0, "lead time": 8.0}


def hold_on(problem: Problem, item: int, period: int) -> list[Limit]:
    """The freeze or the lock that fixes a lot. A period in which every item is locked counts as frozen."""
    frozen, locked = _held(problem)
    if frozen[item, period]:
        return [Limit("freeze", item, (period,))]
    return [Limit("lock", item, (period,))] if locked[item, period] else []


def unsteady(result: Result, item: int, lots: dict[int, float]) -> list[Limit]:
    """Keeping the current plan steady, where giving the item these lots would add to the charge for changes."""
    (least, charge), planned = lot_charges(result.problem), result.plan.lots
    more = {
        at: charge[item, at] * (int(size > least[item, at]) - int(planned[item, at] > least[item, at]))
        for at, size in lots.items()
    }
    dearer = tuple(sorted(at for at in more if more[at] > 0))
    return [Limit("steady", item, dearer)] if sum(more.values()) > 0 else []


@per_problem
def _held(problem: Problem) -> tuple[Bools, Bools]:
    locked = ~np.isnan(problem.locked_lots)
    return frozen_cells(problem) | (locked.all(0) & (len(problem.items) > 1)), locked


class Headroom:
    """The hours and the stock that are to spare, with nothing in the plan moved."""

    def __init__(self, result: Result, with_overtime: bool, keep_safety: bool) -> None:
        self.result, self.with_overtime = result, with_overtime
        problem, plan, evaluation = result.problem, result.plan, result.evaluation
        self.free = (problem.capacity + (problem.max_overtime if with_overtime else 0) - evaluation.load).clip(0)
        self.spare = (evaluation.stock - problem.safety_stock[:, None] * keep_safety).clip(0)
        self._ready = plan.setup | plan.carried
        self._carried_on = np.pad(plan.carried[:, 1:], ((0, 0), (0, 1)))
        self._through = plan.carried & self._carried_on & ~plan.setup
        self.engaged = np.zeros(problem.capacity.shape, bool)  # where no further changeover is allowed
        if has_small_buckets(result.model):
            taken = time_of(problem.uses, plan.setup | self._carried_on) + net_of_orders(problem).outside_setups
            self.engaged = taken > 0
        self._easiest, self._resistance = cache(self._find_easiest), cache(self._find_resistance)
        self._interrupted = cache(self._find_interrupted)

    def route(self, item: int) -> list[int]:
        return self.result.problem.resources_of[item] if has_capacity(self.result.model) else []

    def needs_setup(self, item: int, period: int) -> bool:
        return not self._ready[item, period]

    def interrupted(self, item: int, period: int) -> set[int]:
        """The items whose setup is carried through the period, and would be lost by setting this one up."""
        return {other for resource in self.route(item) for other in self._interrupted(resource, period)}

    def setup_hours(self, item: int, period: int) -> dict[int, float]:
        """By resource, what a new setup takes, with that of an item whose carried setup it would interrupt."""
        if not self.needs_setup(item, period):
            return {}
        problem, hours = self.result.problem, dict[int, float]()
        for each in {item} | self.interrupted(item, period):
            for resource in self.route(each):
                hours[resource] = hours.get(resource, 0.0) + problem.setup_time[resource, each]
        return hours

    def easiest_start(self, item: int, latest: int, amount: float) -> int:
        """The period up to `latest` in which `amount` more meets the least resistance; the latest of equals."""
        return self._easiest(item, latest, _coarse(amount))[1]

    def missing_component(self, item: int, latest: int, amount: float) -> int:
        """A component that is lacking in a period up to `latest` in which nothing else stops the item, or -1."""
        for start in range(latest, -1, -1):
            size = self._step(item, start, amount)
            if not self._own_resistance(item, start, size):
                lacking = (component for component, more in self._of_components(item, start, size) if more)
                return next(lacking, -1)
        return -1

    def _find_interrupted(self, resource: int, period: int) -> list[int]:
        return np.flatnonzero(self._through[:, period] & self.result.problem.uses[resource]).tolist()

    def _find_easiest(self, item: int, latest: int, amount: float) -> tuple[float, int]:
        best = math.inf, latest
        for start in range(latest, -1, -1):
            if (resistance := self._resistance(item, start, amount)) < best[0]:
                best = resistance, start
            if not resistance:
                break
        return best

    def _find_resistance(self, item: int, start: int, amount: float) -> float:
        size = self._step(item, start, amount)
        return self._own_resistance(item, start, size) + sum(more for _, more in self._of_components(item, start, size))

    def _step(self, item: int, start: int, amount: float) -> float:
        lot = float(self.result.plan.lots[item, start])
        return lot_size(self.result.problem, item, lot + amount, up=True) - lot

    def _own_resistance(self, item: int, start: int, size: float) -> float:
        problem, setups = self.result.problem, self.setup_hours(item, start)
        total = sum(_RESISTANCE[limit.kind] for limit in hold_on(problem, item, start))
        for resource in self.route(item):
            if size * problem.unit_time[resource, item] + setups.get(resource, 0) > self.free[resource, start] + 1e-9:
                total += _RESISTANCE["resource"]
            if setups and self.engaged[resource, start]:
                total += _RESISTANCE["changeover"]
        return total

    def _of_components(self, item: int, start: int, size: float) -> list[tuple[int, float]]:
        """Each component's resistance. Its stock is needed only until the item's next lot, which can be smaller."""
        problem, found = self.result.problem, []
        if not problem.components_of[item]:
            return []
        later = self.result.plan.lots[item, start + 1 :].tolist()
        until = next((at for at, lot in enumerate(later, start + 1) if lot >= size), None)
        for component, quantity in problem.components_of[item]:
            need, spare = size * quantity, self.spare[component, start:until].tolist()
            if min(spare) < need:
                latest = next(at for at, has in enumerate(spare, start) if has < need) - problem.lead_time[component]
                more = self._easiest(component, int(latest), _coarse(need - min(spare)))[0] if latest >= 0 else None
                found.append((component, _RESISTANCE["lead time"] if more is None else more))
        return found


@lru_cache(6)
def headroom_of(result: Result, with_overtime: bool, keep_safety: bool) -> Headroom:
    """Kept, since what it has worked out for one question serves the next."""
    return Headroom(result, with_overtime, keep_safety)


def _coarse(amount: float) -> float:
    """Rounded down to a power of 8, so that questions about similar amounts share their answers."""
    return 8.0 ** math.floor(math.log(max(amount, 1e-7), 8) + 1e-9)
