"""When lots arrive. One with no routing is stock from then on, so a purchase may slip into the next period."""

import numpy as np

from solver.model.flows import arrivals_of, usage_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, per_problem
from solver.timetable.calendar import bounds_of, leads_of, openings_of, period_at

NO_RESOURCE = -1


def arrivals_by(problem: Instance, lots: Floats, times: Floats) -> Floats:
    """Item x period. `times` says when the lots arrive, or is nan."""
    is_timed = ~problem.routed[:, None] & ~np.isnan(times)
    way, period = np.nonzero(is_timed & problem.arrives_in_time)
    arrivals = np.pad(arrivals_of(problem, lots), ((0, 0), (0, 1)))
    usual, own = period + problem.lead_time[way], period_at(problem, times[way, period])
    way, period, usual, own = (each[own != usual] for each in (way, period, usual, own))
    np.subtract.at(arrivals, (problem.product[way], usual), lots[way, period])
    np.add.at(arrivals, (problem.product[way], own), lots[way, period])
    return np.where(arrivals > 1e-12 * arrivals.sum(1, keepdims=True), arrivals, 0)[:, :-1]


def arrival_times(problem: Instance, starts: Floats) -> Floats:
    """Way x period, of lots with no runs that start at these times."""
    stated, periods = leads_of(problem).periods[:, None], np.arange(len(problem.periods))
    bounds = bounds_of(problem)[(periods + stated).clip(max=len(periods))]
    return np.where(stated > 0, bounds + 0 * starts, starts) + (problem.lead_days + problem.hold_days)[:, None]


@per_problem
def punctual_starts(problem: Instance) -> Floats:
    """Way x period: when to order for the beginning of the period `lead_time` later. It may be the period before."""
    periods, days = np.arange(len(problem.periods)), (problem.lead_days + problem.hold_days)[:, None]
    times = bounds_of(problem)[(periods + problem.lead_time[:, None]).clip(max=len(periods))] - days
    is_free = (leads_of(problem).is_bought & (leads_of(problem).periods == 0))[:, None] & problem.arrives_in_time
    openings = openings_of(problem)
    return np.where(is_free, times.clip(openings[(periods - 1).clip(0)], openings[1:] - 0.5), openings[:-1])


def can_slip(problem: Instance) -> Bools:
    """Way x period: whether a purchase that is ordered late in the period arrives as a later one begins."""
    return np.pad(punctual_starts(problem)[:, 1:] < bounds_of(problem)[1:-1], ((0, 0), (0, 1)))


def purchase_starts(problem: Instance, plan: Plan) -> Floats:
    """Way x period, or nan. Where the plan gives no time, a purchase slips if its item's stock can do without it."""
    is_lot, times = leads_of(problem).is_bought[:, None] & (plan.lots > 0), np.full(problem.shape, np.nan)
    given = np.zeros((0, 4)) if plan.starts is None else plan.starts[plan.starts[:, 0] == NO_RESOURCE]
    times[given[:, 2].astype(int), given[:, 1].astype(int)] = given[:, 3]
    if (is_open := is_lot & np.isnan(times)).any():
        punctual = punctual_starts(problem)
        own = np.maximum(punctual, openings_of(problem)[:-1])
        times = np.where(is_open, np.where(_spared(problem, plan.lots), np.roll(punctual, -1, 1), own), times)
    return np.where(is_lot, times.clip(openings_of(problem)[:-1], bounds_of(problem)[1:]), np.nan)


def purchase_arrivals(problem: Instance, plan: Plan) -> Floats:
    return arrival_times(problem, purchase_starts(problem, plan))


def _spared(problem: Instance, lots: Floats) -> Bools:
    """The purchases that can slip, and that nothing needs before."""
    flows = problem.receipts + arrivals_of(problem, lots) - usage_of(problem, lots) - problem.demand
    spare = problem.initial_stock[:, None] + flows.cumsum(1) - problem.safety_stock[:, None]
    noise, is_spared = 1e-6 + 1e-9 * lots.sum(1), np.zeros(lots.shape, bool)
    for way, period in np.argwhere(can_slip(problem) & (lots > 0)).tolist():
        cell = problem.product[way], period + problem.lead_time[way]
        if spare[cell] >= lots[way, period] - noise[way]:
            spare[cell] -= lots[way, period]
            is_spared[way, period] = True
    return is_spared
