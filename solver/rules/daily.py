"""With a timetable, demand is due as its day ends, and plans rank by what is late each day before shortage."""

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Timetable
from solver.model.problem import Floats
from solver.rules.frame.ledger import Ledger, above
from solver.rules.priorities import late_by_class, served_by_priority
from solver.timetable.calendar import bounds_of
from solver.timetable.deliveries import by_day, spare_by_day

_NOISE = 100  # times that of a period's stock: a flow is known only to within an instant


def served_by_day(ledger: Ledger, timetable: Timetable, available: Floats, served: Floats) -> Floats:
    """Enters the days late, and returns the cumulative deliveries by period. The arguments are those by periods alone."""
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
