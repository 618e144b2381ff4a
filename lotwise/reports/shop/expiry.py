"""Stock at the end of its shelf life, and what is disposed of."""

from functools import lru_cache

import numpy as np
import pandas as pd

from lotwise.text.formatting import listing, when
from solver.model.instance import net_of_orders
from solver.model.problem import Floats
from solver.model.result import Result
from solver.rules.shop.shelf_life import fresh_stock


@lru_cache(2)
def about_to_expire(result: Result) -> Floats:
    """Item x period: the closing stock that must be used in the next period, or else be disposed of."""
    problem, evaluation = net_of_orders(result.problem), result.evaluation
    younger = fresh_stock(problem.replace(shelf_life=(problem.shelf_life - 1).clip(0)), evaluation.arrivals)
    oldest = evaluation.stock - younger
    oldest[np.arange(1, len(problem.periods) + 1) < problem.shelf_life[:, None]] = 0
    dated = (
        evaluation.stock - fresh_stock(problem, evaluation.arrivals) + np.pad(problem.expiring[:, 1:], ((0, 0), (0, 1)))
    )
    oldest = np.maximum(oldest, dated)
    return np.where(oldest > 1e-6 + 1e-9 * evaluation.stock, oldest, 0.0)


def disposals(result: Result) -> pd.DataFrame:
    """One row per item and period, earliest first."""
    problem, disposed = result.problem, result.evaluation.disposed
    rows = [
        (
            problem.items[item],
            problem.descriptions[item],
            problem.periods[period],
            disposed[item, period],
            problem.units[item],
            disposed[item, period] * problem.disposal_cost[item],
            _origin(result, item, period),
        )
        for period, item in np.argwhere(disposed.T).tolist()
    ]
    return pd.DataFrame(rows, columns=["Item", "Description", "Period", "Quantity", "Unit", "Cost", "Comes from"])


def _origin(result: Result, item: int, period: int) -> str:
    """With stock used oldest first, a period's disposal is what arrived just before its closing stock."""
    problem, evaluation = net_of_orders(result.problem), result.evaluation
    arrived = np.column_stack([problem.receipts[item], evaluation.arrivals[item]])[: period + 1]
    sizes = np.append(problem.initial_stock[item], arrived)
    end, amount = sizes.sum() - evaluation.stock[item, period], evaluation.disposed[item, period]
    shares = np.minimum(sizes.cumsum(), end) - np.maximum(sizes.cumsum() - sizes, end - amount)
    names = ["opening stock"]
    names += [f"{what} due in {when(label)}" for label in problem.periods for what in ("open orders", "the lot")]
    return listing([names[at] for at in np.flatnonzero(shares > 1e-6 * amount)])
