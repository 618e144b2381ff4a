"""A paint shop small enough to plan by hand. A unit takes an hour, and a line has 10 hours a week.

White can be made on either line, for 2 a unit more on line 2. Black needs line 1. Changing to black takes 1 h and
costs 5, and back to white 4 h and 20. Four of each are due in both weeks, and holding one costs 3.
"""

import numpy as np

from lotwise.data.changes import apply_changes
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY, WAY_LOT, WAY_ROUTE, listed, records
from solver.model.ways import lots_with_ways
from solver.solve import solve

PAINT = Problem.build(
    ["White", "Black"], ["W1", "W2"], ["Line 1", "Line 2"], demand=4, holding_cost=3, unit_time=[[1, 1], [0, 0]],
    capacity=10, overtime_cost=10, max_overtime=0,
    ways=records(WAY, alternative=["Line 1", "Line 2"], extra_cost=[0, 2]),
    way_routes=records(WAY_ROUTE, way=1, resource=1, unit_time=1),
    changeovers=listed(CHANGEOVER, [("", "White", "Black", 1, 5), ("", "Black", "White", 4, 20)]),
)  # fmt: skip


def changed(*changes, base=PAINT):
    variant = apply_changes(base, "mlclsp", changes)
    assert not variant.misfits
    return variant.problem


def best(*changes, base=PAINT, model="mlclsp"):
    return solve(changed(*changes, base=base), model, "exact", threads=1)


def lots_of(result):
    """Item, period from 1, quantity and alternative."""
    lots = lots_with_ways(result.problem, result.plan, result.evaluation.sequence).tolist()
    return [(result.problem.items[item], period + 1, round(size, 6), way) for item, period, size, way in lots]


def with_lots(lots, base=PAINT, **steadiness):
    """With these lots, as `lots_of` gives them, as the current plan."""
    ways = listed(WAY_LOT, [(base.items.index(item), period - 1, size, way) for item, period, size, way in lots])
    totals = np.zeros(base.shape)
    np.add.at(totals, (ways["item"], ways["period"]), ways["quantity"])
    return base.replace(current_lots=totals, current_ways=ways, **steadiness)
