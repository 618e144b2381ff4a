"""The lots as orders for an ERP: each with an ID that lasts, its dates, and what to do with it."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from lotwise.data.details import details_of
from lotwise.data.provenance import period_bounds
from lotwise.data.vocabulary import is_word
from lotwise.reports.lots import lot_table, named
from lotwise.reports.week.actions import Action
from lotwise.reports.week.reasons import Reasons
from solver.model.current import has_current
from solver.model.instance import due_with_lots, instance_of
from solver.model.problem import Ints, Problem
from solver.model.result import Result

MAKE, BUY = "Make", "Buy"


def orders_to_release(result: Result, actions: list[Action]) -> pd.DataFrame:
    """A row per action, indexed by the positions of item and period. A cancelled lot has the quantity 0."""
    problem = result.problem
    rows = instance_of(problem)
    way, period = np.array([(action.way, action.period) for action in actions], np.int64).reshape(-1, 2).T
    columns: dict[str, Any] = {
        "ID": [action.id for action in actions],
        **_dates(problem, period, period + rows.lead_time[way]),
        "Make or buy": named(_sources(problem), way),
        "Action": [action.kind for action in actions],
        "Already ordered": due_with_lots(problem)[way, period],
    }
    if has_current(problem):
        reasons = Reasons(result)
        columns["Was in"] = ["" if each.was_in is None else problem.periods[each.was_in] for each in actions]
        columns["Was"] = [each.was or np.nan for each in actions]
        columns["Why"] = [reasons.of(action) for action in actions]
    return lot_table(result, way, period).assign(**columns)


def purchase_list(orders: pd.DataFrame) -> pd.DataFrame:
    shown = (
        "ID",
        "Item",
        "Description",
        "Alternative",
        "Quantity",
        "Unit",
        "Start",
        "Start date",
        "Due",
        "Due date",
        "Action",
    )
    bought = orders.loc[orders["Make or buy"] == BUY, [name for name in shown if name in orders]]
    return bought.rename(columns={"Start": "Order in", "Start date": "Order on"})


def _sources(problem: Problem) -> list[str]:
    """By way. Where an item has alternatives, one with no routing is buying it."""
    said, rows = details_of(problem, "items", "procurement"), instance_of(problem)
    made = [bool(problem.components_of[at]) or is_word(said.get(name), "make") for at, name in enumerate(problem.items)]
    return [
        MAKE if rows.routed[way] or (made[item] and item not in problem.ways["item"]) else BUY
        for way, item in enumerate(rows.product.tolist())
    ]


def _dates(problem: Problem, start: Ints, due: Ints) -> dict[str, list[date | None]]:
    """A lot starts on its period's first day. It is due on the first day of a later period, or the last of its own."""
    if not (bounds := period_bounds(problem)):
        return {}
    ends = [_last_working_day(first, end) for first, end in zip(bounds, bounds[1:], strict=False)]
    pairs = zip(start.tolist(), due.tolist(), strict=True)
    return {
        "Start date": [bounds[period] for period in start.tolist()],
        "Due date": [
            ends[first] if first == last else bounds[last] if last < len(bounds) else None for first, last in pairs
        ],
    }


def _last_working_day(first: date, end: date) -> date:
    last = end - timedelta(1)
    return max(first, last - timedelta(max(0, last.weekday() - 4)))
