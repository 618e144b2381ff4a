"""The receipts line by line."""

import numpy as np

from solver.model.problem import Problem, per_problem
from solver.model.records import PURCHASE_ORDER, Records, records


@per_problem
def receipt_lines(problem: Problem) -> Records:
    """The purchase orders, which shrink where they exceed their period's receipts, and a line for each rest."""
    orders, horizon = problem.purchase_orders.copy(), len(problem.periods)
    cells, named = (orders["item"], orders["period"].clip(max=horizon)), np.zeros((len(problem.items), horizon + 1))
    np.add.at(named, cells, orders["quantity"])
    receipts = np.column_stack([problem.receipts, named[:, -1]])
    orders["quantity"] *= np.divide(receipts, named, out=np.ones(named.shape), where=named > receipts * (1 + 1e-9))[
        cells
    ]
    item, period = np.nonzero(receipts > named * (1 + 1e-9))
    rest = records(PURCHASE_ORDER, item=item, period=period, quantity=(receipts - named)[item, period])
    return np.concatenate([orders[orders["quantity"] > 0], rest])
