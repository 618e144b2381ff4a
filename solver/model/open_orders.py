"""What is already on order."""

import numpy as np

from solver.model.problem import Floats, Problem
from solver.model.records import Records
from solver.model.ways import by_way


def unissued(orders: Records) -> Floats:
    """The units of each production order whose components it takes when it starts."""
    return np.where(orders["started"], orders["unissued"], orders["quantity"])


def due_with_lots(problem: Problem) -> Floats:
    """Way x start period: the receipts and production orders that arrive when a lot of that period would."""
    orders, length = problem.production_orders, len(problem.periods)
    due = np.pad(problem.receipts, ((0, 0), (0, 1)))
    np.add.at(due, (orders["item"], np.minimum(orders["period"], length)), orders["quantity"])
    rows = by_way(problem)
    return np.take_along_axis(due[rows.product], np.minimum(np.arange(length) + rows.lead_time[:, None], length), 1)
