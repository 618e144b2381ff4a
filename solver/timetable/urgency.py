"""A running order for lots that have no times yet: by their latest start, as if no other lot wanted the hours."""

import numpy as np

from solver.model.batches import lot_hours
from solver.model.evaluation import Evaluation
from solver.model.flows import ways_parents_first
from solver.model.problem import Floats, Instance
from solver.timetable.calendar import bounds_of, leads_of, steps_of
from solver.timetable.deliveries import by_day

WORKED = 5 / 7  # of a period


def latest_starts(problem: Instance, lots: Floats, paper: Evaluation) -> Floats:
    """Way x period. A lot is wanted once the stock that its period opens with no longer covers the needs.

    One with several steps goes early, since the resources of its later steps would else stand idle.
    """
    bounds, horizon, hours = bounds_of(problem), len(problem.periods), (problem.capacity + paper.overtime).clip(1e-9)
    opening = np.column_stack([problem.initial_stock, (paper.stock - paper.late)[:, :-1]]) + problem.receipts
    wanted = np.tile(bounds[1:].astype(float), (len(problem.items), 1))
    due = by_day(problem).demand.cumsum(1)
    before = np.repeat(np.pad(due, ((0, 0), (1, 0)))[:, bounds[:-1]] + opening, problem.period_days, 1)
    wanted -= (np.add.reduceat((due > before + 1e-6).astype(int), bounds[:-1], 1) - 1).clip(0)
    is_short, starts = paper.usage + problem.demand > opening + 1e-6, np.zeros(problem.shape)
    closing = bounds[:-1] + np.where(problem.period_days > 1, WORKED, 1) * problem.period_days
    for item, ways in ways_parents_first(problem).items():
        for way in ways:
            shares = [lot_hours(problem, at, way, lots[way]) / hours[at] for at in steps_of(problem)[way]]
            length = np.max(shares, 0, initial=0) * (closing - bounds[:-1])
            ready = wanted[item, (np.arange(horizon) + problem.lead_time[way]).clip(max=horizon - 1)]
            wait = problem.hold_days[way] + np.maximum(
                length * (not leads_of(problem).flows[way]), problem.lead_days[way]
            )
            starts[way] = np.minimum(
                ready - wait - 1e-3, closing - length - (len(shares) > 1) * problem.period_days / 2
            )
            for component in problem.below[way]:
                takes = (lots[way] > 0) & is_short[component]
                wanted[component, takes] = np.minimum(wanted[component], starts[way])[takes]
    return starts
