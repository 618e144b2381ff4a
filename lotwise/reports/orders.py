"""The lots as orders for an ERP: each with an ID that lasts, its dates, and what to do with it."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from lotwise.data.details import detail_figures, details_of
from lotwise.data.provenance import period_bounds, working_days
from lotwise.data.vocabulary import is_word
from lotwise.reports.days.dates import date_at, working_date
from lotwise.reports.lots import lot_table, named
from lotwise.reports.shop.ways import in_rows
from lotwise.reports.week.actions import Action
from lotwise.reports.week.reasons import Reasons
from solver.model.current import has_current
from solver.model.instance import due_with_lots, instance_of
from solver.model.problem import Bools, Floats, Ints, Problem
from solver.model.result import Result
from solver.model.ways import way_names
from solver.timetable.calendar import leads_of, steps_of

MAKE, BUY = "Make", "Buy"


def orders_to_release(result: Result, actions: list[Action]) -> pd.DataFrame:
    """A row per action, indexed by the positions of item and period. A cancelled lot has the quantity 0."""
    problem = result.problem
    rows = instance_of(problem)
    way, period = np.array([(action.way, action.period) for action in actions], np.int64).reshape(-1, 2).T
    columns: dict[str, Any] = {
        "ID": [action.id for action in actions],
        **_dates(problem, period, period + rows.lead_time[way]) | timed_dates(result, way, period),
        "Make or buy": named([BUY if bought else MAKE for bought in is_bought(problem)], way),
        "Action": [action.kind for action in actions],
        "Already ordered": due_with_lots(problem)[way, period],
    }
    if problem.ways["is_supplier"].any():
        columns["Supplier"] = named(_suppliers(problem), way)
    if not np.isnan(prices := prices_of(problem)).all():
        columns["Value"] = prices[way] * in_rows(result).plan.lots[way, period]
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
        "Supplier" if "Supplier" in orders else "Alternative",
        "Quantity",
        "Unit",
        "Start",
        "Start date",
        "Due",
        "Due date",
        "Value",
        "Action",
    )
    bought = orders.loc[orders["Make or buy"] == BUY, [name for name in shown if name in orders]]
    return bought.rename(columns={"Start": "Order in", "Start date": "Order on"})


def prices_of(problem: Problem) -> Floats:
    """By way: the supplier's price, or else the item's unit cost, or nan."""
    stated = dict(zip(problem.ways[["item", "alternative"]].tolist(), problem.ways["price"].tolist(), strict=True))
    own, costs = (
        np.array([stated.get(way, -1) for way in way_names(problem)]),
        detail_figures(problem, "items", "unit_cost"),
    )
    return np.where(own < 0, costs[instance_of(problem).product], own)


def _suppliers(problem: Problem) -> list[str]:
    """By way. Any other way of buying goes by its own name."""
    return [name if bought else "" for (_, name), bought in zip(way_names(problem), is_bought(problem), strict=True)]


def is_bought(problem: Problem) -> Bools:
    """By way. Where an item has alternatives, one with no routing is buying it."""
    said, rows = details_of(problem, "items", "procurement"), instance_of(problem)
    made = np.array(
        [bool(problem.below[at]) or is_word(said.get(name), "make") for at, name in enumerate(problem.items)]
    )
    made[problem.ways["item"]] = False
    return ~rows.routed & ~made[rows.product]


def _dates(problem: Problem, start: Ints, due: Ints) -> dict[str, list[date | None]]:
    """A lot starts on its period's first working day. It is due on that of a later period, or the last of its own."""
    if not (days := working_days(problem)):
        return {}
    pairs, after = zip(start.tolist(), due.tolist(), strict=True), period_bounds(problem)[-1]
    return {
        "Start date": [days[period][0] for period in start.tolist()],
        "Due date": [
            days[last][first == last] if last < len(days) else after if last == len(days) else None
            for first, last in pairs
        ],
    }


def timed_dates(result: Result, way: Ints, period: Ints) -> dict[str, list[date | None]]:
    """A lot is due once it is finished or delivered, before any hold. One with no quantity has its period's dates."""
    if not (timetable := result.evaluation.timetable):
        return {}
    problem, rows = result.problem, instance_of(result.problem)
    dates = _dates(problem, period, period + rows.lead_time[way]) or {
        name: [None] * len(way) for name in ("Start date", "Due date")
    }
    starts, ends = timetable.starts[way, period], timetable.arrives[way, period] - rows.hold_days[way]
    for at in np.flatnonzero(~np.isnan(starts)).tolist():
        has_runs = bool(steps_of(rows)[way[at]])
        ends_run = has_runs and not (rows.lead_days[way[at]] or leads_of(rows).periods[way[at]])
        start = (date_at if has_runs else working_date)(problem, starts[at])
        dates["Start date"][at], dates["Due date"][at] = start, max(start, date_at(problem, ends[at], ends_run))
    return dates
