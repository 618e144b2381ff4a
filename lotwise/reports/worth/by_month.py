"""Stock value and purchases by month, beside another plan's."""

from datetime import timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from lotwise.data.details import detail_figures
from lotwise.data.provenance import period_bounds
from lotwise.reports.orders import is_bought, prices_of
from lotwise.reports.report import Report
from lotwise.reports.rivals import Rival
from solver.model.evaluation import Evaluation
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.model.ways import plan_by_way
from solver.timetable.arrivals import purchase_arrivals
from solver.timetable.calendar import period_at

STOCK, PURCHASES, ON_ORDER = "Stock value", "New purchases", "Open purchases"


def unit_values(problem: Problem) -> Floats:
    """By item: its unit cost, or else its preferred supplier's price, or nan."""
    costs = detail_figures(problem, "items", "unit_cost")
    return np.where(np.isnan(costs), prices_of(problem)[: len(costs)], costs)


def months_of(problem: Problem) -> list[str]:
    """By period: the month of its middle day, so a week's is that of its Thursday. With no dates, its own name."""
    middles = [first + timedelta((end - first).days // 2) for first, end in pairwise(period_bounds(problem))]
    return [f"{day:%b %Y}" for day in middles] or list(problem.periods)


def other_plan(report: Report) -> Rival:
    """The current plan, even where it is no measure for a saving, or else the best of the ERP's rules."""
    return report.baseline.current or report.baseline.rule


def value_by_month(result: Result, other: Rival) -> pd.DataFrame:
    """Stock is that at the month's end, and purchases count when they arrive. It is empty if no item has a value."""
    problem, values = result.problem, unit_values(result.problem)
    if np.isnan(values).all():
        return pd.DataFrame()
    values, months = (
        np.nan_to_num(values),
        pd.Index(months_of(problem), name="Month" if period_bounds(problem) else "Period"),
    )

    def stock(found: Evaluation) -> pd.Series:
        return pd.Series(values @ found.stock, months).groupby(level=0, sort=False).last()

    def total(amounts: Floats) -> pd.Series:
        return pd.Series(amounts, months).groupby(level=0, sort=False).sum()

    columns = {
        STOCK: stock(result.evaluation),
        f"{STOCK}, {other.name}": stock(other.evaluation),
        PURCHASES: total(_purchases(problem, result.plan)),
        f"{PURCHASES}, {other.name}": total(_purchases(problem, other.plan)),
        ON_ORDER: total(values @ problem.receipts),
    }
    return pd.DataFrame(columns).reset_index()


def _purchases(problem: Problem, given: Plan) -> Floats:
    """By the period in which they arrive."""
    rows, plan, horizon = instance_of(problem), plan_by_way(problem, given), len(problem.periods)
    way, period = np.nonzero((plan.lots > 0) & is_bought(problem)[:, None])
    arrives = period + rows.lead_time[way]
    if problem.days and plan.starts is not None:
        times = purchase_arrivals(rows, plan)[way, period]
        arrives = np.where(np.isnan(times), arrives, period_at(rows, np.nan_to_num(times)))
    amounts = np.nan_to_num(prices_of(problem))[way] * plan.lots[way, period]
    return np.bincount(arrives.clip(max=horizon), amounts, horizon + 1)[:-1].astype(float)
