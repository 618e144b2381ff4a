"""The problem by periods that a timetable narrows, and the way of a plan there and back.

There, a purchase stands `lead_time` periods before it arrives, although it may be ordered in the period before that.
"""

from dataclasses import replace

import numpy as np

from solver.first_plans.netting import net_lots
from solver.model.current import frozen_cells, has_current
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance
from solver.model.result import Result
from solver.model.ways import plan_by_item, plan_by_way
from solver.rules.evaluate import evaluate
from solver.timetable.arrivals import NO_RESOURCE, can_slip, punctual_starts, purchase_arrivals
from solver.timetable.calendar import by_period, leads_of, openings_of, period_at


class Relaxation:
    def __init__(self, given: Instance) -> None:
        self.given, self._can_slip = given, can_slip(given)
        locks, frozen = given.locked_lots, frozen_cells(given)
        lots = np.nan_to_num(np.where(np.isnan(locks), given.current_lots, locks))
        slips = np.zeros(given.shape, bool)
        if (self._can_slip & (lots > 0)).any():
            slips = self._slips(Plan.from_lots(lots if has_current(given) else net_lots(given))) & (lots > 0)
            for period in reversed(range(len(given.periods) - 1)):  # no two may come to stand in one period
                slips[:, period] &= slips[:, period + 1] | (lots[:, period + 1] == 0)
        is_free = slips | (np.isnan(locks) & ~frozen)
        self.may_slip = _later(self._can_slip & is_free) & (slips | (lots == 0))
        locks = np.where(frozen & slips, given.current_lots, locks)
        self.timed = given.replace(locked_lots=_moved(locks, slips), current_lots=_moved(given.current_lots, slips))
        self.problem = by_period(self.timed)

    def relaxed(self, plan: Plan) -> Plan:
        slips = self._slips(plan)
        lots = plan.lots * ~slips + _later(plan.lots * slips)
        return replace(plan, lots=lots, setup=np.where(self._is_bought, lots > 0, plan.setup))

    def real(self, plan: Plan) -> Plan:
        """With the time of each purchase. Of two in a row, the second slips only if the first does."""
        is_lot, slips = self._is_bought & (plan.lots > 0), np.zeros(plan.lots.shape, bool)
        for at in range(1, len(self.given.periods)):
            slips[:, at] = is_lot[:, at] & self.may_slip[:, at] & (slips[:, at - 1] | ~is_lot[:, at - 1])
        way, period = np.nonzero(is_lot)
        times = punctual_starts(self.given)[way, period]
        period -= slips[way, period]
        rows = np.column_stack([0 * way + NO_RESOURCE, period, way, times.clip(openings_of(self.given)[period])])
        others = [] if plan.starts is None else [plan.starts[~self._is_bought[plan.starts[:, 2].astype(int), 0]]]
        lots = plan.lots * ~slips + np.roll(plan.lots * slips, -1, 1)
        setup = np.where(self._is_bought, lots > 0, plan.setup)
        return replace(plan, lots=lots, setup=setup, starts=np.vstack([*others, rows]))

    def real_locks(self, locks: Floats) -> Floats:
        """From the relaxation's, which include what holds of the freeze."""
        own = np.where(frozen_cells(self.given), self.given.current_lots, self.given.locked_lots)
        lots = self.real(Plan.from_lots(np.nan_to_num(locks))).lots
        return np.where(self._is_bought, np.where((lots > 0) | (own == 0), lots, np.nan), locks)

    @property
    def _is_bought(self) -> Bools:
        return leads_of(self.given).is_bought[:, None]

    def _slips(self, plan: Plan) -> Bools:
        usual = np.arange(plan.lots.shape[1]) + self.given.lead_time[:, None]
        arrives = np.nan_to_num(purchase_arrivals(self.given, plan))
        return self._can_slip & (period_at(self.given, arrives) > usual)


def _later(cells: np.ndarray) -> np.ndarray:
    return np.pad(cells[:, :-1], ((0, 0), (1, 0)))


def _moved(lots: Floats, slips: Bools) -> Floats:
    slips = slips & ~np.isnan(lots)
    return np.where(_later(slips), _later(lots), np.where(slips, 0, lots))


def relaxed(result: Result) -> Result:
    """For what works by periods alone: the result as one for the relaxation, with no timetable."""
    if not result.problem.days:
        return result
    problem, rows = by_period(result.problem), instance_of(result.problem)
    plan = Relaxation(rows).relaxed(plan_by_way(result.problem, result.plan))
    plan = plan_by_item(problem, replace(plan, starts=None, overtime=None))
    return replace(result, problem=problem, plan=plan, evaluation=evaluate(problem, result.model, plan))
