"""What is already on order."""

import numpy as np

from solver.model.problem import Floats, Problem


def due_with_lots(problem: Problem) -> Floats:
    """Item x start period: the receipts and production orders that arrive when a lot of that period would."""
    orders, length = problem.production_orders, len(problem.periods)
    due = np.pad(problem.receipts, ((0, 0), (0, 1)))
    np.add.at(due, (orders["item"], np.minimum(orders["period"], length)), orders["quantity"])
    return np.take_along_axis(due, np.minimum(np.arange(length) + problem.lead_time[:, None], length), 1)
