"""Stock balance: a component is never used before it exists, and a delivery is never taken back."""

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder, shifted
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Timetable
from solver.model.flows import arrivals_of, per_item, usage_of
from solver.model.problem import Floats
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule
from solver.rules.priorities import late_by_class, served_by_priority
from solver.rules.shop.shelf_life import disposals_of, fresh_stock
from solver.timetable.arrivals import arrivals_by
from solver.timetable.calendar import bounds_of
from solver.timetable.deliveries import by_day, spare_by_day

ARRIVES_TOO_LATE = "arrives after the last period."
_NOISE = 100  # times that of a period's stock: a flow is known only to within an instant


class Stock(Rule):
    name = "stock balance"

    def judge(self, ledger: Ledger) -> None:
        problem, lots = ledger.problem, ledger.plan.lots
        ledger.arrivals, ledger.usage = arrivals_of(problem, lots), usage_of(problem, lots)
        if ledger.arrives is not None:
            ledger.arrivals = arrivals_by(problem, lots, ledger.arrives)
        supply = problem.initial_stock[:, None] + (problem.receipts + ledger.arrivals - ledger.usage).cumsum(1)
        noise = ledger.noise = 1e-6 + 1e-9 * (per_item(problem, lots) + problem.demand + ledger.usage).sum(
            1, keepdims=True
        )
        due = problem.demand.cumsum(1)
        ledger.disposed, expires = np.zeros(problem.shape), problem.perishes.any()
        if expires:
            fresh = fresh_stock(problem, ledger.arrivals)
            ledger.disposed = above(disposals_of(problem, ledger.plan, supply - due, fresh), noise / 100)
            supply = supply - ledger.disposed.cumsum(1)
        # Demand gets only what no parent needs later, because a delivery is never taken back.
        available = np.minimum.accumulate(supply[:, ::-1], 1)[:, ::-1]
        served = served_by_priority(problem, available)
        if expires:  # nothing is kept back for a higher priority until it spoils
            served = np.maximum(served, np.minimum(np.maximum.accumulate(supply - fresh, 1), available.clip(max=due)))
        if ledger.timetable:
            served = _served_by_day(ledger, ledger.timetable, available, served)
        ledger.late, ledger.stock = above(due - served, noise), above(supply - served, noise)
        ledger.delivered = above(np.diff(due - ledger.late, prepend=0), noise)
        ledger.charge("holding", problem.holding_cost * ledger.stock.sum(1))
        ledger.forbid("{} is used in {} before it exists.", supply < -noise)
        ledger.forbid("The lot of {} in {} is negative or not a number.", ~(lots >= 0))
        ledger.forbid("The lot of {} in {} " + ARRIVES_TOO_LATE, (lots > 0) & ~problem.arrives_in_time)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, late_before = mip.problem, shifted(mip.late, 1)
        net = problem.demand - problem.receipts
        net[:, 0] -= problem.initial_stock
        rows = builder.named_rows["balance"] = builder.rows(
            mip.stock != ABSENT,
            (1, shifted(mip.stock, 1)), (-1, mip.stock), (1, mip.late), (-1, late_before),
            lower=net, upper=net,
        )  # fmt: skip
        builder.add(rows[problem.product], 1, shifted(mip.lot, problem.lead_time))
        parent, component, quantity = problem.bom_arrays
        builder.add(rows[component], -quantity[:, None], mip.lot[parent])
        # A delivery is never taken back to feed a parent, nor lent to keep it fresh or out of its store.
        tempted = (problem.level > 0) | problem.perishes | (problem.store >= 0)
        feeds = (mip.late != ABSENT) & tempted[:, None]
        builder.rows(feeds, (1, mip.late), (-1, late_before), upper=problem.demand)
        builder.minimise(COST, problem.holding_cost[:, None], mip.stock)


def _served_by_day(ledger: Ledger, timetable: Timetable, available: Floats, served: Floats) -> Floats:
    """Enters the days late, and returns the cumulative deliveries by period. The arguments go by periods alone."""
    problem, daily = ledger.problem, by_day(ledger.problem)
    items, due = np.flatnonzero(problem.demand.any(1)), daily.demand.cumsum(1)
    spare = np.repeat(available, problem.period_days, 1)
    timed = spare_by_day(problem, timetable.movements, ledger.disposed, items)
    is_behind = timed < np.minimum(spare[items], due[items]) - _NOISE * ledger.noise[items]
    spare[items] = np.where(is_behind, timed, np.minimum(spare[items], np.maximum(timed, due[items])))
    delivered = served_by_priority(daily, spare)
    if (rows := problem.perishes).any():  # nothing is kept back until it spoils
        by_period = np.repeat(served[rows], problem.period_days, 1)
        delivered[rows] = np.maximum(delivered[rows], np.minimum(np.minimum(by_period, spare[rows]), due[rows]))
    ledger.late_daily = above(due - delivered, ledger.noise)
    classes, late = demand_classes(daily), late_by_class(daily, ledger.late_daily)
    counts = problem.importance * (np.isinf(problem.backlog_cost) | classes.strict[:, None])
    total = (problem.importance * np.isinf(problem.backlog_cost)) @ ledger.late_daily.sum(1)
    ledger.days_late = (*(counts * late.sum(2)).sum(1)[:-1].tolist(), float(total))
    had = (classes.demand.cumsum(2) - late)[:, :, bounds_of(problem)[1:] - 1]
    return np.minimum(had, demand_classes(problem).demand.cumsum(2)).sum(0)
