"""How long each item's stock lasts, and the stock that nothing needs or that expires."""

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_bounds, period_words
from lotwise.reports.headline import Figure
from lotwise.reports.lots import filled, named
from lotwise.reports.worth.by_month import unit_values
from lotwise.text.formatting import count, money
from solver.model.instance import net_of_orders
from solver.model.problem import Floats, Problem
from solver.model.result import Result

_IDLE, _EXPIRES = "Nothing in the plan needs it", "Expires or is disposed of, first"


def cover_table(result: Result) -> pd.DataFrame:
    """A row per item with stock. Cover is left empty where the stock outlasts the plan, or nothing needs the item."""
    problem, needs, lengths = result.problem, _needs(result), _lengths(result.problem)
    mean, ends = result.evaluation.stock @ lengths / lengths.sum(), np.append(0, lengths.cumsum())
    items, noun = np.flatnonzero((problem.initial_stock > 0) | (mean > 0)), _noun(problem).capitalize()
    lasts = np.array([_lasts(problem.initial_stock[at], needs[at], ends) for at in items])
    digits = 0 if period_bounds(problem) else 1
    rate = needs.sum(1)[items] / lengths.sum()
    columns = {
        "Stock now": problem.initial_stock[items],
        "Value now": (problem.initial_stock * unit_values(problem))[items],
        f"{noun}s of cover now": lasts.round(digits),
        "Average stock": mean[items],
        f"{noun}s of cover on average": (mean[items] / np.where(rate > 0, rate, np.nan)).round(digits),
    }
    return _by_item(problem, items, columns, "Value now")


def idle_table(result: Result) -> pd.DataFrame:
    """Stock on hand that is still there at the end, above its safety stock, and all that is disposed of."""
    problem, found = result.problem, result.evaluation
    gone = found.disposed.sum(1)
    idle = (problem.initial_stock - _needs(result).sum(1) - gone - problem.safety_stock) * (problem.fill_rate == 0)
    lost, unneeded = np.flatnonzero(gone), np.flatnonzero(idle > 1e-6 + 1e-9 * problem.initial_stock)
    items, amounts = np.append(lost, unneeded), np.append(gone[lost], idle[unneeded])
    why = [f"{_EXPIRES} {period_words(problem, int((found.disposed[at] > 0).argmax()))}" for at in lost]
    columns = {
        "Quantity": amounts,
        "Value": amounts * unit_values(problem)[items],
        "Why": why + [_IDLE] * len(unneeded),
    }
    return _by_item(problem, items, columns, "Value")


def stock_figures(result: Result, idle: pd.DataFrame) -> list[Figure]:
    """Of the items that have a value. There are none if no item has."""
    problem, values, lengths = result.problem, unit_values(result.problem), _lengths(result.problem)
    if np.isnan(values).all():
        return []
    lacking = int(np.isnan(values).sum())
    left_out = f" {count(lacking, 'item has', 'items have')} no unit cost." * bool(lacking)
    values = np.nan_to_num(values)
    now, by_period, sold = (
        float(values @ problem.initial_stock),
        values @ result.evaluation.stock,
        values @ problem.demand.sum(1),
    )
    mean, wasted = by_period @ lengths / lengths.sum(), idle.get("Value", pd.Series()).sum()
    cover = (
        count(round(by_period @ lengths / sold, 0 if period_bounds(problem) else 1), _noun(problem)) if sold else "-"
    )
    return [
        Figure("Stock now", money(now), f"What can be used, at unit cost.{left_out}", now),
        Figure("Average stock", money(mean), f"At its highest it is {money(by_period.max())}.", mean),
        Figure("Cover", cover, "How long the average stock would meet demand, by value."),
        Figure(
            "Unneeded or expiring",
            money(wasted),
            f"Of {count(idle['Item'].nunique(), 'item')}." * bool(len(idle)),
            wasted,
        ),
    ]


def _needs(result: Result) -> Floats:
    """Item x period: for customers, for lots and for production orders."""
    return net_of_orders(result.problem).demand + result.evaluation.usage


def _lengths(problem: Problem) -> Floats:
    """Of the periods: in calendar days from today, or with no dates, 1 each."""
    if not (days := period_bounds(problem)):
        return np.ones(len(problem.periods))
    return np.diff([days[0].toordinal() + problem.today, *(day.toordinal() for day in days[1:])]).astype(float)


def _noun(problem: Problem) -> str:
    return "day" if period_bounds(problem) else "period"


def _lasts(stock: float, needs: Floats, ends: Floats) -> float:
    """Within a period, the need is taken as even."""
    so_far = np.append(0, needs.cumsum())
    if (period := int(np.searchsorted(so_far, stock, "right")) - 1) == len(needs):
        return np.nan
    return float(np.interp(stock, so_far[period : period + 2], ends[period : period + 2])) * (stock > 0)


def _by_item(problem: Problem, items: np.ndarray, columns: dict[str, object], value: str) -> pd.DataFrame:
    """The most valuable first."""
    texts = {"Item": problem.items, "Description": problem.descriptions, "Unit": problem.units}
    table = filled(pd.DataFrame({name: named(each, items) for name, each in texts.items()} | columns))
    if np.isnan(unit_values(problem)).all():
        return table.drop(columns=value, errors="ignore")
    return table.sort_values(value, ascending=False, kind="stable", ignore_index=True)
