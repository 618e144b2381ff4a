"""An ERP's dates: back from each lot's first need by its lead time, hold and own hours, as if it ran alone."""

import numpy as np

from solver.first_plans.fit import fit
from solver.model.batches import lot_hours
from solver.model.flows import needs_of, ways_parents_first
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.evaluate import evaluate
from solver.timetable.calendar import bounds_of, clocks_of, leads_of, openings_of, period_at, steps_of
from solver.timetable.deliveries import by_day


def back_scheduled(problem: Instance, lots: Floats) -> Floats:
    """A lot whose start falls into an earlier period moves there. The others stay, as do locked lots."""
    lots, bounds, needs = lots.copy(), bounds_of(problem), np.pad(by_day(problem).demand, ((0, 0), (1, 0)))
    supply = np.repeat(problem.initial_stock[:, None] + problem.receipts.cumsum(1), problem.period_days, 1)
    for item, ways in ways_parents_first(problem).items():
        lack = np.maximum.accumulate(needs[item].cumsum() - np.append(supply[item], supply[item, -1]))
        cells = sorted(
            (period + problem.lead_time[way], way, period)
            for way in ways
            for period in np.flatnonzero(lots[way]).tolist()
        )
        sizes = [lots[way, period] for _, way, period in cells]
        firsts = np.searchsorted(lack, np.cumsum([0, *sizes]) * (1 + 1e-9) + 1e-6).tolist()
        days = np.tile(bounds[1:] - 1, (len(ways), 1))
        for (arrival, way, period), size, needed in zip(cells, sizes, firsts, strict=False):
            start = _start(problem, way, period, size, min(needed, bounds[min(arrival + 1, len(bounds) - 1)]))
            is_bought = leads_of(problem).is_bought[way]
            to = int(
                np.clip(
                    period_at(problem, needed) - problem.lead_time[way] if is_bought else period_at(problem, start),
                    0,
                    period,
                )
            )
            if to < period and np.isnan(problem.locked_lots[way, [to, period]]).all():
                lots[way, period], lots[way, to], period = lots[way, period] - size, lots[way, to] + size, to
            days[ways.index(way), period] = min(days[ways.index(way), period], max(start, openings_of(problem)[period]))
        for way, own in zip(ways, days, strict=True):
            for component, need in needs_of(problem, way, lots[way]):
                np.add.at(needs[component], own, need)
    return lots if evaluate(problem, "mlls", Plan.from_lots(lots)).feasible else fit(problem, "mlls", lots).lots


def _start(problem: Instance, way: int, period: int, size: float, needed: float) -> float:
    """A lot that flows may still be running when the first of it is needed."""
    ready = start = max(needed - problem.hold_days[way], problem.today)
    for resource in () if leads_of(problem).flows[way] else steps_of(problem)[way]:
        clock, hours = clocks_of(problem)[resource], problem.capacity[resource].max()
        share = float(lot_hours(problem, resource, way, size)) / hours if hours else 0.0
        start = min(start, clock.leaves(clock.at(ready) - share))
    if stated := leads_of(problem).periods[way]:
        return bounds_of(problem)[max(0, min(period, int(period_at(problem, ready)) - stated))]
    return max(min(start, ready - problem.lead_days[way]), problem.today)
